"""The table of how a heuristic fares on a set of instances."""

import io
from collections.abc import Callable, Iterable, Mapping
from statistics import fmean
from typing import Any

from rich.console import Console

from ..instances.formats.escaping import printable
from ..studies.validation.heuristics import Heuristic
from ..studies.validation.trials import Source, Trial, run_trials
from .text import Cell, counted, percent, table

_COLUMNS = ("instance", "status", "objective", "optimum", "bound", "gap %", "seconds")


class Validation(list[Trial]):
    """A list with one Trial for each instance. It prints as a table."""

    def to_dicts(self) -> list[dict[str, Any]]:
        return [trial.to_dict() for trial in self]

    def summary(self) -> str:
        feasible, optimal = sum(trial.feasible for trial in self), sum(trial.status == "optimal" for trial in self)
        parts = [f"{feasible} of {len(self)} feasible"]
        undecided = sum(trial.verdict is not None and trial.verdict.optimal is None for trial in self)
        if undecided < feasible:
            parts.append(f"{optimal} of them optimal" + (f" and {undecided} undecided" if undecided else ""))
        if gaps := [trial.gap for trial in self if trial.gap is not None]:
            parts.append(f"mean gap {percent(fmean(gaps))} over {counted(len(gaps), 'instance')}")
        if wrong := sum(trial.claim_holds is False for trial in self):
            parts.append(f"{counted(wrong, 'cost')} misreported")
        return ", ".join(parts)

    def __repr__(self) -> str:
        page = io.StringIO()
        Console(file=page, width=160, force_terminal=False, force_jupyter=False).print(table(_COLUMNS, map(_row, self)))
        notes = [printable(f"{trial.name}: {trial.note}") for trial in self if trial.note]
        return "\n".join([*(line.rstrip() for line in page.getvalue().splitlines()), "", *notes, self.summary()])


def _row(trial: Trial) -> list[Cell]:
    gap = None if trial.gap is None else 100 * trial.gap
    seconds = None if trial.seconds is None else round(trial.seconds, 3)
    return [trial.name, trial.status, trial.objective, trial.optimum, trial.bound, gap, seconds]


def validate(
    heuristic: Heuristic | str,
    instances: Iterable[Source],
    *,
    prove: bool = True,
    time_limit: float | None = 60.0,
    patience: float | None = None,
    reading: Mapping[str, Any] | None = None,
    on_trial: Callable[[Trial], None] | None = None,
    **settings: Any,
) -> Validation:
    """Run a heuristic on each instance or file, and report the feasibility, gap and time of its plan.

    The heuristic takes an instance and returns a plan, a pair of a plan and its cost, or None. An exception in it
    becomes a row. Named as `"file.py:function"`, it runs in a process of its own, so that a hard crash or a call
    longer than `patience` seconds becomes a row too. `reading` holds the keywords of `read`; `time_limit` and
    `settings` are for each proof.
    """
    settings |= {"time_limit": time_limit, "reading": reading, "on_trial": on_trial}
    return Validation(run_trials(heuristic, instances, prove=prove, patience=patience, **settings))
