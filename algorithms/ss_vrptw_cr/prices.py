"""Tunes the prices of requests and the tolls of sites, by subgradient steps on the bound of the whole instance.

    accepted ≤ Σ price·probability + Σ tolls + vehicles × (the best path's visit bounds less its tolls)

Any prices and tolls that are not negative give a valid bound, so tuning affects only its strength.
"""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats
from ...instances.ss_vrptw_cr import START
from ..engines.search import Search
from .acceptance import accept_requests
from .completion import complete_routes
from .day import ANYWHERE, Day
from .valuer import HOME, Stop, Valuer
from .visit_bound import best_policy, bound_visits

MOST_VISITS = 40_000_000
MOST_DECISIONS = 200_000_000
MOST_ROUNDS = 300
FIRST_STEP, LAST_STEP = 0.4, 0.03
MEMORY = 0.7  # the share of a direction that is kept; the paths of single steps swing between extremes
TIME_SHARE = 0.7


class Prices(NamedTuple):
    rewards: Floats  # by request: 1 − price
    refunds: Floats  # by request: Σ price·probability from that request on, and a last entry of 0
    tolls: Floats  # by site
    gains: Floats  # the visit bounds under these rewards, by site, arrival and waiting steps


def unreachable_requests(day: Day) -> float:
    """The expected number of requests that suit no visit at all, which every plan rejects."""
    suited = (day.trips["last_arrival"] >= START) & (day.trips["first_leave"] <= day.horizon)
    hopeless = ~suited.any(axis=1) | (day.requests["demand"] > day.capacity) | (day.fleet == 0)
    return float(day.requests["probability"][hopeless].sum())


def price_rounds(day: Day) -> int:
    """Tuning pays in proportion to the number of plans, which grows with the sites and the possible waits."""
    return min(MOST_ROUNDS, 1 + len(day.sites) ** 2 * (day.horizon // day.multiple) // 10)


def tune_prices(valuer: Valuer, search: Search, rounds: int) -> Prices | None:
    """The best prices found, having raised the search's bound. None, with a reason, if the day is too finely cut."""
    day = valuer.day
    search.raise_bound(unreachable_requests(day))
    if search.closed:
        return None
    longest_window = int((day.requests["closes"] - day.requests["reveal"]).max(initial=0)) + 1
    visits = (len(day.sites), day.horizon + 1, day.horizon // day.multiple + 1)
    decisions = (len(day.requests), len(day.places), longest_window)
    if np.prod(visits) > MOST_VISITS or np.prod(decisions) > MOST_DECISIONS:
        search.reason = "there are too many possible visits for a proof: raise wait_multiple, or use the option scale"
        return None

    relaxation = _Relaxation(valuer, search, visits, decisions)
    # Prices and tolls move as one vector. A request's slack is relative to its probability, so that steps suit all.
    multipliers = np.zeros(len(day.requests) + len(day.sites))
    ceilings = np.concatenate([np.ones(len(day.requests)), np.full(len(day.sites), np.inf)])
    best, least, direction = multipliers, np.inf, np.zeros_like(multipliers)
    began, allowed = search.limits.seconds, max(1e-9, TIME_SHARE * search.limits.seconds_left)
    for done in range(1, rounds + 1):
        accepted, excess = relaxation.solve(multipliers)
        if accepted < least:
            best, least = multipliers, accepted
            search.raise_bound(valuer.requests - accepted)
        search.statistics["price rounds"] += 1
        search.note("prices", bound=valuer.requests - accepted)
        progress = max(done / rounds, (search.limits.seconds - began) / allowed)
        if search.closed or progress >= 1:
            break
        step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress
        direction = MEMORY * direction + (1 - MEMORY) * excess
        multipliers = np.clip(multipliers + step * direction, 0.0, ceilings)
    return None if search.closed else relaxation.prices(best)


class _Relaxation:
    """Every vehicle takes the best path, as if the others were not there."""

    def __init__(self, valuer: Valuer, search: Search, visits: tuple[int, ...], decisions: tuple[int, ...]) -> None:
        self.valuer, self.day, self.search = valuer, valuer.day, search
        self.gains = np.zeros(visits)
        self.policy = np.zeros(decisions, np.bool_)
        self.arriving, self.leaving = np.empty((1, *visits[:2])), np.empty(visits[:2])
        self.probabilities = self.day.requests["probability"]

    def prices(self, multipliers: Floats) -> Prices:
        day, work = self.day, self.valuer.work
        prices, tolls = multipliers[: len(day.requests)], multipliers[len(day.requests) :]
        bound_visits(day, 1 - prices, work.no_policy, work.values, self.gains, self.search.halt)
        self.search.checkpoint(self.leaving.size * len(day.requests) * len(day.places) / 300)
        refunds = np.append(np.cumsum((prices * self.probabilities)[::-1])[::-1], 0.0)
        return Prices(1 - prices, refunds, tolls, self.gains)

    def solve(self, multipliers: Floats) -> tuple[float, Floats]:
        """The bound on accepted requests, and how far the paths overuse each request and site."""
        day, prices = self.day, self.prices(multipliers)
        no_bits = np.zeros(len(day.sites), np.int64)
        complete_routes(day, self.gains, prices.tolls, no_bits, self.arriving, self.leaving, self.search.halt)
        self.search.checkpoint(self.gains.size / 500)
        value, path = self._best_path(prices.tolls)
        entries = np.bincount([site for site, _ in path], minlength=len(day.sites))
        use = np.concatenate([self._chances(path, prices.rewards) / self.probabilities, entries])
        return float(prices.refunds[0] + prices.tolls.sum() + day.fleet * value), day.fleet * use - 1

    def _best_path(self, tolls: Floats) -> tuple[float, list[Stop]]:
        day, drives = self.day, self.valuer.drives
        here, time = HOME, START
        path: list[Stop] = []
        values = []
        while True:
            choices = [(0.0, HOME)] if here == HOME or time + drives[here][HOME] <= day.horizon else []
            for site in range(len(day.sites)):
                if site != here and time + drives[here][site] <= day.horizon:
                    choices.append((self.arriving[0, site, time + drives[here][site]] - tolls[site], site))
            value, site = max(choices)
            values.append(value)
            if site == HOME:
                return values[0], path
            arrive = time + drives[here][site]
            onward = self.leaving[site, arrive + day.multiple :: day.multiple]
            steps = 1 + int(np.argmax(self.gains[site, arrive, 1 : len(onward) + 1] + onward))
            path.append((site, steps))
            here, time = site, arrive + steps * day.multiple

    def _chances(self, path: list[Stop], rewards: Floats) -> Floats:
        """The probability of accepting each request, summed over the path's visits under their best policies."""
        day, work = self.day, self.valuer.work
        chances, visits = np.zeros(len(day.requests)), self.valuer.visits([path])
        if day.direct:
            visits["onward"], visits["due"] = ANYWHERE, day.horizon
        for visit in visits:
            self.policy[:] = False
            best_policy(day, visit, 0, visit["arrive"], rewards, self.policy, work.values)
            taken = np.flatnonzero(self.policy.any(axis=(1, 2)))
            accept_requests(day, visit, taken, self.policy, work.mass, chances)
            work.mass[:] = 0.0
        return chances
