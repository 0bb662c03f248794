"""What a separator sees, and what it returns. Both speak of Pyomo variables, not of matrix columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...instances.fields import Flags, Floats
from .matrix import Matrix
from .rows import Row
from .tolerances import INTEGRALITY


@dataclass
class Point:
    """A solution of the relaxation. `point(variable)` is a value, just as `pyo.value(variable)` would be."""

    matrix: Matrix
    values: Floats
    depth: int = 0

    def __call__(self, variable: Any) -> float:
        return float(self.values[self.matrix.column_of[id(variable)]])

    def array(self, component: Any) -> Floats:
        """The values of an indexed variable, in the order of its indices."""
        return self.values[self.matrix.indexed(component)[1]]

    def support(self, component: Any) -> dict[Any, float]:
        """The positive values of an indexed variable, by index."""
        keys, values = self.matrix.indexed(component)[0], self.array(component)
        return {keys[position]: float(values[position]) for position in np.flatnonzero(values > INTEGRALITY)}

    def named(self) -> list[tuple[str, float]]:
        """The values other than 0, by name, for a trace."""
        columns = np.flatnonzero(np.abs(self.values[:-1]) > INTEGRALITY).tolist()
        return [(self.matrix.name_of(column), float(self.values[column])) for column in columns]

    @cached_property
    def integral(self) -> bool:
        values = self.values[self.matrix.integers]
        return bool(np.all(np.abs(values - np.round(values)) <= INTEGRALITY))


@dataclass(frozen=True)
class Cut:
    """lower ≤ Σ coefficient · variable ≤ upper, over `terms` of (variable, coefficient). Valid in the whole tree."""

    kind: str
    terms: Sequence[tuple[Any, float]]
    lower: float = -math.inf
    upper: float = math.inf
    inside: Flags | None = field(default=None, compare=False)  # the set that the cut is about, if any, for a trace

    def row(self, matrix: Matrix) -> Row:
        columns, position = np.unique(matrix.columns_of(term[0] for term in self.terms), return_inverse=True)
        coefficients = np.bincount(position, [term[1] for term in self.terms], len(columns))
        return Row(columns, coefficients.astype(np.float64), self.lower, self.upper).scaled_up()
