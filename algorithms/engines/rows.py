"""One linear constraint as arrays, in units that suit the absolute tolerances of HiGHS."""

import math
from typing import NamedTuple

import numpy as np

from ...instances.errors import InputError
from ...instances.fields import Floats, Integers
from .highs import LinearProgramme, Sparse
from .tolerances import VIOLATION

VISIBLE = 2e-9  # HiGHS drops a smaller coefficient with only a warning
_COMFORTABLE, _LARGEST = 1e-5, 1e7


class Row(NamedTuple):
    columns: Integers
    coefficients: Floats
    lower: float
    upper: float

    @property
    def key(self) -> object:
        """The same for equal rows."""
        return self.columns.tobytes(), self.coefficients.tobytes(), self.lower, self.upper

    def violated_by(self, values: Floats) -> bool:
        activity = float(self.coefficients @ values[self.columns])
        return max(self.lower - activity, activity - self.upper) > VIOLATION * max(1.0, abs(activity))

    def holds_at(self, values: Floats, exact: bool) -> bool:
        """The tolerance is relative to the size of the terms. `exact` says that none of them has a solver's error."""
        terms = self.coefficients * values[self.columns]
        activity, size = math.fsum(terms), float(np.abs(terms).sum())
        return max(self.lower - activity, activity - self.upper) <= (1e-12 * size if exact else VIOLATION * (1 + size))

    def times(self, factor: float) -> "Row":
        return Row(self.columns, self.coefficients * factor, self.lower * factor, self.upper * factor)

    def scaled_up(self) -> "Row":
        """The same row, multiplied by a power of two, which is exact, if all its coefficients are small."""
        largest = float(np.abs(self.coefficients).max(initial=0.0))
        return self.times(_power_of_two(1 / largest)) if 1e-200 < largest < 1 / 16 else self

    def made_visible(self, reach: Floats, name: object) -> "Row":
        """The same row, scaled so that HiGHS sees each term that matters. `reach` is each variable's greatest size."""
        if not np.isfinite(self.coefficients).all() or math.isnan(self.lower) or math.isnan(self.upper):
            raise InputError(f"{name} holds NaN or an infinite coefficient")
        sizes = np.abs(self.coefficients)
        if len(sizes) == 0 or sizes.min() >= 1 / 16:
            return self
        row = self.scaled_up()
        sizes = np.abs(row.coefficients)
        smallest = float(sizes[sizes > 1e-8 / np.maximum(reach[row.columns], 1e-9)].min(initial=1.0))
        if smallest >= _COMFORTABLE:
            return row
        factor = _power_of_two(max(1.0, min(_COMFORTABLE / smallest, _LARGEST / float(sizes.max()))))
        if smallest * factor < VISIBLE:
            raise InputError(f"{name} has coefficients too far apart for a reliable proof; measure it in other units")
        return row.times(factor)


def _power_of_two(number: float) -> float:
    return 2.0 ** math.floor(math.log2(number))


def add_rows(programme: LinearProgramme, rows: list[Row]) -> None:
    lower, upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
    programme.add_rows(lower, upper, Sparse.from_lines([row[:2] for row in rows]))
