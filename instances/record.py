"""Frozen, validated records, and readable messages for what they refuse."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from .display import Displayed
from .errors import InputError
from .field_names import refusal

Fields = dict[str, Any]  # a record as in its JSON form, before validation; arrays may stand for lists


class Record(Displayed, BaseModel):
    """A part of an instance. Validators raise ValueError with the cause; the place is added for them."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_fields(cls, data: Any) -> Any:
        if isinstance(data, dict) and cls.model_config.get("extra") == "forbid":
            for name in data:
                if name not in cls.model_fields:
                    raise ValueError(refusal(cls, name))
        return data

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen: an instance's replace(field=...) gives a changed copy")

    def to_dict(self) -> dict[str, Any]:
        """The record as plain JSON values."""
        return self.model_dump(mode="json", exclude_none=True)

    def _shown(self) -> dict[str, Any]:
        """The fields that its JSON form has."""
        values = ((name, getattr(self, name), each.exclude_if) for name, each in type(self).model_fields.items())
        return {name: value for name, value, omits in values if name != "version" and not (omits and omits(value))}

    def __str__(self) -> str:
        return repr(self)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.to_dict() == other.to_dict()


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
