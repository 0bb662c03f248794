"""What to say of a field that a record does not have: it is misplaced, another problem's, or misspelt."""

from collections.abc import Iterator
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from .catalog import PROBLEMS, instance_type
from .errors import suggestion


def refusal(record: type[BaseModel], name: str) -> str:
    inner = [repr(f"{path}.{name}") for path, part in _parts(record, depth=1) if name in part.model_fields]
    if inner:
        return f"unknown field {name!r}: did you mean {' or '.join(inner)}?"
    if owners := _problems_with(record, name):
        return f"{name!r} is not modelled by this problem; it is a field of {' and '.join(owners)}"
    return f"unknown field {name!r}: {suggestion(name, record.model_fields)}"


def _problems_with(record: type[BaseModel], name: str) -> list[str]:
    """The problems that have the field in the place where this record stands."""
    parts = [(problem, path, part) for problem in PROBLEMS for path, part in _parts(instance_type(problem), depth=3)]
    places = {path for _, path, part in parts if part is record}
    return list(dict.fromkeys(problem for problem, path, part in parts if path in places and name in part.model_fields))


def _parts(kind: Any, depth: int, path: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """The records within a type, down to some depth, each with its path."""
    if get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel):
        yield path, kind
        for name, field in kind.model_fields.items() if depth else ():
            yield from _parts(field.annotation, depth - 1, f"{path}.{name}".lstrip("."))
    for inner in get_args(kind):
        yield from _parts(inner, depth, path + "[*]" * (get_origin(kind) is tuple))
