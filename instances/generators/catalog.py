"""Finds a problem's generator by name, and checks what it is given."""

import inspect
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, NamedTuple, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError

from ..arguments import whole
from ..base import Instance
from ..catalog import instance_type, known_problem
from ..deferred import OnDemand, deferred
from ..errors import InputError, suggestion
from ..features import require_fit
from ..fields import plain_number
from ..record import describe

if TYPE_CHECKING:
    from . import (
        chance_vrptw,
        mttoptw,
        ptsptw,
        robust_vrptw,
        same_day,
        ss_vrptw_cr,
        stochastic_vrprdl,
        vrprdl,
        vrpsd,
        vrptw,
    )
else:
    chance_vrptw = deferred(__package__, ".chance_vrptw")
    mttoptw = deferred(__package__, ".mttoptw")
    ptsptw = deferred(__package__, ".ptsptw")
    robust_vrptw = deferred(__package__, ".robust_vrptw")
    same_day = deferred(__package__, ".same_day")
    ss_vrptw_cr = deferred(__package__, ".ss_vrptw_cr")
    stochastic_vrprdl = deferred(__package__, ".stochastic_vrprdl")
    vrprdl = deferred(__package__, ".vrprdl")
    vrpsd = deferred(__package__, ".vrpsd")
    vrptw = deferred(__package__, ".vrptw")

MOST_CUSTOMERS = 2000


class Generator(NamedTuple):
    generate: Callable[..., Instance]
    with_paper_settings: Callable[..., Instance] | None = None  # builds the problem from another one's file


GENERATORS: dict[str, OnDemand[Generator]] = {
    "vrptw": lambda: Generator(vrptw.generate, vrptw.with_paper_settings),
    "robust-vrptw": lambda: Generator(robust_vrptw.generate, robust_vrptw.with_paper_settings),
    "chance-vrptw": lambda: Generator(chance_vrptw.generate, chance_vrptw.with_paper_settings),
    "vrprdl": lambda: Generator(vrprdl.generate),
    "stochastic-vrprdl": lambda: Generator(stochastic_vrprdl.generate, stochastic_vrprdl.with_paper_settings),
    "mttoptw": lambda: Generator(mttoptw.generate, mttoptw.with_paper_settings),
    "ptsptw": lambda: Generator(ptsptw.generate, ptsptw.with_paper_settings),
    "ss-vrptw-cr": lambda: Generator(ss_vrptw_cr.generate, ss_vrptw_cr.with_paper_settings),
    "vrpsd": lambda: Generator(vrpsd.generate, vrpsd.with_paper_settings),
    "same-day": lambda: Generator(same_day.generate, same_day.with_paper_settings),
}


def generate(problem: str, /, customers: int | None = None, seed: int = 0, **settings: Any) -> Instance:
    """A random instance. The same arguments give the same instance; `settings` are those of the problem's generator.

    Examples:
        >>> instance = rp.generate("robust-vrptw", customers=12, seed=1)
        >>> instance.problem, len(instance.customers)
        ('robust-vrptw', 12)
    """
    generator = GENERATORS[known_problem(problem)]().generate
    known, types = inspect.signature(generator).parameters, get_type_hints(generator)
    given = {"seed": seed, **settings} | ({} if customers is None else {"customers": customers})
    for name, value in given.items():
        if name not in known:
            raise InputError(f"the {problem} generator has no setting {name!r}: {suggestion(name, known)}")
        given[name] = _converted(name, value, types[name])
    whole("seed", given["seed"])
    whole("customers", given.get("customers", 0), 0, MOST_CUSTOMERS)
    try:
        return generator(**given)
    except InputError:
        raise
    except (ValueError, ArithmeticError) as error:  # such as NumPy's refusal of a negative spread
        raise InputError(f"the {problem} generator cannot use these settings: {error}") from None


def with_paper_settings(source: Instance, problem: str, changes: Mapping[str, Any]) -> tuple[Instance, dict[str, Any]]:
    """The source as an instance of the problem, and those of the changes that name none of its paper's settings."""
    convert = GENERATORS[known_problem(problem)]().with_paper_settings
    if convert is None:
        raise InputError(f"--problem: {problem} cannot be built from a file that holds {source.problem}; leave it out")
    require_fit(source, problem)
    parameters = inspect.signature(convert).parameters.values()
    names = {parameter.name for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY}
    for path in changes.keys() - names - instance_type(problem).model_fields.keys():
        if nearest := get_close_matches(path, names, n=1, cutoff=0.8):
            raise InputError(f"--set {path}: is no setting of {problem}; did you mean {nearest[0]!r}?")
    converted = convert(source, **{name: changes[name] for name in names & changes.keys()})
    return converted, {path: value for path, value in changes.items() if path not in names}


def _converted(name: str, value: Any, wanted: Any) -> Any:
    try:
        adapter = TypeAdapter(wanted, config=ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False))
        return adapter.validate_python(value if isinstance(value, bool) else plain_number(value))
    except ValidationError as error:
        raise InputError(f"{name}: {describe(error)}") from None
