"""Roaming delivery locations with uncertain travel times: a plan first, then a rule that repairs it on the day."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Literal, Self, get_args

import numpy as np
from pydantic import field_validator, model_validator

from .fields import TOLERANCE, Amount, Count, Floats, Matrix
from .record import Record
from .vrprdl import RoamingCustomer, RoamingInstance

Recourse = Literal["none", "skip-next", "skip-best", "reschedule-next", "reschedule-best", "optimal"]
PENALTY_IN_ROUND_TRIPS = 10
_NUMBERS_WORTH_KEEPING = 10_000_000  # a larger sample is drawn afresh on each pass


class Disruption(Record):
    """Each arc is delayed by a gamma variable, of mean `congestion` × its time and squared variation `cv2`."""

    congestion: Amount = 0.35
    cv2: Amount = 0.25
    count: Count = 30
    seed: Count = 1

    @model_validator(mode="after")
    def _has_a_scenario(self) -> Self:
        if self.count == 0:
            raise ValueError("count must be at least 1")
        return self

    def draw(self, times: Floats, source: np.random.Generator | np.random.RandomState) -> Floats:
        """One scenario. It takes one standard gamma variate for every entry of the matrix, row by row."""
        if self.cv2 < 1e-30:
            return times * (1 + self.congestion)
        return times + self.congestion * times * self.cv2 * source.standard_gamma(1 / self.cv2, times.shape)

    def sample(self, times: Floats) -> Iterator[Floats]:
        """The `count` scenarios of `seed`. NumPy promises never to change the streams of RandomState."""
        source = np.random.RandomState(np.random.PCG64(self.seed))
        return (self.draw(times, source) for _ in range(self.count))


class PenalisedCustomer(RoamingCustomer):
    """A customer whose stops are in time order, and whom it costs `penalty` to miss."""

    penalty: Amount | None = None

    @model_validator(mode="after")
    def _stops_follow_one_another(self) -> Self:
        for position, (before, stop) in enumerate(pairwise(self.itinerary), start=2):
            if stop.window[0] < before.window[1] - TOLERANCE:
                raise ValueError(
                    f"stop {position} (location {stop.location}) opens at {stop.window[0]:g}, before the previous stop "
                    f"closes at {before.window[1]:g}; the stops must be in time order and must not overlap"
                )
        return self


class StochasticVRPRDL(RoamingInstance):
    """Minimise distance plus the mean recourse cost over equally likely travel-time scenarios."""

    problem: Literal["stochastic-vrprdl"] = "stochastic-vrprdl"
    customers: tuple[PenalisedCustomer, ...]
    scenarios: tuple[Matrix, ...] | None = None
    disruption: Disruption | None = None
    recourse: Recourse = "reschedule-next"
    overtime_cost: Amount = 2.0
    max_overtime: Amount = 120.0
    charge_travel_change: bool | None = None

    @field_validator("scenarios", mode="before")
    @classmethod
    def _is_no_count(cls, scenarios: object) -> object:
        if isinstance(scenarios, int):
            raise ValueError("must be a list of matrices; to draw that many, set disruption.count")
        return scenarios

    @field_validator("recourse", mode="before")
    @classmethod
    def _is_no_code(cls, recourse: object) -> object:
        codes = {f"R{number}": name for number, name in enumerate(get_args(Recourse)[:-1])}
        if isinstance(recourse, str) and recourse in codes:
            raise ValueError(f"write the paper's {recourse} as {codes[recourse]}")
        return recourse

    @model_validator(mode="after")
    def _has_one_source_of_scenarios(self) -> Self:
        if (self.scenarios is None) == (self.disruption is None):
            raise ValueError("give either scenarios or disruption" + ("" if self.scenarios is None else ", not both"))
        if self.scenarios is not None and not self.scenarios:
            raise ValueError("scenarios: needs at least one matrix of travel times")
        for index, scenario in enumerate(self.scenarios or ()):
            self.network.require_shape(scenario, f"scenarios[{index}]")
        return self

    @property
    def charges_travel(self) -> bool:
        """Whether the distance driven is paid for, rather than the distance planned."""
        return self.recourse == "optimal" if self.charge_travel_change is None else self.charge_travel_change

    @cached_property
    def penalties(self) -> dict[int, float]:
        """The cost of missing each customer, by its number."""
        distances, penalties = self.network.distances, {}
        for number, customer in enumerate(self.customers, start=1):
            home = customer.itinerary[0].location
            default = PENALTY_IN_ROUND_TRIPS * float(distances[0, home] + distances[home, 0])
            penalties[number] = default if customer.penalty is None else customer.penalty
        return penalties

    @property
    def scenario_count(self) -> int:
        return self.disruption.count if self.disruption else len(self.scenarios or ())

    def each_scenario(self) -> Iterator[Floats]:
        """The travel-time matrices, given or drawn, one at a time."""
        if self.disruption and self.scenario_count * self.network.size**2 > _NUMBERS_WORTH_KEEPING:
            return self.disruption.sample(self.network.times)
        return iter(self._kept_scenarios)

    @cached_property
    def _kept_scenarios(self) -> tuple[Floats, ...]:
        return tuple(self.disruption.sample(self.network.times)) if self.disruption else self.scenarios or ()

    def random_day(self, rng: np.random.Generator) -> Floats:
        """Fresh travel times: from the gamma distribution, or else one of the given scenarios."""
        if self.disruption:
            return self.disruption.draw(self.network.times, rng)
        return self._kept_scenarios[int(rng.integers(self.scenario_count))]
