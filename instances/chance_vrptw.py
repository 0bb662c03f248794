"""The VRPTW with jointly normal travel times and chance constraints (Bomboi, Buchheim and Prunte 2021)."""

from functools import cached_property
from itertools import pairwise
from typing import Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from .fields import Amount, Count, Flags, Floats, Integers, Number
from .limits import SCENARIO_ENTRIES
from .network import Network
from .normal_times import NormalTimes, Period, Sample
from .vrptw import DeliveryInstance


class ChanceVRPTW(DeliveryInstance):
    """Each route must keep its risk of being late within a limit. Cost is expected driving plus expected waiting.

    Arc (i, j) has index i × locations + j. Entered in period p, it takes `means[p, arc] + scales[p, arc] × Z[arc]`,
    where Z is one normal vector for the whole day, with mean 0 and the covariance of `noise_covariance`. Routes are
    tested by a normal approximation or, given a `sample`, on its days alone.
    """

    problem: Literal["chance-vrptw"] = "chance-vrptw"
    time_uncertainty: NormalTimes
    risk: Number
    constraint: Literal["single", "joint", "mixed"] = "single"
    truncate: bool = False
    waiting_cost: Amount = 0.5
    periods: tuple[Period, ...] | None = None
    critical: tuple[Count, ...] | None = None  # under `mixed`: the stops that share one limit; 0 is the return
    sample: Sample | None = None

    @field_validator("risk")
    @classmethod
    def _risk_is_a_probability(cls, risk: float) -> float:
        if not 0 < risk < 1:
            raise ValueError(f"must be a probability strictly between 0 and 1, such as 0.05, not {risk:g}")
        return risk

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        if self.truncate and self.constraint == "single":
            raise ValueError("truncate: applies only where constraint is 'joint' or 'mixed'")
        if self.truncate and self.periods:
            raise ValueError("truncate: cannot be combined with periods")
        self.time_uncertainty.require_fit(self.network)
        for index, period in enumerate(self.periods or ()):
            period.require_fit(self.network, f"periods[{index}]")
        for index, (before, period) in enumerate(pairwise(self.periods or ()), start=1):
            if period.start <= before.start:
                raise ValueError(f"periods[{index}].start: must be later than {before.start:g}, the start before it")
        return self

    @model_validator(mode="after")
    def _critical_stops_are_known(self) -> Self:
        if self.constraint == "mixed" and self.critical is None:
            raise ValueError("critical: is required where constraint is 'mixed'; list the customers that share a limit")
        if self.constraint != "mixed" and self.critical is not None:
            raise ValueError("critical: applies only where constraint is 'mixed'")
        for index, stop in enumerate(self.critical or ()):
            if stop > len(self.customers):
                raise ValueError(
                    f"critical[{index}]: there is no customer {stop}; they count from 1, and 0 is the return"
                )
        return self

    @model_validator(mode="after")
    def _sample_fits(self) -> Self:
        if self.sample and self.truncate:
            raise ValueError("truncate: refines the normal approximation, which a sample replaces; keep one of the two")
        if self.sample and self.sample.days > (most := SCENARIO_ENTRIES // self.network.size**2):
            raise ValueError(
                f"sample.days: the travel times of {self.network.size} locations fit at most {most:,} days"
            )
        return self

    @model_validator(mode="after")
    def _correlation_is_possible(self) -> Self:
        # A common correlation ρ among m arcs has the eigenvalue 1 + (m − 1) ρ.
        correlation = self.time_uncertainty.correlation or 0.0
        arcs = int(self.scales.any(axis=0).sum()) if correlation < 0 else 0
        if 1 + (arcs - 1) * correlation < -1e-12:
            raise ValueError(
                f"time_uncertainty.correlation: {correlation:g} between all pairs of {arcs} uncertain arcs is not "
                f"positive semidefinite; it must be at least -1/{arcs - 1}"
            )
        return self

    @property
    def _day(self) -> tuple[Period, ...]:
        return self.periods or (Period(start=0),)

    @cached_property
    def period_changes(self) -> Floats:
        """The times at which one period gives way to the next. The first period has no beginning."""
        return np.array([period.start for period in self._day[1:]], dtype=np.float64)

    @cached_property
    def means(self) -> Floats:
        """The mean travel time, by period and arc."""
        observations = self.time_uncertainty.observations
        usual = self.network.times if observations is None else observations.mean(axis=0)
        return np.array([period.means(usual).ravel() for period in self._day])

    @cached_property
    def scales(self) -> Floats:
        """What an arc's noise is multiplied by, by period and arc."""
        given = self.time_uncertainty
        scales = np.ones_like(self.means)
        if given.relative_std is not None:
            scales = given.relative_std * self.means
        elif given.std is not None:
            scales = scales * given.std.ravel()
        for scale, period in zip(scales, self._day, strict=True):
            scale *= np.ravel(period.std_factor)
        return scales

    @cached_property
    def stds(self) -> Floats:
        """The standard deviation of the travel time, by period and arc."""
        return np.asarray(self.scales * np.sqrt(self.time_uncertainty.noise_variances()))

    @cached_property
    def joint(self) -> Flags:
        """By stop, with the return at 0: whether it is in the joint constraint of its route."""
        joint = np.full(len(self.customers) + 1, self.constraint == "joint")
        joint[list(self.critical or ())] = True
        return joint

    @cached_property
    def sampled_noise(self) -> Floats:
        """Z on the days of the `sample`, by arc and day."""
        assert self.sample
        rng = np.random.default_rng(self.sample.seed)
        return self.time_uncertainty.draw_noise(np.asarray(self.scales.any(axis=0)), self.sample.days, rng)

    def arcs_of(self, stops: tuple[int, ...]) -> Integers:
        """The indices of the arcs that a route drives, from the depot and back."""
        places = np.array([self.locations[stop] for stop in (0, *stops, 0)], dtype=np.int64)
        return places[:-1] * self.network.size + places[1:]

    def without_correlation(self) -> Self:
        """The instance with the same means and variances, and independent arcs."""
        given, shape = self.time_uncertainty, self.network.times.shape
        if given.observations is None and given.covariance is None:
            return self.replace(time_uncertainty=given.model_copy(update={"correlation": None}))
        network = self.network
        if given.observations is not None:
            network = Network(**network.to_dict() | {"travel_time": given.observations.mean(axis=0)})
        return self.replace(network=network, time_uncertainty={"std": np.sqrt(given.noise_variances()).reshape(shape)})
