"""The vehicle routing problem with roaming delivery locations."""

from functools import cached_property
from typing import Literal, Self

from pydantic import model_validator

from .base import FleetInstance, Objective
from .fields import ANY_TIME, Amount, Count, Window, omitted
from .record import Record


class Stop(Record):
    """A place where a customer's car is parked. The window bounds the start of service."""

    location: Count
    window: Window = ANY_TIME


class RoamingCustomer(Record):
    """A customer who may be served at any one stop of an itinerary."""

    itinerary: tuple[Stop, ...]
    demand: Amount = 0.0
    service: Amount = 0.0
    name: str | None = None


class RoamingInstance(FleetInstance):
    """The fields of the deterministic and the stochastic problem. A plan's entries are location numbers."""

    customers: tuple[RoamingCustomer, ...]
    objective: Objective = "distance"

    @model_validator(mode="after")
    def _each_stop_has_its_own_location(self) -> Self:
        users = {0: "the depot"}
        for number, customer in enumerate(self.customers, start=1):
            if not customer.itinerary:
                raise ValueError(f"customer {number}: the itinerary needs at least one stop")
            for position, stop in enumerate(customer.itinerary, start=1):
                self.network.require_location(stop.location, f"customer {number}, stop {position}")
                if stop.location in users:
                    raise ValueError(
                        f"customer {number}, stop {position}: location {stop.location} is used twice, as it is also "
                        f"{users[stop.location]}; give each stop a location of its own, even at the same place"
                    )
                users[stop.location] = f"stop {position} of customer {number}"
        return self

    @cached_property
    def customer_of(self) -> dict[int, int]:
        """The customer's number, from 1, for each location in an itinerary."""
        numbered = enumerate(self.customers, start=1)
        return {stop.location: number for number, customer in numbered for stop in customer.itinerary}

    @cached_property
    def windows(self) -> dict[int, tuple[float, float]]:
        """The window of each location in an itinerary."""
        return {stop.location: stop.window for customer in self.customers for stop in customer.itinerary}

    def customer_at(self, location: int) -> RoamingCustomer:
        return self.customers[self.customer_of[location] - 1]


class VRPRDL(RoamingInstance):
    """The deterministic problem. A customer's windows may overlap, as when delivery at home is always possible."""

    problem: Literal["vrprdl"] = "vrprdl"
    opens: Amount = omitted(0.0)
