"""Finds a problem's generator by name, and checks what it is given."""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError

from .. import generators
from ..base import Instance
from ..catalog import folder_of
from ..errors import InputError, suggestion
from ..fields import plain_number
from ..record import describe

MOST_CUSTOMERS = 2000


def generator_of(problem: str) -> Callable[..., Instance]:
    found: Callable[..., Instance] = import_module(f".{folder_of(problem)}", generators.__name__).generate
    return found


def generate(problem: str, /, customers: int | None = None, seed: int = 0, **settings: Any) -> Instance:
    """A random instance. The same arguments give the same instance; `settings` are those of the problem's generator."""
    generator = generator_of(problem)
    known, types = inspect.signature(generator).parameters, get_type_hints(generator)
    given = {"seed": seed, **settings} | ({} if customers is None else {"customers": customers})
    for name, value in given.items():
        if name not in known:
            raise InputError(f"the {problem} generator has no setting {name!r}: {suggestion(name, known)}")
        given[name] = _converted(name, value, types[name])
    if given["seed"] < 0:
        raise InputError(f"seed: must be 0 or more, not {seed}")
    if not 0 <= given.get("customers", 0) <= MOST_CUSTOMERS:
        raise InputError(f"customers: must be from 0 to {MOST_CUSTOMERS}, not {customers}")
    try:
        return generator(**given)
    except InputError:
        raise
    except (ValueError, ArithmeticError) as error:  # such as NumPy's refusal of a negative spread
        raise InputError(f"the {problem} generator cannot use these settings: {error}") from None


def _converted(name: str, value: Any, wanted: Any) -> Any:
    try:
        adapter = TypeAdapter(wanted, config=ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False))
        return adapter.validate_python(value if isinstance(value, bool) else plain_number(value))
    except ValidationError as error:
        raise InputError(f"{name}: {describe(error)}") from None
