"""`--set a.b=VALUE`: change fields of an instance before it is validated."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..record import Fields
from .json_text import load_json
from .text import quoted

Overrides = Mapping[str, Any] | Iterable[str]

_PATH = re.compile(r"[A-Za-z_]\w*(\.[A-Za-z_]\w*|\[([0-9]{1,9}|\*)\]){0,8}")
_STEP = re.compile(r"\[[^]]+\]|\w+")
# Fields that say one thing in different ways: setting one takes the others away.
_ALTERNATIVES = (
    {"budget", "budget_share"},
    {"deviation", "relative_deviation"},
    {"scenarios", "disruption"},
    {"std", "relative_std", "observations", "covariance"},
)


def parse_overrides(overrides: Overrides | None) -> dict[str, Any]:
    """Values by path, from such a mapping or from `path=VALUE` strings. VALUE is JSON, or else plain text."""
    if isinstance(overrides, str):
        overrides = [overrides]
    changes = dict(overrides if isinstance(overrides, Mapping) else map(_assignment, overrides or ()))
    for path in changes:
        if not isinstance(path, str) or not _PATH.fullmatch(path):
            raise InputError(
                f"--set: {quoted(str(path))} is not a field; write it like capacity, time_uncertainty.budget, "
                "customers[0].demand (the first customer) or customers[*].service (all of them)"
            )
    return changes


def _assignment(text: str) -> tuple[str, Any]:
    path, equals, value = (part.strip() for part in str(text).partition("="))
    if not equals:
        raise InputError(f"--set: expected FIELD=VALUE, found {quoted(path)}")
    try:
        return path, value if path == "name" else load_json(value)
    except InputError:
        return path, value


def with_overrides(fields: Fields, changes: Mapping[str, Any]) -> Fields:
    for path, value in changes.items():
        try:
            fields = _changed(fields, _STEP.findall(path), value)
        except InputError as error:
            raise InputError(f"--set {path}: {error}") from None
    return fields


def _changed(part: Any, steps: list[str], value: Any) -> Any:
    """A copy of `part` that has `value` at the end of `steps`."""
    if not steps:
        return value
    step, *rest = steps
    if step.startswith("["):
        return _changed_entries(part, step[1:-1], rest, value)
    if not isinstance(part, Mapping | None):
        raise InputError(f"what comes before {step!r} has no named fields")
    rivals = {name for group in _ALTERNATIVES if step in group and value is not None for name in group} - {step}
    kept = {name: entry for name, entry in (part or {}).items() if name not in rivals}
    return kept | {step: _changed(kept.get(step), rest, value)}


def _changed_entries(part: Any, index: str, rest: list[str], value: Any) -> list[Any]:
    if not isinstance(part, list | tuple | np.ndarray):
        raise InputError(f"what comes before [{index}] is not a list in this file")
    if index != "*" and int(index) >= len(part):
        raise InputError(f"there is no entry [{index}]: the list has {len(part)}, counted from 0")
    chosen = range(len(part)) if index == "*" else [int(index)]
    return [_changed(entry, rest, value) if position in chosen else entry for position, entry in enumerate(part)]
