"""The vehicle routing problem with stochastic demands (Laporte, Louveaux and Van Hamme 2002)."""

import math
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    Field,
    PlainValidator,
    SerializerFunctionWrapHandler,
    WithJsonSchema,
    model_serializer,
    model_validator,
)

from .base import Instance, Objective, locations_of
from .demands import WHOLE_UNITS, Demand, Outcomes, Units, mean_of, outcomes_of
from .fields import AS_LISTS, ROWS, Amount, Count, Floats, Integers, number_array
from .record import Record

LARGEST_CAPACITY = 100_000  # an expected cost is worked out for every load up to it
Recourse = Literal["detour", "restock"]


def _days(value: Any) -> Integers:
    amounts = number_array(value, 2)
    for day, customer in np.argwhere(amounts != np.floor(amounts))[:1]:
        raise ValueError(f"entry [{day}][{customer}] is {float(amounts[day, customer])!r}, but {WHOLE_UNITS}")
    days = amounts.astype(np.int64)
    days.flags.writeable = False
    return days


Days = Annotated[Integers, PlainValidator(_days), AS_LISTS, WithJsonSchema(ROWS)]


def _without_times(given: Any, *names: str) -> Any:
    for name in names:
        if isinstance(given, dict) and name in given:
            raise ValueError(f"{name}: vrpsd has no time windows, service times or horizon; leave it out")
    return given


class RandomCustomer(Record):
    """A customer whose demand is learnt on arrival."""

    location: Count | None = None
    demand: Demand = 0
    name: str | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _has_no_times(cls, given: Any, validate: Any) -> Any:
        return validate(_without_times(given, "window", "service"))


class VRPSD(Instance):
    """Routes are fixed before the demands are known. A vehicle that runs short refills at the depot."""

    problem: Literal["vrpsd"] = "vrpsd"
    customers: tuple[RandomCustomer, ...]
    capacity: Annotated[Units, Field(ge=1)]
    vehicles: Count | None = None
    load_factor: Amount | None = 1.0
    recourse: Recourse = "detour"
    scenarios: Days | None = None
    objective: Objective = "distance"

    @model_validator(mode="wrap")
    @classmethod
    def _has_no_times(cls, given: Any, validate: Any) -> Any:
        return validate(_without_times(given, "horizon", "opens"))

    @model_validator(mode="after")
    def _can_be_evaluated(self) -> Self:
        locations_of(self.customers, self.network)
        if self.scenarios is None:
            if self.capacity > LARGEST_CAPACITY:
                raise ValueError(
                    f"capacity: {self.capacity:,} is too large, as the expected cost is worked out for every load; "
                    f"count loads in a larger unit, so that it is at most {LARGEST_CAPACITY:,}"
                )
            return self
        if self.recourse == "restock":
            raise ValueError("recourse: restock needs independent demands; with scenarios, choose detour")
        if not len(self.scenarios):
            raise ValueError("scenarios: needs at least one day")
        if self.scenarios.shape[1] != len(self.customers):
            raise ValueError(
                f"scenarios: each day needs a demand for each of the {len(self.customers)} customers, "
                f"but has {self.scenarios.shape[1]}"
            )
        for number, customer in enumerate(self.customers, start=1):
            if customer.demand != 0:
                raise ValueError(
                    f"customer {number}: demand: the scenarios give the demands; leave out one or the other"
                )
        return self

    @model_serializer(mode="wrap")
    def _keep_a_null_load_factor(self, serialise: SerializerFunctionWrapHandler) -> Any:
        """Other fields that are null are left out of a file, but without this one the limit would be back."""
        return serialise(self) | ({"load_factor": None} if self.load_factor is None else {})

    @cached_property
    def locations(self) -> tuple[int, ...]:
        """The location of each customer by its number, with the depot at 0."""
        return locations_of(self.customers, self.network)

    @cached_property
    def distances(self) -> Floats:
        """Between customers by their numbers, with the depot at 0."""
        picked: Floats = self.network.distances[np.ix_(self.locations, self.locations)]
        picked.flags.writeable = False
        return picked

    @cached_property
    def outcomes(self) -> tuple[Outcomes, ...]:
        """The demand of each customer by its number, with the depot's at 0. Not for an instance with scenarios."""
        return (outcomes_of(0), *(outcomes_of(customer.demand) for customer in self.customers))

    @cached_property
    def mean_demands(self) -> tuple[float, ...]:
        """By customer number, with the depot's at 0."""
        if self.scenarios is not None:
            return (0.0, *self.scenarios.mean(axis=0).tolist())
        return (0.0, *(mean_of(customer.demand) for customer in self.customers))

    @property
    def load_limit(self) -> float:
        """The most that the mean demands of a route may add up to."""
        return math.inf if self.load_factor is None else self.load_factor * self.capacity
