"""JSON in which a repeated key or deep nesting is an error, not a surprise."""

import json
import re
from typing import Any

from .. import limits
from ..errors import InputError
from .text import quoted

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]', re.DOTALL)
_START = re.compile(r'\s*(\{|\[\s*[\[\]{"0-9])')


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def load_json(text: str) -> Any:
    _require_shallow(text)
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("holds a number with too many digits") from None


def _require_shallow(text: str) -> None:
    depth = 0
    for match in _STRING_OR_BRACKET.finditer(text):
        depth += (match[0] in "[{") - (match[0] in "]}")
        limits.require_at_most(depth, limits.NESTING, "levels of nesting")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the field {quoted(key)} is given twice in one object")
        fields[key] = value
    return fields
