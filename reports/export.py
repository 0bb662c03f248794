"""An instance's mathematical programme as an LP or MPS file, for any solver to read."""

import os
import re
from pathlib import Path

from ..instances.base import Instance
from ..instances.errors import InputError
from ..instances.formats.write import replacing
from ..models.catalog import formulation_of
from ..models.record import TOO_MANY_ROUTES

SUFFIXES = (".lp", ".mps")


def caveat(instance: Instance) -> str | None:
    """How the optimum of the exported model differs from the instance's, if it does."""
    if note := formulation_of(instance).caveat:
        return str(note)
    if instance.vehicles_first:
        return "the objective adds a large cost for each vehicle, so that the number of vehicles comes first"
    return None


def export(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write `formulate(instance)` to a file whose name ends in `.lp` or `.mps`.

    Examples:
        >>> from pathlib import Path
        >>> instance = rp.generate("vrptw", customers=6, seed=1)
        >>> rp.export(instance, "model.lp")
        >>> "served_once" in Path("model.lp").read_text()
        True
    """
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: a model's name must end in .lp or .mps")
    formulation = formulation_of(instance)
    model = formulation.formulate(instance)
    if formulation.is_cut_short(model):
        raise InputError(f"{TOO_MANY_ROUTES}; keep fewer customers with --first, or add --set recourse=optimal")
    # Neither format can quote, and a line break or `*\` in the name would start a part of the model.
    model.name = re.sub(r"[^A-Za-z0-9.-]+", "_", instance.name)[:64] or instance.problem
    settings = {"format": "mps", "int_marker": True} if suffix == ".mps" else {"format": "cpxlp"}
    with replacing(path) as scratch:
        model.write(str(scratch), io_options={"symbolic_solver_labels": True}, **settings)
