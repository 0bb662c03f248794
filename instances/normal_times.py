"""Jointly normal travel times: the three ways to give their covariance, periods of the day, and samples of days."""

from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainValidator, WithJsonSchema, field_validator, model_validator

from .fields import (
    AS_LISTS,
    LARGEST,
    ROWS,
    Amount,
    Count,
    Flags,
    Floats,
    Integers,
    Matrix,
    Number,
    SignedMatrix,
    number_array,
    square_matrix,
)
from .limits import SCENARIOS
from .network import Network
from .record import Record

_ROUNDING = 1e-10  # what floating point may do to the correlations of a singular covariance


def _number_or_matrix(value: Any) -> float | Floats:
    if isinstance(value, list | tuple | np.ndarray):
        return square_matrix(value)
    if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not 0 <= value <= LARGEST:
        raise ValueError(f"must be a number from 0 to {LARGEST:g}, or a matrix of them")
    return float(value)


Days = Annotated[
    Floats,
    PlainValidator(lambda value: number_array(value, 3)),
    AS_LISTS,
    WithJsonSchema({"type": "array", "items": ROWS}),
]
Factor = Annotated[
    float | Floats,
    PlainValidator(_number_or_matrix),
    AS_LISTS,
    WithJsonSchema({"anyOf": [{"type": "number"}, ROWS]}),
]


class NormalTimes(Record):
    """The covariance of the arcs' travel times.

    The *noise* of an arc is its deviation from the mean: in standard deviations under `std` and `relative_std`, and in
    units of time under `observations` and `covariance`.
    """

    std: Matrix | None = None
    relative_std: Amount | None = None
    correlation: Number | None = None
    observations: Days | None = None
    covariance: SignedMatrix | None = None

    @model_validator(mode="after")
    def _is_given_in_one_way(self) -> Self:
        if sum(way is not None for way in (self.std, self.relative_std, self.observations, self.covariance)) != 1:
            raise ValueError("needs exactly one of std, relative_std, observations and covariance")
        if self.correlation is not None and self.std is None and self.relative_std is None:
            raise ValueError("correlation goes only with std or relative_std; observations and covariance imply it")
        return self

    @field_validator("correlation")
    @classmethod
    def _is_a_correlation(cls, correlation: float | None) -> float | None:
        if correlation is not None and not -1 <= correlation <= 1:
            raise ValueError(
                f"must be from -1 to 1, not {correlation:g}, or the covariance is not positive semidefinite"
            )
        return correlation

    @field_validator("observations")
    @classmethod
    def _has_two_days(cls, observations: Floats | None) -> Floats | None:
        if observations is not None and len(observations) < 2:
            raise ValueError("needs at least two days to give a covariance")
        return observations

    @field_validator("covariance")
    @classmethod
    def _is_a_covariance(cls, matrix: Floats | None) -> Floats | None:
        if matrix is None or not matrix.any():
            return matrix
        variances = np.diag(matrix)
        if variances.min() < 0:
            arc = variances.argmin()
            raise ValueError(f"must be positive semidefinite, but the variance [{arc}][{arc}] is {variances[arc]:.3g}")
        # As correlations, so that one large variance hides no fault among the small ones.
        stds = np.sqrt(np.where(variances > 0, variances, _ROUNDING))
        scaled = matrix / stds / stds[:, None]
        if len(lopsided := np.argwhere(np.abs(scaled - scaled.T) > _ROUNDING)):
            row, column = lopsided[0]
            raise ValueError(f"must be symmetric, but entries [{row}][{column}] and [{column}][{row}] differ")
        try:
            np.linalg.cholesky(scaled + _ROUNDING * np.eye(len(matrix)))
        except np.linalg.LinAlgError:
            least = np.linalg.eigvalsh(matrix)[0]
            raise ValueError(f"must be positive semidefinite, but has the eigenvalue {least:.3g}") from None
        return matrix

    def require_fit(self, network: Network) -> None:
        if self.std is not None:
            network.require_shape(self.std, "time_uncertainty.std")
        if self.observations is not None:
            network.require_shape(self.observations[0], "time_uncertainty.observations[0]")
        if self.covariance is not None and len(self.covariance) != network.size**2:
            raise ValueError(
                f"time_uncertainty.covariance: must have {network.size**2} rows, one for each ordered pair of "
                f"{network.size} locations, but has {len(self.covariance)}"
            )

    @cached_property
    def daily_deviations(self) -> Floats:
        """By arc and observed day, scaled so that the covariance of two arcs is the dot product of their rows."""
        if self.observations is None:
            return np.zeros((0, 0))
        days = len(self.observations)
        shifted = (self.observations - self.observations[0]).reshape(days, -1)  # a constant arc is then exactly 0
        return np.ascontiguousarray((shifted - shifted.mean(axis=0)).T / np.sqrt(days - 1))

    def noise_variances(self) -> Floats:
        """By arc, or a single 1 that stands for all arcs."""
        if self.covariance is not None:
            return np.diag(self.covariance)
        return np.ones(1) if self.observations is None else np.sum(self.daily_deviations**2, axis=1)

    def noise_covariance(self, arcs: Integers) -> Floats:
        """The covariance matrix of the noise of some arcs. An arc that is listed twice is the same variable twice."""
        if self.covariance is not None:
            return self.covariance[np.ix_(arcs, arcs)]
        if self.observations is not None:
            return self.daily_deviations[arcs] @ self.daily_deviations[arcs].T
        return np.where(arcs[:, None] == arcs, 1.0, self.correlation or 0.0)

    def draw_noise(self, uncertain: Flags, days: int, rng: np.random.Generator) -> Floats:
        """The noise of all arcs, by arc and day. `uncertain` marks the arcs that a common correlation is among."""
        if self.covariance is not None:
            return symmetric_root(self.covariance) @ rng.standard_normal((days, len(uncertain))).T
        if self.observations is not None:
            return self.daily_deviations @ rng.standard_normal((days, len(self.observations))).T
        noise, correlation = np.zeros((len(uncertain), days)), self.correlation or 0.0
        if count := int(uncertain.sum()):
            # The symmetric root in closed form: the mean of the arcs has one eigenvalue, and all else the other.
            own = rng.standard_normal((days, count)).T
            of_mean, of_rest = max(0.0, 1 + (count - 1) * correlation) ** 0.5, (1 - correlation) ** 0.5
            noise[uncertain] = of_rest * own + (of_mean - of_rest) * own.mean(axis=0)
        return noise


def symmetric_root(covariance: Floats) -> Floats:
    """Unlike a Cholesky factor, it exists for a singular covariance."""
    values, vectors = np.linalg.eigh(covariance)
    values[values < 1e-14 * values.max(initial=0.0)] = 0.0
    return np.asarray((vectors * np.sqrt(values)) @ vectors.T)


class Sample(Record):
    """Random days that all routes share, and on which they are tested. With `delta` the test is adaptive."""

    days: Annotated[Count, Field(ge=1, le=SCENARIOS)] = 10_000
    delta: Annotated[Number, Field(gt=0, lt=1)] | None = None
    seed: Count = 0


class Period(Record):
    """The travel times of arcs that are entered from `start` until the next period starts."""

    start: Number
    travel_time: Matrix | None = None
    time_factor: Factor = 1.0
    std_factor: Factor = 1.0

    def require_fit(self, network: Network, place: str) -> None:
        for name, value in self:
            if isinstance(value, np.ndarray):
                network.require_shape(value, f"{place}.{name}")

    def means(self, usual: Floats) -> Floats:
        return (usual if self.travel_time is None else self.travel_time) * self.time_factor
