"""What all instances share."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar, Literal, Protocol, Self

from pydantic import PrivateAttr, model_validator

from .errors import InputError
from .fields import ANY_TIME, Amount, Count, Window
from .limits import require_within_limits
from .network import Network
from .record import Document, Record
from .vehicles import Vehicle

Objective = Literal["distance", "vehicles-then-distance"]


class Instance(Document):
    """The base of every problem's instance type."""

    maximises: ClassVar[bool] = False

    version: Literal[1] = 1
    problem: str
    name: str = ""
    network: Network
    _depot_note: str | None = PrivateAttr(None)

    @model_validator(mode="before")
    @classmethod
    def _is_small_enough_to_copy(cls, given: Any) -> Any:
        """Validation copies the arrays, so their sizes are checked before it."""
        if isinstance(given, dict):
            require_within_limits({"problem": cls.model_fields["problem"].default} | given)
        return given

    @model_validator(mode="after")
    def _is_within_the_limits(self) -> Self:
        require_within_limits(self.__dict__)  # what came as an iterator had no length until now
        return self

    @property
    def vehicles_first(self) -> bool:
        """Whether fewer vehicles beat any saving in cost."""
        return getattr(self, "objective", None) == "vehicles-then-distance"


def depot_note(instance: Instance) -> str | None:
    """Which rows of its table were taken as depots. It is no field, so neither files nor digests hold it."""
    return instance._depot_note


def with_depot_note(instance: Instance, note: str) -> Instance:
    copy = instance.model_copy()
    object.__setattr__(copy, "__pydantic_private__", {"_depot_note": note})
    return copy


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise InputError(
            f"expected an instance, not a {type(value).__name__}: "
            "pass first what read(path), generate(problem) or a type such as VRPTW(...) gives"
        )


class FleetInstance(Instance):
    """An instance with vehicles. A limit that is absent does not bind."""

    horizon: Amount | None = None
    vehicles: Count | None = None
    capacity: Amount | None = None

    @model_validator(mode="after")
    def _opens_before_the_horizon(self) -> Self:
        types = getattr(self, "vehicle_types", None)
        if self.earliest_departure > self.latest_return and not (types and all(each.shift for each in types)):
            raise ValueError(
                f"opens: the shift is empty, as it opens at {self.earliest_departure:g}, "
                f"after the horizon at {self.latest_return:g}"
            )
        return self

    @property
    def earliest_departure(self) -> float:
        return getattr(self, "opens", 0.0)

    @property
    def latest_return(self) -> float:
        return math.inf if self.horizon is None else self.horizon

    @property
    def load_limit(self) -> float:
        return math.inf if self.capacity is None else self.capacity

    @property
    def usual_vehicle(self) -> Vehicle:
        """The vehicle of an instance that has no types."""
        return Vehicle(self.load_limit, (self.earliest_departure, self.latest_return))


class Customer(Record):
    """A customer at one place. The window bounds the start of service."""

    location: Count | None = None
    demand: Amount = 0.0
    service: Amount = 0.0
    window: Window = ANY_TIME
    name: str | None = None


class Located(Protocol):
    @property
    def location(self) -> int | None: ...


def locations_of(customers: Sequence[Located], network: Network) -> tuple[int, ...]:
    """The location of each customer by its number, with the depot at 0. A ValueError names one that is missing."""
    locations = [0]
    for number, customer in enumerate(customers, start=1):
        locations.append(number if customer.location is None else customer.location)
        network.require_location(locations[-1], f"customer {number}")
    return tuple(locations)
