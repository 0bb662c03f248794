"""The VRPTW under budgeted uncertainty (Hu, Lu, Liu and Zhang 2018)."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from .fields import Amount, Count, Floats, Matrix, Share, Vector
from .record import Record
from .vrptw import MixedFleetInstance


class Uncertainty(Record):
    """How far values may rise, and how many of them may do so on one route."""

    relative_deviation: Amount | None = None
    deviation: Vector | None = None
    budget: Count | None = None
    budget_share: Share | None = None

    @model_validator(mode="after")
    def _has_one_size_and_one_budget(self) -> Self:
        if (self.relative_deviation is None) == (self.deviation is None):
            raise ValueError("needs exactly one of relative_deviation and deviation")
        if (self.budget is None) == (self.budget_share is None):
            raise ValueError("needs exactly one of budget and budget_share")
        return self

    def budget_among(self, values: int) -> int:
        """How many of a route's uncertain values may rise together."""
        if self.budget is not None:
            return min(self.budget, values)
        # The share as it was written: in floats, 0.28 × 25 is just above 7 and would round up to 8.
        return math.ceil(Fraction(repr(self.budget_share)) * values)

    def deviations_of(self, nominal: Floats) -> Floats:
        return nominal * (self.relative_deviation or 0.0) if self.deviation is None else self.deviation


class TimeUncertainty(Uncertainty):
    deviation: Matrix | None = None


class RobustVRPTW(MixedFleetInstance):
    """Each route must stay feasible whichever demands and arcs, up to its budgets, rise by their deviation."""

    problem: Literal["robust-vrptw"] = "robust-vrptw"
    demand_uncertainty: Uncertainty | None = None
    time_uncertainty: TimeUncertainty | None = None

    @model_validator(mode="after")
    def _deviations_have_the_right_size(self) -> Self:
        if self.demand_uncertainty and self.demand_uncertainty.deviation is not None:
            found, wanted = len(self.demand_uncertainty.deviation), len(self.customers)
            if found != wanted:
                raise ValueError(f"demand_uncertainty.deviation: has {found} entries for {wanted} customers")
        if self.time_uncertainty and self.time_uncertainty.deviation is not None:
            self.network.require_shape(self.time_uncertainty.deviation, "time_uncertainty.deviation")
        return self

    @cached_property
    def demand_deviations(self) -> Floats:
        """By customer number, with 0 for the depot."""
        demands = np.array([customer.demand for customer in self.customers])
        rises = self.demand_uncertainty.deviations_of(demands) if self.demand_uncertainty else np.zeros_like(demands)
        return np.concatenate(([0.0], rises))

    @cached_property
    def time_deviations(self) -> Floats:
        """By pair of locations."""
        times = self.network.times
        return self.time_uncertainty.deviations_of(times) if self.time_uncertainty else np.zeros_like(times)

    def demand_budget(self, stops: int) -> int:
        return self.demand_uncertainty.budget_among(stops) if self.demand_uncertainty else 0

    def time_budget(self, stops: int, returns: bool = True) -> int:
        """A route that is open does not return, and has one arc less."""
        return self.time_uncertainty.budget_among(stops + returns) if self.time_uncertainty else 0
