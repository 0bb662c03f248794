"""The probabilistic travelling salesman problem with time windows (Voccia 2015, chapter 2)."""

import math
from functools import cached_property
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from .base import Customer, Instance, locations_of
from .fields import Amount, Floats, Share

MOST_ARRIVAL_TIMES = 2_000_000  # at one customer; the expected lateness is a sum over all of them
_REMEDY = "round them, after scaling all times to a finer unit if need be"


class UncertainCustomer(Customer):
    """A customer who needs a visit on a share of the days, whatever the others do."""

    probability: Share


class PTSPTW(Instance):
    """One tour, fixed in advance, that skips the day's absent customers and pays for each unit of lateness."""

    problem: Literal["ptsptw"] = "ptsptw"
    customers: tuple[UncertainCustomer, ...]
    lateness_cost: Amount

    @cached_property
    def locations(self) -> tuple[int, ...]:
        """The location of each customer by its number, with the depot at 0."""
        return locations_of(self.customers, self.network)

    @cached_property
    def probabilities(self) -> Floats:
        """The probability of each customer by its number. The depot, at 0, is always there."""
        values = np.array([1.0, *(customer.probability for customer in self.customers)])
        values.flags.writeable = False
        return values

    def between_customers(self, matrix: Floats) -> Floats:
        """A matrix over locations as one over customer numbers. A day without customers costs nothing."""
        picked: Floats = matrix[np.ix_(self.locations, self.locations)]
        np.fill_diagonal(picked, 0.0)
        return picked

    @model_validator(mode="after")
    def _times_are_whole(self) -> Self:
        times = self.between_customers(self.network.times)
        for origin, target in np.argwhere(times != np.floor(times))[:1]:
            computed = self.network.travel_time is None and self.network.distance is None
            raise ValueError(
                f"network: the travel time from location {self.locations[origin]} to {self.locations[target]} is "
                f"{float(times[origin, target])!r}, but ptsptw needs whole numbers: "
                + ("set network.rounding (--rounding) to round or trunc" if computed else _REMEDY)
            )
        for number, customer in enumerate(self.customers, start=1):
            for name, values in ("service", [customer.service]), ("window", customer.window):
                for value in values:
                    if math.isfinite(value) and value != math.floor(value):
                        raise ValueError(
                            f"customer {number}: {name} holds {value!r}, but ptsptw needs whole numbers: {_REMEDY}"
                        )
        return self

    @model_validator(mode="after")
    def _arrival_times_can_be_listed(self) -> Self:
        if self.most_arrival_times > MOST_ARRIVAL_TIMES:
            raise ValueError(
                f"a customer may be reached at {self.most_arrival_times:,} different times, and ptsptw can list "
                f"{MOST_ARRIVAL_TIMES:,}: round all times to a coarser unit"
            )
        return self

    @property
    def lateness_matters(self) -> bool:
        return self.lateness_cost > 0 and any(math.isfinite(customer.window[1]) for customer in self.customers)

    @cached_property
    def most_arrival_times(self) -> int:
        """A bound on the different times at which one customer is reached: one per set of others, and per instant."""
        longest_legs = float(self.between_customers(self.network.times).max(axis=0).sum())
        opens = [customer.window[0] for customer in self.customers] or [0.0]
        span = max(opens) - min(opens) + longest_legs + sum(customer.service for customer in self.customers)
        uncertain = sum(0 < customer.probability < 1 for customer in self.customers)
        # A vehicle that comes straight from the depot may arrive before the span begins.
        return min(1 << uncertain, int(span) + 2)
