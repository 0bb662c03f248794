"""A Lagrangian relaxation of the whole instance, and subgradient steps that tune its multipliers.

Three constraints are relaxed: "request r is accepted by at most one visit", with multiplier μ_r; "site s is visited at
most once", with λ_s; and "the expected demand accepted is at most the room in all vehicles", with κ. The vehicles are
then independent and alike, so

    accepted ≤ Σ μ_r·p_r + Σ λ_s + κ·room + vehicles × max over paths of Σ (U(visit) − λ_site)

where U is the visit bound under the rewards 1 − μ − κ·demand. This holds for any μ, λ, κ ≥ 0, so tuning affects only
its strength.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats
from ...instances.ss_vrptw_cr import START
from ..engines.kernel_dispatch import expecting
from ..routing.search import PlanSearch
from .acceptance import accept_requests
from .completion import complete_routes
from .costing import HOME, Costing, Stop
from .data import ANYWHERE, Data
from .visit_bound import best_policy, bound_visits

MOST_VISITS = 40_000_000
MOST_DECISIONS = 200_000_000
MOST_ROUNDS = 300
FIRST_STEP, LAST_STEP = 0.4, 0.03
MOMENTUM = 0.7  # the share of the last direction that is kept, since plain subgradient steps zigzag
TIME_SHARE = 0.7  # of the time left, at most


class Lagrangian(NamedTuple):
    """The terms of the bound under one choice of multipliers."""

    rewards: Floats  # by request: 1 − μ − κ·demand
    constants: Floats  # by request: Σ μ·p from that request on, and a last entry of 0
    site_multipliers: Floats  # λ, by site
    visit_bounds: Floats  # U under these rewards, by site, arrival and waiting steps
    load_multiplier: float  # κ
    constant: float  # Σ μ·p + κ·room


def unreachable_requests(data: Data) -> float:
    """The expected number of requests that suit no visit at all, which every plan rejects."""
    suited = (data.trips["last_arrival"] >= START) & (data.trips["first_leave"] <= data.horizon)
    hopeless = ~suited.any(axis=1) | (data.requests["demand"] > data.capacity) | (data.fleet == 0)
    return float(data.requests["probability"][hopeless].sum())


def _rounds(data: Data) -> int:
    """Tuning pays in proportion to the number of plans, which grows with the sites and the possible waits."""
    return min(MOST_ROUNDS, 1 + len(data.sites) ** 2 * (data.horizon // data.multiple) // 10)


def tune_multipliers(costing: Costing, search: PlanSearch, cuts: bool) -> Lagrangian | None:
    """The best multipliers found, whose bound the search is given. Without `cuts`, they all stay 0.

    Returns None if that bound closes the search, or if there are too many possible visits; `search.reason` then says
    so.
    """
    data = costing.data
    rounds = _rounds(data) if cuts else 1
    search.raise_bound(unreachable_requests(data))
    if search.closed:
        return None
    longest_window = int((data.requests["closes"] - data.requests["reveal"]).max(initial=0)) + 1
    visits = (len(data.sites), data.horizon + 1, data.horizon // data.multiple + 1)
    decisions = (len(data.requests), len(data.places), longest_window)
    if np.prod(visits) > MOST_VISITS or np.prod(decisions) > MOST_DECISIONS:
        search.reason = "there are too many possible visits for a proof: raise wait_multiple, or use the option scale"
        return None

    relaxation = _Relaxation(costing, search, visits, decisions)
    # One vector holds μ, λ, and κ times a mean demand. Subgradients are relative, so one step size suits all.
    multipliers = np.zeros(len(data.requests) + len(data.sites) + 1)
    upper_limits = np.concatenate([np.ones(len(data.requests)), np.full(len(data.sites) + 1, np.inf)])
    best, least, direction = multipliers, np.inf, np.zeros_like(multipliers)
    began, allowed = search.limits.seconds, max(1e-9, TIME_SHARE * search.limits.seconds_left)
    for done in range(1, rounds + 1):
        accepted, subgradient = relaxation.solve(multipliers)
        if accepted < least:
            best, least = multipliers, accepted
            search.raise_bound(costing.requests - accepted)
        search.statistics["price rounds"] += 1
        search.note("prices", bound=costing.requests - accepted)
        progress = max(done / rounds, (search.limits.seconds - began) / allowed)
        if search.closed or progress >= 1:
            break
        step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress
        direction = MOMENTUM * direction + (1 - MOMENTUM) * subgradient
        multipliers = np.clip(multipliers + step * direction, 0.0, upper_limits)
    return None if search.closed else relaxation.lagrangian(best)


class _Relaxation:
    """Every vehicle takes the best path, as if the others were not there."""

    def __init__(
        self, costing: Costing, search: PlanSearch, visits: tuple[int, ...], decisions: tuple[int, ...]
    ) -> None:
        self.costing, self.data, self.search = costing, costing.data, search
        self.visit_bounds = np.zeros(visits)
        self.policy = np.zeros(decisions, np.bool_)
        self.arriving, self.leaving = np.empty((1, *visits[:2])), np.empty(visits[:2])
        self.probabilities, self.demands = self.data.requests["probability"], self.data.requests["demand"]
        expected_demand = float(self.probabilities @ self.demands)
        self.room = min(self.data.fleet * self.data.capacity, expected_demand)
        self.may_fill = self.room < expected_demand
        self.mean_demand = expected_demand / costing.requests if self.may_fill else 1.0

    def lagrangian(self, multipliers: Floats) -> Lagrangian:
        data, space = self.data, self.costing.space
        on_requests, on_sites = multipliers[: len(data.requests)], multipliers[len(data.requests) : -1]
        on_load = float(multipliers[-1]) / self.mean_demand
        rewards = 1 - on_requests - on_load * self.demands
        work = self.leaving.size * len(data.requests) * len(data.places) / 300
        with expecting(work, self.search.limits):
            bound_visits(data, rewards, space.no_policy, space.values, self.visit_bounds, self.search.halt)
        self.search.checkpoint(work)
        constants = np.append(np.cumsum((on_requests * self.probabilities)[::-1])[::-1], 0.0)
        return Lagrangian(rewards, constants, on_sites, self.visit_bounds, on_load, constants[0] + on_load * self.room)

    def solve(self, multipliers: Floats) -> tuple[float, Floats]:
        """The bound on accepted requests, and a subgradient: how far the paths overuse requests, sites and room."""
        data, lagrangian = self.data, self.lagrangian(multipliers)
        no_bits = np.zeros(len(data.sites), np.int64)
        complete_routes(
            data, self.visit_bounds, lagrangian.site_multipliers, no_bits, self.arriving, self.leaving, self.search.halt
        )
        self.search.checkpoint(self.visit_bounds.size / 500)
        value, path = self._best_path(lagrangian.site_multipliers)
        entries = np.bincount([site for site, _ in path], minlength=len(data.sites))
        chances = self._chances(path, lagrangian.rewards)
        overuse = data.fleet * np.concatenate([chances / self.probabilities, entries]) - 1
        load = data.fleet * float(chances @ self.demands)
        overload = (load - self.room) / max(load, self.room) if self.may_fill else 0.0
        accepted = lagrangian.constant + lagrangian.site_multipliers.sum() + data.fleet * value
        return float(accepted), np.append(overuse, overload)

    def _best_path(self, site_multipliers: Floats) -> tuple[float, list[Stop]]:
        data, drives = self.data, self.costing.drives
        here, time = HOME, START
        path: list[Stop] = []
        values = []
        while True:
            choices = [(0.0, HOME)] if here == HOME or time + drives[here][HOME] <= data.horizon else []
            for site in range(len(data.sites)):
                if site != here and time + drives[here][site] <= data.horizon:
                    choices.append((self.arriving[0, site, time + drives[here][site]] - site_multipliers[site], site))
            value, site = max(choices)
            values.append(value)
            if site == HOME:
                return values[0], path
            arrive = time + drives[here][site]
            onward = self.leaving[site, arrive + data.multiple :: data.multiple]
            steps = 1 + int(np.argmax(self.visit_bounds[site, arrive, 1 : len(onward) + 1] + onward))
            path.append((site, steps))
            here, time = site, arrive + steps * data.multiple

    def _chances(self, path: list[Stop], rewards: Floats) -> Floats:
        """The probability of accepting each request, summed over the path's visits under their best policies."""
        data, space = self.data, self.costing.space
        chances, visits = np.zeros(len(data.requests)), self.costing.visits([path])
        if data.direct:
            visits["onward"], visits["due"] = ANYWHERE, data.horizon
        for visit in visits:
            self.policy[:] = False
            best_policy(data, visit, 0, visit["arrive"], rewards, self.policy, space.values)
            taken = np.flatnonzero(self.policy.any(axis=(1, 2)))
            accept_requests(data, visit, taken, self.policy, space.mass, chances)
            space.mass[:] = 0.0
        return chances
