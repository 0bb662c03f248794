"""The kinds of value that instances hold, each with its validation."""

import math
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

TOLERANCE = 1e-9  # a limit exceeded by at most this much is met
LARGEST = 1e12  # beyond this, a double cannot tell neighbouring values of a sum apart reliably


def plain_number(value: Any) -> Any:
    if isinstance(value, bool | np.bool_):
        raise ValueError("must be a number, not true or false")
    return value.item() if isinstance(value, np.generic) else value


Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST, allow_inf_nan=False), BeforeValidator(plain_number)]
Amount = Annotated[float, Field(ge=0, le=LARGEST, allow_inf_nan=False), BeforeValidator(plain_number)]
Share = Annotated[float, Field(ge=0, le=1, allow_inf_nan=False), BeforeValidator(plain_number)]
Count = Annotated[int, Field(ge=0, le=int(LARGEST)), BeforeValidator(plain_number)]


def omitted(default: Any) -> Any:
    """A default that is not written, so that an instance which does without the field keeps its text and digest."""
    return Field(default, exclude_if=lambda value: value == default)


def _place(index: Any) -> str:
    return "".join(f"[{position}]" for position in index)


def number_array(value: Any, dimensions: int, lowest: float = 0.0) -> Floats:
    """A read-only array of finite numbers, or a ValueError that names the entry at fault."""
    shape = "a list" + " of equally long lists" * (dimensions - 1) + " of numbers"
    try:
        if np.asarray(value).dtype.kind == "b":
            raise TypeError
        array = np.array(value, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"must be {shape}") from None
    if array.ndim != dimensions:
        raise ValueError(f"must be {shape}")
    faulty = np.argwhere(~((array >= lowest) & (array <= LARGEST)))
    if len(faulty):
        entry = array[tuple(faulty[0])]
        raise ValueError(f"entry {_place(faulty[0])} is {entry:g}; it must be a number from {lowest:g} to {LARGEST:g}")
    array.flags.writeable = False
    return array


def square_matrix(value: Any, lowest: float = 0.0) -> Floats:
    matrix = number_array(value, 2, lowest)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"must be square, but has {matrix.shape[0]} rows of {matrix.shape[1]} entries")
    return matrix


def _points(value: Any) -> Floats:
    points = number_array(value, 2, -LARGEST)
    if points.shape[1] != 2:
        raise ValueError("must be a list of [x, y] pairs")
    return points


def _window(value: Any) -> tuple[float, float]:
    if not isinstance(value, list | tuple | np.ndarray) or np.shape(np.array(value, dtype=object)) != (2,):
        raise ValueError("must be a pair [opens, closes]")
    endless = value[1] is None or value[1] == math.inf
    opens, closes = number_array([value[0], LARGEST if endless else value[1]], 1).tolist()
    if closes < opens:
        raise ValueError(f"closes at {closes:g}, before it opens at {opens:g}")
    return opens, math.inf if endless else closes


AS_LISTS = PlainSerializer(lambda value: np.asarray(value).tolist())
_NUMBERS = {"type": "array", "items": {"type": "number"}}
ROWS = {"type": "array", "items": _NUMBERS}
_AS_ROWS = WithJsonSchema(ROWS)

Vector = Annotated[Floats, PlainValidator(lambda value: number_array(value, 1)), AS_LISTS, WithJsonSchema(_NUMBERS)]
Matrix = Annotated[Floats, PlainValidator(lambda value: square_matrix(value)), AS_LISTS, _AS_ROWS]
SignedMatrix = Annotated[Floats, PlainValidator(lambda value: square_matrix(value, -LARGEST)), AS_LISTS, _AS_ROWS]
Points = Annotated[Floats, PlainValidator(_points), AS_LISTS, _AS_ROWS]
Window = Annotated[
    tuple[float, float],
    PlainValidator(_window),
    PlainSerializer(lambda window: [window[0], None if window[1] == math.inf else window[1]]),
    WithJsonSchema({"type": "array", "items": {"type": ["number", "null"]}, "minItems": 2, "maxItems": 2}),
]
ANY_TIME = (0.0, math.inf)
