"""The vehicle routing problem with time windows."""

from functools import cached_property
from typing import Literal, Self

from pydantic import model_validator

from .base import Customer, FleetInstance, Objective, locations_of


class DeliveryInstance(FleetInstance):
    """Serve every customer once, within windows, capacity and horizon: the fields of the VRPTW and its variants."""

    customers: tuple[Customer, ...]
    objective: Objective = "distance"

    @model_validator(mode="after")
    def _customers_are_in_the_network(self) -> Self:
        locations_of(self.customers, self.network)
        return self

    @cached_property
    def locations(self) -> tuple[int, ...]:
        """The location of each customer by its number, with the depot at 0."""
        return locations_of(self.customers, self.network)

    @property
    def fleet(self) -> int:
        """The most vehicles that a plan can use."""
        return len(self.customers) if self.vehicles is None else min(self.vehicles, len(self.customers))


class VRPTW(DeliveryInstance):
    """The deterministic problem."""

    problem: Literal["vrptw"] = "vrptw"
