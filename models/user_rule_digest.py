"""A digest of what a rule does: its code, and the present value of everything that the code refers to.

It decides whether stored results, or compiled code, belong to this rule. What cannot be looked into gets a digest that
never comes again, so a doubt costs a new solve and never gives an old answer.
"""

import hashlib
import sys
import sysconfig
import uuid
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ..instances.record import Record
from .user_rule import Rule

_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def digest_of(rule: Rule) -> str:
    return digest_of_code(rule.extend, rule.start, bool(rule.monotone))


def digest_of_code(function: object, *values: object) -> str:
    reader = _Reader(str(getattr(function, "__module__", "")).partition(".")[0])
    try:
        return reader.digest((function, *values))
    except Exception:  # such as an open file, or a structure too deep to follow
        return uuid.uuid4().hex


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that the code, or a function within it, mentions."""
    inner = (name for constant in code.co_consts if isinstance(constant, CodeType) for name in names_in(constant))
    return sorted({*code.co_names, *inner})


def is_library(module: str | None) -> bool:
    found = sys.modules.get(module or "")
    if found is None or module == "__main__":
        return False
    file = getattr(found, "__file__", None)
    return file.startswith(_LIBRARIES) if file else getattr(found.__spec__, "origin", None) in ("built-in", "frozen")


class _Reader:
    """Libraries are taken by name, except the package that the rule itself comes from."""

    def __init__(self, home: str) -> None:
        self.home = home
        self.path: list[int] = []
        self.functions: dict[FunctionType, str] = {}

    def digest(self, value: Any, names: tuple[str, ...] = ()) -> str:
        """`names` are the attributes that matter if the value is a module."""
        if value is None or type(value) in (bool, int, float, complex, str, bytes):
            return repr(value)
        if id(value) in self.path:
            return f"cycle {self.path.index(id(value))}"
        if isinstance(value, FunctionType) and value in self.functions:
            return self.functions[value]
        self.path.append(id(value))
        parts = [type(value).__name__, *(self.digest(part, names) for part in self._parts(value, names))]
        self.path.pop()
        found = hashlib.sha256(repr(parts).encode()).hexdigest()
        if isinstance(value, FunctionType):
            self.functions[value] = found
        return found

    def _foreign(self, module: str | None) -> bool:
        package = (module or "").partition(".")[0]
        return package != self.home and (package == __name__.partition(".")[0] or is_library(module))

    def _parts(self, value: Any, names: tuple[str, ...]) -> Iterator[Any]:
        if type(value) in (tuple, list):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif type(value) in (set, frozenset):
            yield from sorted(map(self.digest, value))
        elif isinstance(value, np.ndarray | np.generic):
            yield from (str(value.dtype), value.shape)
            yield value.tolist() if value.dtype.hasobject else hashlib.sha256(value.tobytes()).hexdigest()
        elif isinstance(value, Record):  # without what it has cached
            yield value.model_dump(mode="json")
        elif isinstance(value, CodeType):
            yield from (value.co_code, value.co_consts, value.co_names, value.co_exceptiontable, value.co_varnames)
        elif isinstance(value, FunctionType):
            yield from self._function_parts(value)
        elif isinstance(value, MethodType):
            yield from (value.__func__, value.__self__)
        elif isinstance(value, ModuleType):
            yield value.__name__
            if not self._foreign(value.__name__):
                yield {name: vars(value)[name] for name in names if name in vars(value)}
        elif isinstance(value, type):
            yield value.__qualname__
            if not self._foreign(value.__module__):
                kept = {name: part for name, part in vars(value).items() if _is_behaviour(name, part)}
                yield from (value.__bases__, kept)
        elif isinstance(value, property):
            yield value.fget
        elif callable(value) and (inner := getattr(value, "__wrapped__", None)):  # cached, or compiled by the user
            yield inner
        else:
            recipe = value.__reduce_ex__(4)
            yield from (list(part) if isinstance(part, Iterator) else part for part in recipe)

    def _function_parts(self, function: FunctionType) -> Iterator[Any]:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        names = tuple(names_in(function.__code__))
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not yet assigned
                yield self.digest(cell.cell_contents, names)
        if not self._foreign(function.__module__):
            scope = function.__globals__
            yield vars(function)  # some keep a setting there
            yield {name: self.digest(scope[name], names) for name in names if name in scope}


def _is_behaviour(name: str, part: object) -> bool:
    """Leaves out what Python adds to every class, such as descriptors and registries."""
    return isinstance(part, FunctionType) or not (name.startswith(("__", "_abc_")) or name.endswith("_map_"))
