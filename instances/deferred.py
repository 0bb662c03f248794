"""Imports put off until first use, so that no command loads Pyomo, Numba or a problem that it does not need.

A module names them twice: in a plain import under `TYPE_CHECKING`, which mypy follows, and here for when it runs.
"""

from collections.abc import Callable
from importlib import import_module
from importlib.util import resolve_name
from typing import Any, TypeVar

Part = TypeVar("Part")
OnDemand = Callable[[], Part]


class _Module:
    """Has no attributes of its own, so that whatever is patched through it is also restored in the module."""

    __slots__ = ("_path",)

    def __init__(self, path: str) -> None:
        object.__setattr__(self, "_path", path)

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self._path), name)

    def __setattr__(self, name: str, value: object) -> None:
        setattr(import_module(self._path), name, value)

    def __delattr__(self, name: str) -> None:
        delattr(import_module(self._path), name)


def deferred(package: str, module: str) -> Any:
    """A stand-in for a module, named as in a relative import within the package."""
    return _Module(resolve_name(module, package))
