"""The vehicle routing problem with time windows."""

from functools import cached_property
from typing import Any, Literal, Self

from pydantic import StrictBool, model_validator

from .base import Customer, FleetInstance, Objective, locations_of
from .features import features_of, require_fit
from .fields import Amount, Count, omitted
from .vehicles import Vehicle, VehicleType


class DeliveryCustomer(Customer):
    """With a `penalty` it may be left out at that cost. Its `pickup` is carried to the end of the route."""

    pickup: Amount = omitted(0.0)
    penalty: Amount | None = None
    vehicle_types: tuple[Count, ...] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_another_problem(cls, given: Any) -> Any:
        if isinstance(given, Customer) and not isinstance(given, cls):
            return {name: getattr(given, name) for name in given.model_fields_set & Customer.model_fields.keys()}
        return given

    def allows(self, vehicle_type: int) -> bool:
        return self.vehicle_types is None or vehicle_type in self.vehicle_types


class DeliveryInstance(FleetInstance):
    """Serve every customer once, within windows, capacity and horizon: the fields of the VRPTW and its variants."""

    customers: tuple[DeliveryCustomer, ...]
    objective: Objective = "distance"
    opens: Amount = omitted(0.0)

    @model_validator(mode="after")
    def _customers_are_in_the_network(self) -> Self:
        locations_of(self.customers, self.network)
        require_fit(self, self.problem)
        return self

    @cached_property
    def locations(self) -> tuple[int, ...]:
        """The location of each customer by its number, with the depot at 0."""
        return locations_of(self.customers, self.network)

    @property
    def fleet(self) -> int:
        """The most vehicles that a plan can use."""
        return len(self.customers) if self.vehicles is None else min(self.vehicles, len(self.customers))


class MixedFleetInstance(DeliveryInstance):
    """Vehicles may be of several types, which count from 0. Without `vehicle_types` there is one."""

    vehicle_types: tuple[VehicleType, ...] | None = None
    closed_arcs: tuple[tuple[Count, Count], ...] = omitted(())
    pickups_last: StrictBool = omitted(False)

    @model_validator(mode="after")
    def _places_are_in_the_network(self) -> Self:
        if self.vehicle_types == ():
            raise ValueError("vehicle_types: needs at least one type; leave it out for vehicles that are all alike")
        for index, given in enumerate(self.vehicle_types or ()):
            self.network.require_location(given.depot, f"vehicle_types[{index}].depot")
            self.network.require_location(given.end or 0, f"vehicle_types[{index}].end")
        for index, arc in enumerate(self.closed_arcs):
            self.network.require_location(max(arc), f"closed_arcs[{index}]")
        return self

    @model_validator(mode="after")
    def _customers_fit_the_fleet(self) -> Self:
        last = len(self.types) - 1
        for number, customer in enumerate(self.customers, start=1):
            if (index := max(customer.vehicle_types or (), default=0)) > last:
                known = f"the types are 0 to {last}" if last else "the only type is 0"
                raise ValueError(f"customer {number}: vehicle_types: there is no type {index}; {known}")
            if customer.penalty is not None and self.vehicles_first:
                raise ValueError(
                    f"customer {number}: penalty: cannot be combined with the objective vehicles-then-distance, "
                    "which would leave out customers at any cost; give the vehicles a fixed_cost instead"
                )
        return self

    @cached_property
    def types(self) -> tuple[Vehicle, ...]:
        """Each vehicle type with its defaults filled in."""
        usual = self.usual_vehicle
        return tuple(map(usual.as_type, self.vehicle_types)) if self.vehicle_types else (usual,)

    @cached_property
    def closed(self) -> frozenset[tuple[int, int]]:
        return frozenset(self.closed_arcs)

    @cached_property
    def features(self) -> dict[str, str]:
        """The optional fields in use, each with the first place where it is."""
        return features_of(self)

    @property
    def fleet(self) -> int:
        return int(min(super().fleet, sum(vehicle.count for vehicle in self.types)))


class VRPTW(MixedFleetInstance):
    """The deterministic problem."""

    problem: Literal["vrptw"] = "vrptw"
