"""The multi-trip team orienteering problem with time windows (Voccia 2015, section 3.2.1)."""

from functools import cached_property
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from .base import Customer, FleetInstance, locations_of
from .fields import Amount, Count


class RewardedCustomer(Customer):
    """A customer that may be left out. Its goods are at the depot from `release` on."""

    reward: Amount = 1.0
    release: Amount = 0.0


class MTTOPTW(FleetInstance):
    """Collect the most reward. A vehicle may come back for goods that are released later; capacity is per trip."""

    maximises: ClassVar[bool] = True

    problem: Literal["mttoptw"] = "mttoptw"
    vehicles: Count
    customers: tuple[RewardedCustomer, ...]
    available: tuple[Amount, ...] | None = None
    max_trips: Count | None = None

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        locations_of(self.customers, self.network)
        if self.available is not None and len(self.available) != self.vehicles:
            raise ValueError(f"available: has {len(self.available)} times for {self.vehicles} vehicles")
        return self

    @cached_property
    def locations(self) -> tuple[int, ...]:
        """The location of each customer by its number, with the depot at 0."""
        return locations_of(self.customers, self.network)

    def available_from(self, vehicle: int) -> float:
        """When a vehicle, counted from 0, may first leave."""
        return self.available[vehicle] if self.available and vehicle < self.vehicles else 0.0
