"""Vehicle types: as a file gives them, and with their defaults filled in."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

from pydantic import StrictBool, model_validator

from .fields import Amount, Count, Window, omitted
from .record import Record


class VehicleType(Record):
    """Vehicles that are alike. `capacity` and `shift` default to the instance's; other limits to none."""

    name: str | None = None
    count: Count | None = None
    capacity: Amount | None = None
    depot: Count = omitted(0)
    end: Count | None = None
    open: StrictBool = omitted(False)
    shift: Window | None = None
    fixed_cost: Amount = omitted(0.0)
    distance_cost: Amount = omitted(1.0)
    max_distance: Amount | None = None
    max_duration: Amount | None = None

    @model_validator(mode="after")
    def _ends_in_one_way(self) -> Self:
        if self.open and self.end is not None:
            raise ValueError("open and end exclude each other, as an open route ends at its last customer")
        return self


@dataclass(frozen=True)
class Vehicle:
    """A type with every default filled in. A limit that does not bind is infinite."""

    capacity: float
    shift: tuple[float, float]
    count: float = math.inf
    depot: int = 0
    end: int | None = 0  # None for an open route
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    max_distance: float = math.inf
    max_duration: float = math.inf
    name: str | None = None

    def as_type(self, given: VehicleType) -> "Vehicle":
        """This vehicle, changed by all that the type states."""
        stated: dict[str, Any] = {name: value for name in vars(self) if (value := getattr(given, name)) is not None}
        stated["end"] = None if given.open else stated.get("end", given.depot)
        return replace(self, **stated)


def type_label(index: int, vehicle: Vehicle) -> str:
    return f"type {index} ({vehicle.name})" if vehicle.name else f"type {index}"
