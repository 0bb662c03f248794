"""The decision process of same-day delivery (Voccia 2015, section 3.1), as an event-driven simulator.

A policy is asked whenever a vehicle is at the depot, a request is open, and something has happened: a request came
in, a vehicle came back, or the policy's own wait ran out. A vehicle that has left keeps to its trip.
"""

import math
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from types import MappingProxyType
from typing import NamedTuple, Protocol

import numpy as np

from ...instances.display import Displayed
from ...instances.errors import InputError
from ...instances.mttoptw import RewardedCustomer
from ...instances.network import shortest_paths
from ...instances.plan import Plan
from ...instances.same_day import SameDay
from ..rules import exceeds
from .evaluate import evaluate
from .trips import schedule


@dataclass(frozen=True)
class State:
    """All that a policy may know. Vehicles count from 0, and requests from 1 in the order in which they came.

    Attributes:
        time: The present time.
        requests: By number, those made so far that are neither loaded nor beyond reach. Each has a `location`, a
            `window`, a `service` and a `release`.
        available: By vehicle, the present time or the time when it will be back.
        setting: The instance without the day's requests: the network, the fleet and the arrival rates.
        rng: A NumPy generator, independent of the one that drew the day.
    """

    time: float
    requests: Mapping[int, RewardedCustomer]
    available: tuple[float, ...]
    setting: SameDay
    rng: np.random.Generator

    @property
    def idle(self) -> list[int]:
        """The vehicles at the depot."""
        return [vehicle for vehicle, available in enumerate(self.available) if available <= self.time]


@dataclass(frozen=True)
class Decision:
    """What a policy does now.

    Attributes:
        trips: The trips that leave, as request numbers by vehicle.
        wait: The longest time until the policy is asked again.
        statistics: Any counts of the policy's own, which are added up over the day.
    """

    trips: Mapping[int, Sequence[int]] = field(default_factory=dict)
    wait: float = math.inf
    statistics: Mapping[str, int] = field(default_factory=dict)


class Policy(Protocol):
    """Any object whose method `decide(state)` turns a `State` into a `Decision`."""

    def decide(self, state: State) -> Decision: ...


class IllegalMove(InputError):
    """A decision that breaks a rule. The message names the time, the move and the rule."""


class Trip(NamedTuple):
    vehicle: int
    leaves: float
    back: float
    requests: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Day(Displayed):
    """What a policy did with one day. `plan` has passed the MTTOPTW evaluator."""

    requests: int
    served: int
    trips: tuple[Trip, ...]
    plan: Plan
    decisions: int
    seconds: float  # spent deciding
    statistics: dict[str, int]


def simulate_day(day: SameDay, policy: Policy, rng: np.random.Generator) -> Day:
    """Play a recorded day. The generator is the policy's own."""
    if day.requests is None:
        raise InputError("requests: there is no recorded day to play")
    depot, setting = _Depot(day), day.replace(name="", requests=None)
    decisions, seconds, statistics = 0, 0.0, Counter[str]()
    now = 0.0
    while now < math.inf and not exceeds(now, day.latest_return):
        depot.advance_to(now)
        alarm = math.inf
        if depot.open and now in depot.available:
            state = State(now, MappingProxyType(dict(depot.open)), tuple(depot.available), setting, rng)
            started = time.perf_counter()
            decision = policy.decide(state)
            decisions, seconds = decisions + 1, seconds + time.perf_counter() - started
            alarm = depot.carry_out(decision, now)
            statistics.update(decision.statistics)
        now = min(alarm, depot.next_event(now))
    plan, served = depot.plan(), sum(len(trip.requests) for trip in depot.trips)
    report = evaluate(day, plan)
    if report.objective != served:
        raise RuntimeError(f"internal error: a simulated day fails the evaluator {report.violations}; please report it")
    return Day(len(day.requests), served, tuple(depot.trips), plan, decisions, seconds, dict(statistics))


class _Depot:
    """The true state of the day, future requests included."""

    def __init__(self, day: SameDay) -> None:
        self.day, self.quickest = day, shortest_paths(day.network.times)
        self.future = list(enumerate(day.hindsight.customers, start=1))[::-1]
        self.open: dict[int, RewardedCustomer] = {}
        self.available = [0.0] * day.vehicles
        self.trips: list[Trip] = []

    def advance_to(self, now: float) -> None:
        while self.future and self.future[-1][1].release <= now:
            self.open.update([self.future.pop()])
        self.available = [max(now, back) for back in self.available]
        soonest = min(self.available, default=math.inf)
        self.open = {number: request for number, request in self.open.items() if self._in_reach(request, soonest)}

    def _in_reach(self, request: RewardedCustomer, leaving: float) -> bool:
        start = max(leaving + float(self.quickest[0, request.location]), request.window[0])
        back = start + request.service + float(self.quickest[request.location, 0])
        return not exceeds(start, request.window[1]) and not exceeds(back, self.day.latest_return)

    def next_event(self, now: float) -> float:
        returns = [back for back in self.available if back > now]
        return min([*returns, self.future[-1][1].release if self.future else math.inf])

    def carry_out(self, decision: Decision, now: float) -> float:
        """Send the trips out. Returns when the policy is to be asked again at the latest."""
        if not isinstance(decision, Decision) or not isinstance(decision.trips, Mapping):
            raise IllegalMove(f"at time {now:g}: expected a Decision with trips by vehicle, not {decision!r:.80}")
        if not isinstance(decision.wait, Real) or not now + decision.wait > now:
            raise IllegalMove(f"at time {now:g}, waiting for {decision.wait!r}: a wait must move the clock on")
        alarm = now + decision.wait
        for vehicle, requests in decision.trips.items():
            if fault := self._fault(vehicle, requests, now):
                raise IllegalMove(f"at time {now:g}, sending vehicle {vehicle!r} to {requests!r:.200}: {fault}")
            if len(requests):
                back = schedule(self.day, [self.open.pop(number) for number in requests], now).back
                self.trips.append(Trip(int(vehicle), now, back, tuple(map(int, requests))))
                self.available[vehicle], alarm = back, min(alarm, back)
        return alarm

    def _fault(self, vehicle: int, requests: Sequence[int], now: float) -> str | None:
        if not isinstance(vehicle, Integral) or not 0 <= vehicle < self.day.vehicles:
            return f"the vehicles are numbered from 0 to {self.day.vehicles - 1}"
        if not isinstance(requests, Sequence | np.ndarray) or not all(isinstance(each, Integral) for each in requests):
            return "a trip is a list of request numbers"
        if len(requests) == 0:
            return None
        if self.available[vehicle] > now:
            return f"the vehicle is out until {self.available[vehicle]:g}"
        for number, count in Counter(requests).items():
            if count > 1 or number not in self.open:
                return f"request {number} is listed twice" if count > 1 else f"request {number} is not open"
        timing = schedule(self.day, [self.open[number] for number in requests], now)
        for number, start in zip(requests, timing.starts, strict=True):
            if exceeds(start, closes := self.open[number].window[1]):
                return f"request {number} is reached at {start:g}, after its window closes at {closes:g}"
        if exceeds(timing.back, self.day.latest_return):
            return f"the vehicle is back at {timing.back:g}, after the horizon at {self.day.latest_return:g}"
        return None

    def plan(self) -> Plan:
        routes: list[list[int]] = [[] for _ in self.available]
        for trip in self.trips:
            routes[trip.vehicle] += [0, *trip.requests]
        return Plan(routes=[route[1:] for route in routes])
