"""The static and stochastic VRPTW with random customers and reveal times (Saint-Guillain, Solnon and Deville)."""

import math
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from .base import FleetInstance
from .fields import Amount, Count, Integers, Share, Window
from .record import Record

Recourse = Literal["return", "direct"]

START = 1  # the time at which vehicles leave the depot
LONGEST_DAY = 100_000  # the work of an evaluation grows with the number of time steps


def _whole(time: float) -> float:
    if time != math.inf and time != round(time):
        raise ValueError(f"{time:.12g} is not a whole number: round it, or use a finer unit of time")
    return time


Time = Annotated[Amount, AfterValidator(_whole)]
WholeWindow = Annotated[Window, AfterValidator(lambda window: (_whole(window[0]), _whole(window[1])))]


class PossibleRequest(Record):
    """A request that appears at `reveal` with some probability. Without a window, any time from then on will do."""

    location: Count
    reveal: Time
    probability: Share
    window: WholeWindow | None = None
    demand: Amount = 0.0
    service: Time = 0.0

    @model_validator(mode="after")
    def _opens_once_revealed(self) -> Self:
        if self.opens < self.reveal:
            raise ValueError(f"the window opens at {self.opens:g}, before the request is revealed at {self.reveal:g}")
        return self

    @property
    def opens(self) -> float:
        return self.reveal if self.window is None else self.window[0]

    @property
    def closes(self) -> float:
        return math.inf if self.window is None else self.window[1]


class SSVRPTWCR(FleetInstance):
    """Choose where vehicles wait, and for how long, so that the fewest requests are rejected on average."""

    problem: Literal["ss-vrptw-cr"] = "ss-vrptw-cr"
    horizon: Time | None = None
    sites: tuple[Count, ...]
    requests: tuple[PossibleRequest, ...]
    wait_multiple: Annotated[Count, Field(ge=1)] = 1
    recourse: Recourse = "return"

    @model_validator(mode="after")
    def _places_are_in_the_network(self) -> Self:
        for index, site in enumerate(self.sites):
            self.network.require_location(site, f"sites[{index}]")
            if site in self.sites[:index]:
                raise ValueError(f"sites[{index}]: location {site} is listed twice")
        for index, request in enumerate(self.requests):
            self.network.require_location(request.location, f"requests[{index}]")
        return self

    @model_validator(mode="after")
    def _travel_times_are_whole(self) -> Self:
        times = self.network.times
        for origin, destination in np.argwhere(times != np.round(times))[:1]:
            raise ValueError(
                f"network: the travel time from {origin} to {destination} is {times[origin, destination]:.12g}, not a "
                "whole number: round the matrix or, with coordinates, set network.rounding to 'round'"
            )
        return self

    @model_validator(mode="after")
    def _day_is_short_enough(self) -> Self:
        if self.horizon is None and self._quiet_from == math.inf:
            raise ValueError("horizon: is required where a request's window never closes")
        length = self._quiet_from if self.horizon is None else self.horizon
        if length > LONGEST_DAY:
            raise ValueError(
                f"horizon: a day of {length:.12g} time steps is too long to evaluate; "
                f"use a coarser unit of time, so that it has at most {LONGEST_DAY}"
            )
        return self

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The indices of the requests that can appear, in the order in which they are assigned and handled."""
        keys = [
            (request.reveal, request.closes, request.location, index)
            for index, request in enumerate(self.requests)
            if request.probability > 0
        ]
        return tuple(key[-1] for key in sorted(keys))

    @cached_property
    def times(self) -> Integers:
        return self.network.times.astype(np.int64)

    @property
    def expected_requests(self) -> float:
        return math.fsum(request.probability for request in self.requests)

    @property
    def fleet(self) -> int:
        """The most vehicles that a plan can use."""
        return len(self.sites) if self.vehicles is None else min(self.vehicles, len(self.sites))

    @property
    def day_length(self) -> int:
        """A time by which the vehicles of some optimal plan are back."""
        return int(min(self.latest_return, self._quiet_from))

    @property
    def _quiet_from(self) -> float:
        # One drive after the last possible service, no deadline binds and no new visit suits a request. A route can
        # end with its first visit that lasts until then, which takes at most one more drive, wait and drive home.
        last_service = max(
            (self.requests[index].closes + self.requests[index].service for index in self.order), default=0
        )
        return START + last_service + 3 * float(self.network.times.max()) + self.wait_multiple
