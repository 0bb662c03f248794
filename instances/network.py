"""Locations, and the distances and travel times between them."""

import math
from decimal import Context, Decimal, localcontext
from functools import cached_property
from typing import Literal, Self

import numpy as np
from pydantic import StrictBool, model_validator

from .fields import TOLERANCE, Floats, Matrix, Points, omitted
from .record import Record

Rounding = Literal["none", "round", "trunc", "dimacs"]


def euclidean(coordinates: Floats, rounding: Rounding = "none", scale: int = 1) -> Floats:
    """The distance between each pair of points, under a rounding convention with steps `scale` times as fine."""
    if rounding == "none":
        x, y = coordinates.T
        exact: Floats = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
        return exact
    scale *= 10 if rounding == "dimacs" else 1
    return floored(coordinates, scale, 0.5 if rounding == "round" else 0.0) / scale


def floored(coordinates: Floats, scale: int, shift: float = 0.0) -> Floats:
    """⌊scale × distance + shift + 1e-9⌋ for each pair of points, exactly, with the coordinates as they are written."""
    distances = euclidean(coordinates)
    # The tolerance keeps a distance such as 0.3 − 0.1 from being rounded down a whole step.
    unrounded = distances * scale + shift + TOLERANCE
    steps: Floats = np.floor(unrounded)
    # That is too little for 5400000.5 − 5400000.2. Where the error of doubles could reach a step, decimals decide.
    inexact = np.abs(coordinates[coordinates != np.floor(coordinates)]).max(initial=0.0)
    doubtful = np.abs(unrounded - np.rint(unrounded)) < 2.0**-50 * abs(scale) * (distances + inexact)
    if len(pairs := np.argwhere(np.triu(doubtful & (distances > 0)))):
        points = [[Decimal(repr(x)) for x in point] for point in coordinates.tolist()]
        with localcontext(Context(prec=80)):
            added = Decimal(repr(shift)) + Decimal(repr(TOLERANCE))
            for i, j in pairs:
                (x, y), (u, v) = points[i], points[j]
                steps[i, j] = steps[j, i] = math.floor(((x - u) ** 2 + (y - v) ** 2).sqrt() * scale + added)
    return steps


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
