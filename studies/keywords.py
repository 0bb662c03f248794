"""Checks the keywords that a study passes on to `solve`."""

from collections.abc import Mapping
from inspect import signature
from typing import Any

from ..algorithms.solve import solve
from ..instances.errors import InputError
from ..instances.formats.read import read


def require_keywords(function: str, settings: Mapping[str, Any]) -> None:
    """Refuse a keyword that a function would pass on to `solve` in vain, even if it never comes to a solve."""
    known = list(signature(solve).parameters)[1:]
    for name in settings.keys() - known:
        if name in signature(read).parameters:
            raise InputError(f"{name}: is a keyword of read; where files are given, pass reading={{{name!r}: ...}}")
        raise InputError(f"{name}: is a keyword of neither {function} nor solve, which takes {', '.join(known)}")
