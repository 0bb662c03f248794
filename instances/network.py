"""Locations, and the distances and travel times between them."""

from functools import cached_property
from typing import Literal, Self

import numpy as np
from pydantic import StrictBool, model_validator

from .fields import TOLERANCE, Floats, Matrix, Points, omitted
from .record import Record

Rounding = Literal["none", "round", "trunc", "dimacs"]


def euclidean(coordinates: Floats, rounding: Rounding = "none") -> Floats:
    """The distance between each pair of points, under a rounding convention."""
    x, y = coordinates.T
    exact: Floats = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
    # The tolerance keeps a distance such as 0.3 − 0.1 from being rounded down a whole step.
    if rounding == "round":
        return np.floor(exact + 0.5 + TOLERANCE)
    if rounding == "trunc":
        return np.floor(exact + TOLERANCE)
    if rounding == "dimacs":
        return np.floor(exact * 10 + TOLERANCE) / 10
    return exact


def shortest_paths(lengths: Floats, through_depot: bool = True) -> Floats:
    """The shortest-path closure: what a bound may use where the triangle inequality is not given."""
    closure = np.array(lengths, dtype=np.float64)
    np.fill_diagonal(closure, 0.0)
    for via in range(0 if through_depot else 1, len(closure)):
        np.minimum(closure, closure[:, via, None] + closure[via], out=closure)
    return closure


class Network(Record):
    """Location 0 is the depot. The fields are as given; `distances` and `times` fill in the defaults."""

    coordinates: Points | None = None
    rounding: Rounding = "none"
    distance: Matrix | None = None
    travel_time: Matrix | None = None
    # These two change only what reports and plots show.
    clock: StrictBool = omitted(False)  # times are minutes after midnight
    degrees: StrictBool = omitted(False)  # coordinates are longitudes and latitudes

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        given = {"coordinates": self.coordinates, "distance": self.distance, "travel_time": self.travel_time}
        sizes = {name: len(value) for name, value in given.items() if value is not None}
        if not sizes:
            raise ValueError("needs coordinates, distance or travel_time")
        if len(set(sizes.values())) > 1:
            counts = ", ".join(f"{name} has {size}" for name, size in sizes.items())
            raise ValueError(f"the numbers of locations differ: {counts}")
        if self.size == 0:
            raise ValueError("needs at least one location, the depot")
        return self

    @property
    def size(self) -> int:
        return next(len(value) for value in (self.coordinates, self.distance, self.travel_time) if value is not None)

    @cached_property
    def distances(self) -> Floats:
        if self.distance is not None:
            return self.distance
        if self.coordinates is None:
            return self.times
        matrix = euclidean(self.coordinates, self.rounding)
        matrix.flags.writeable = False
        return matrix

    @property
    def times(self) -> Floats:
        return self.distances if self.travel_time is None else self.travel_time

    @property
    def convention(self) -> Rounding | None:
        """The rounding that turned coordinates into distances, or None where the distances are given."""
        return self.rounding if self.distance is None and self.coordinates is not None else None

    def require_location(self, location: int, place: str) -> None:
        if location >= self.size:
            raise ValueError(f"{place}: location {location} is not in the network, which has 0 to {self.size - 1}")

    def require_shape(self, matrix: Floats, place: str) -> None:
        if matrix.shape != (self.size, self.size):
            found = " by ".join(map(str, matrix.shape))
            raise ValueError(f"{place}: must be {self.size} by {self.size}, one row per location, but is {found}")
