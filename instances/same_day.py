"""The same-day delivery problem (Voccia 2015, chapter 3). Times are in minutes."""

from functools import cached_property
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from .base import Instance
from .fields import Amount, Count, Vector, Window
from .mttoptw import MTTOPTW, RewardedCustomer
from .record import Record

HOUR = 60.0
MOST_REQUESTS = 100_000  # expected in a day; each is drawn and simulated
WindowType = Literal["deadline", "fixed", "hourly", "random"]  # the thesis's TW.d, TW.f, TW.h and TW.r


class Arrivals(Record):
    """What is known of the requests in advance: a Poisson process at each location, until the cut-off."""

    rates: Vector  # requests per minute by location, the depot included
    cutoff: Amount = 8 * HOUR
    windows: WindowType = "deadline"
    service: Amount = 10.0

    def implied_window(self, release: float) -> tuple[float, float] | None:
        """The window of a request, under the two types that do not draw it."""
        if self.windows == "deadline":
            return release, release + 2 * HOUR
        return (release + HOUR, release + 2 * HOUR) if self.windows == "fixed" else None


class Request(Record):
    """An order, made and ready to load at `release`. An absent window or service time follows from the arrivals."""

    location: Count
    release: Amount
    window: Window | None = None
    service: Amount | None = None


class SameDay(Instance):
    """Requests come in while the vehicles are out. Serve as many as possible. `requests` is one recorded day."""

    maximises: ClassVar[bool] = True

    problem: Literal["same-day"] = "same-day"
    vehicles: Count
    horizon: Amount | None = None
    arrivals: Arrivals
    requests: tuple[Request, ...] | None = None

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        rates = self.arrivals.rates
        if len(rates) != self.network.size:
            raise ValueError(f"arrivals.rates: has {len(rates)} entries for {self.network.size} locations")
        if rates.sum() * self.arrivals.cutoff > MOST_REQUESTS:
            raise ValueError(f"arrivals.rates: are per minute, and these give over {MOST_REQUESTS} requests a day")
        if self.vehicles > MOST_REQUESTS:
            raise ValueError(f"vehicles: must be at most {MOST_REQUESTS}")
        previous = 0.0
        for index, request in enumerate(self.requests or ()):
            self.network.require_location(request.location, f"requests[{index}]")
            if request.release < previous:
                raise ValueError(f"requests[{index}]: is released before the one above it; list them in time order")
            if request.window is None and self.arrivals.implied_window(request.release) is None:
                raise ValueError(f"requests[{index}].window: is required, as {self.arrivals.windows} windows are drawn")
            previous = request.release
        return self

    @property
    def latest_return(self) -> float:
        """The horizon: by default an hour after the cut-off, or two hours under `fixed` windows."""
        if self.horizon is not None:
            return self.horizon
        return self.arrivals.cutoff + (2 * HOUR if self.arrivals.windows == "fixed" else HOUR)

    def as_customer(self, request: Request) -> RewardedCustomer:
        return RewardedCustomer(
            location=request.location,
            release=request.release,
            window=request.window or self.arrivals.implied_window(request.release) or (0.0, 0.0),
            service=self.arrivals.service if request.service is None else request.service,
        )

    @cached_property
    def hindsight(self) -> MTTOPTW:
        """The day with all requests known from the start. No policy can serve more than its optimum."""
        return MTTOPTW(
            name=self.name,
            network=self.network,
            vehicles=self.vehicles,
            horizon=self.latest_return,
            customers=[self.as_customer(request) for request in self.requests or ()],
        )
