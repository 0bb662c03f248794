"""Finds a problem's generator by name, and checks what it is given."""

import inspect
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError

from ..arguments import whole
from ..base import Instance
from ..catalog import instance_type, module_of
from ..errors import InputError, suggestion
from ..features import require_fit
from ..fields import plain_number
from ..record import describe

MOST_CUSTOMERS = 2000


def generate(problem: str, /, customers: int | None = None, seed: int = 0, **settings: Any) -> Instance:
    """A random instance. The same arguments give the same instance; `settings` are those of the problem's generator."""
    generator: Callable[..., Instance] = module_of(__package__, problem).generate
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
    convert = getattr(module_of(__package__, problem), "with_paper_settings", None)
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
