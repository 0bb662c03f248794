"""Frozen, validated records, and readable messages for what they refuse."""

from collections.abc import Iterator
from typing import Any, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from .errors import InputError, suggestion

Fields = dict[str, Any]  # a record as in its JSON form, before validation; arrays may stand for lists

_OF_OTHER_PROBLEMS = {
    "vehicle_types": "it is a field of vrptw and robust-vrptw, and of their customers",
    "closed_arcs": "it is a top-level field of vrptw and robust-vrptw",
    "pickups_last": "it is a top-level field of vrptw",
    "pickup": "it is a field of the customers of vrptw",
    "opens": "it is a top-level field of vrptw, robust-vrptw, chance-vrptw and vrprdl",
}


class Record(BaseModel):
    """A part of an instance. Validators raise ValueError with the cause; the place is added for them."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_fields(cls, data: Any) -> Any:
        if isinstance(data, dict) and cls.model_config.get("extra") == "forbid":
            known = cls.model_fields
            for name in data:
                if name not in known:
                    hint = _inner_field(cls, name) or _OF_OTHER_PROBLEMS.get(name) or suggestion(name, known)
                    raise ValueError(f"unknown field {name!r}: {hint}")
        return data

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen: an instance's replace(field=...) gives a changed copy")

    def to_dict(self) -> dict[str, Any]:
        """The record as plain JSON values."""
        return self.model_dump(mode="json", exclude_none=True)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.to_dict() == other.to_dict()


def _inner_field(record: type[Record], name: str) -> str | None:
    """The end of a message about a field that was given one level too high."""
    paths = [
        repr(f"{path}.{name}")
        for outer, field in record.model_fields.items()
        for path, kind in _kinds_in(field.annotation, outer)
        if name in getattr(kind, "model_fields", ())
    ]
    return f"did you mean {' or '.join(paths)}?" if paths else None


def _kinds_in(annotation: Any, path: str) -> Iterator[tuple[str, Any]]:
    yield path, annotation
    for inner in get_args(annotation):
        yield from _kinds_in(inner, path + "[*]" * (get_origin(annotation) is tuple))


class Document(Record):
    """A whole instance, plan or set of options. Building one from bad values raises InputError."""

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise InputError(describe(error)) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{name: getattr(self, name) for name in type(self).model_fields} | changes)


def describe(error: ValidationError) -> str:
    """The first fault, as `place: cause`."""
    fault = error.errors(include_url=False)[0]
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "must").replace("tuple", "list")
    if fault["type"] == "missing":
        cause = "is required"
    elif fault["type"] == "model_type":
        cause = "must be an object with named fields"
    elif fault["type"] != "value_error" and isinstance(fault["input"], str | int | float):
        cause += f", not {repr(fault['input'])[:40]}"
    place = ""
    for part in fault["loc"]:
        if isinstance(part, int):
            place += f"[{part}]" if place != "customers" else f"[{part}] (customer {part + 1})"
        else:
            place += f".{part}" if place else part
    return f"{place}: {cause}" if place else cause


def fields_of(record: Record) -> Fields:
    """The fields that a record was given, as dictionaries and lists, with arrays left as they are."""
    return {name: _plain(getattr(record, name)) for name in type(record).model_fields if _is_given(record, name)}


def _is_given(record: Record, name: str) -> bool:
    return name == "problem" or name in record.model_fields_set


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return fields_of(value)
    return [_plain(entry) for entry in value] if isinstance(value, tuple | list) else value
