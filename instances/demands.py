"""A random demand: Poisson, or a list of whole values with their probabilities."""

import math
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationError, model_validator

from .fields import LARGEST, TOLERANCE, Amount, Floats, Integers, Share, plain_number
from .record import Record, describe

LARGEST_MEAN = 1_000_000  # of a Poisson demand, whose values are all listed
_TAIL = 5e-13  # the probability that is dropped at each end of a Poisson distribution
WHOLE_UNITS = "vrpsd counts loads in whole units: scale the demands and the capacity, and round them"


def whole_units(value: Any) -> Any:
    value = plain_number(value)
    if isinstance(value, float) and math.isfinite(value) and not value.is_integer():
        raise ValueError(f"is {value!r}, but {WHOLE_UNITS}")
    return value


Units = Annotated[int, Field(ge=0, le=int(LARGEST)), BeforeValidator(whole_units)]


class Outcomes(NamedTuple):
    """The values that can occur, in rising order, and their probabilities."""

    values: Integers
    chances: Floats


class Distribution(Record):
    """Either `poisson`, a mean, or `values` with their `probabilities`."""

    poisson: Amount | None = None
    values: tuple[Units, ...] | None = None
    probabilities: tuple[Share, ...] | None = None

    @model_validator(mode="after")
    def _is_a_distribution(self) -> Self:
        if self.poisson is not None:
            if self.values is not None or self.probabilities is not None:
                raise ValueError("takes either poisson, or values and probabilities, not both")
            if self.poisson > LARGEST_MEAN:
                raise ValueError(f"poisson: the mean may be at most {LARGEST_MEAN:,}; count loads in a larger unit")
        elif self.values is None or self.probabilities is None:
            raise ValueError("needs either poisson, or both values and probabilities")
        elif len(self.values) != len(self.probabilities):
            raise ValueError(f"has {len(self.values)} values but {len(self.probabilities)} probabilities")
        elif abs((total := math.fsum(self.probabilities)) - 1) > TOLERANCE:
            raise ValueError(f"probabilities: must add up to 1, but add up to {total:.12g}")
        return self


def _demand(given: Any) -> Any:
    """Each form is checked here, so that a message speaks only of the one that was meant."""
    if isinstance(given, dict):
        try:
            return Distribution(**given)
        except ValidationError as error:
            raise ValueError(describe(error)) from None
    given = whole_units(given)
    if not isinstance(given, Distribution) and not (isinstance(given, int | float) and 0 <= given <= LARGEST):
        raise ValueError(
            f'must be a whole number from 0 to {LARGEST:g}, {{"poisson": mean}} or '
            f'{{"values": [...], "probabilities": [...]}}, not {given!r:.40}'
        )
    return given


Demand = Annotated[Units | Distribution, BeforeValidator(_demand)]


def outcomes_of(demand: int | Distribution) -> Outcomes:
    if not isinstance(demand, Distribution):
        return Outcomes(np.array([demand], np.int64), np.ones(1))
    if demand.poisson is not None:
        return poisson(demand.poisson)
    values, position = np.unique(np.array(demand.values, np.int64), return_inverse=True)
    chances = np.bincount(position, demand.probabilities)
    return Outcomes(values[chances > 0], chances[chances > 0] / chances.sum())


def mean_of(demand: int | Distribution) -> float:
    if isinstance(demand, Distribution) and demand.poisson is not None:
        return demand.poisson
    values, chances = outcomes_of(demand)
    return float(values @ chances)


def poisson(mean: float) -> Outcomes:
    """By the ratios of neighbouring probabilities, in logarithms, since exp(−mean) underflows."""
    if mean < _TAIL:
        return outcomes_of(0)
    reach = 9 * math.sqrt(mean) + 30
    values = np.arange(max(0, int(mean - reach)), int(mean + reach))
    logs = np.concatenate(([0.0], np.cumsum(np.log(mean / values[1:]))))
    chances = np.exp(logs - logs.max())
    chances /= chances.sum()
    kept = (np.cumsum(chances) > _TAIL) & (np.cumsum(chances[::-1])[::-1] > _TAIL)
    return Outcomes(values[kept], chances[kept] / chances[kept].sum())
