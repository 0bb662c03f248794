"""Sampaio, Kinable, Veelenturf and Van Woensel (2019), on the first 20 files of Reyes et al.

Limits here are millions of steps of work, each of a second or a few, so that every run gives the same figures.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import routeproof as rp
from harness import table
from routeproof.algorithms.result import unless_interrupted
from routeproof.models.stochastic_vrprdl import recourse
from routeproof.models.stochastic_vrprdl.day import Day, Trip
from routeproof.models.stochastic_vrprdl.scenarios import scenarios_of
from routeproof.studies.saa.sampling import at_mean_times, daily_costs, sampled

from . import Session, published
from .solving import solved

Routes = list[list[int]]

RULES = {"R0": "none", "R1": "skip-next", "R2": "skip-best", "R3": "reschedule-next", "R4": "reschedule-best"}
STARTS_FROM = {"R1": "R0", "R2": "R1", "R3": "R1", "R4": "R2"}
STATED = 0.35  # the paper's congestion
FITTED = 0.42  # the congestion that loses as many stops as its Table 2, with the planned times left as they are
LIMIT = 60
SCENARIOS = 100
DAYS = 1000
SAMPLES = 3  # for each cell of Table 4
PLAIN_DAYS = 200  # for rules played in plain Python
DETOURS = 5  # nearly shortest plans for each file


@dataclass(frozen=True)
class Case:
    """A file under one rule and one distribution of delays."""

    session: Session
    file: int
    rule: str = "R0"
    congestion: float = STATED
    cv2: float = 0.25

    @property
    def key(self) -> list[object]:
        return ["sampaio", self.file, self.rule, self.congestion, self.cv2]

    @property
    def instance(self) -> Any:
        delays = {"congestion": self.congestion, "cv2": self.cv2}
        return _read(self.session, self.file).replace(recourse=RULES[self.rule], disruption=delays)

    def baseline(self) -> Any:
        """The shortest plan under the file's own times."""
        instance = _read(self.session, self.file)
        key = ["sampaio", self.file, "baseline"]
        return solved(self.session, key, LIMIT, lambda limit: rp.solve(at_mean_times(instance), work_limit=1e6 * limit))

    def plan(self, scenarios: int = SCENARIOS, seed: int = 0) -> Any:
        """The best plan for one sample, with no more vehicles than the baseline."""

        def solve(limit: float) -> rp.Result:
            baseline, usual = self.baseline(), Case(self.session, self.file, self.rule)
            simpler = usual if self != usual else replace(self, rule=STARTS_FROM.get(self.rule, self.rule))
            start = baseline if simpler == self else simpler.plan(scenarios, seed)
            sample = sampled(self.instance.replace(vehicles=baseline["vehicles"]), scenarios, seed)
            return rp.solve(sample, start=start["routes"], work_limit=1e6 * limit)

        return solved(self.session, [*self.key, scenarios, seed], LIMIT, solve)

    def costs(self, plans: Sequence[Routes], seed: int = 0) -> Any:
        """Mean costs on days that no solve has seen. Under one seed, all plans and rules meet the same days."""

        def play() -> list[float]:
            days = daily_costs(self.instance, [rp.Plan(routes=each) for each in plans], count, _days_of(seed))
            return [float(each.mean()) for each in days]

        count = 100 if self.session.small else DAYS
        return self.session.recall([*self.key, count, seed, plans], play)


@cache
def _read(session: Session, file: int) -> Any:
    if session.small:
        return rp.generate("stochastic-vrprdl", 5, file)
    return rp.read(session.file(f"vrprdl/instance_{file}-triangle.txt"), problem="stochastic-vrprdl")


def _days_of(seed: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(1,)))


def _files(session: Session) -> list[int]:
    if files := [0] if session.small else session.chosen(range(20)):
        return files
    raise SystemExit("--only leaves none of Sampaio's files, which are named 0 to 19")


class Means(NamedTuple):
    proven: str
    costs: list[float]  # by file
    value: float  # of the stochastic solution, in per cent


def means(cases: Sequence[Case]) -> Means:
    plans = [case.plan() for case in cases]
    costs = [case.costs([case.baseline()["routes"], plan["routes"]]) for case, plan in zip(cases, plans, strict=True)]
    proven = f"{sum(plan['status'] == 'optimal' for plan in plans)} of {len(plans)}"
    return Means(proven, [ours for _, ours in costs], fmean(_saving(*pair) for pair in costs))


def _saving(before: float, after: float) -> float:
    return 100 * (before - after) / before


def availability(case: Case) -> list[float]:
    """The columns of Table 2. Like the paper, they count the start and the end depot as customers who never leave."""
    instance, rng = case.instance, _days_of(0)
    hours = [sum(stop.window[1] - stop.window[0] for stop in each.itinerary) for each in instance.customers]
    shares = [100 * each / instance.horizon for each in hours]
    roaming = [share for share, each in zip(shares, instance.customers, strict=True) if len(each.itinerary) > 1]
    closes = np.array([window[1] for window in instance.windows.values()])[:, None]
    batches = (scenarios_of(instance, (instance.random_day(rng) for _ in range(50)), 50) for _ in range(DAYS // 50))
    lengths = closes - np.hstack([batch.opens[1:] for batch in batches])
    delayed = 100 * np.maximum(lengths, 0).sum(axis=0).mean() / instance.horizon
    planned = [len(closes) + 2, fmean([*shares, 100, 100]), fmean(roaming), min(roaming), max(roaming)]
    return [*planned, (lengths < 0).sum(axis=0).mean(), (delayed + 200) / (len(shares) + 2)]


def stops(session: Session) -> None:
    """Table 2: how long customers are available, and the stops that delays take away"""
    paper = published("sampaio_table_2")
    columns = list(paper[0])[2:]

    def rows() -> Iterator[list[object]]:
        for congestion in STATED, FITTED:
            pairs = []
            for file in _files(session):
                case = Case(session, file, congestion=congestion)
                ours = session.recall([*case.key, "availability", DAYS], partial(availability, case))
                pairs.append([ours, [paper[file][column] for column in columns]])
                yield [congestion, file, *map("{:.1f} ({:.1f})".format, *pairs[-1])]
            yield [congestion, "mean", *map("{:.1f} ({:.1f})".format, *np.mean(pairs, axis=0))]

    table("Sampaio et al., Table 2, with the paper's figures in brackets", ["congestion", "file", *columns], rows())


def value(session: Session) -> None:
    """The value of the stochastic solution, and each rule's saving over R1"""

    def rows() -> Iterator[list[object]]:
        skipping = means([Case(session, file, "R1") for file in _files(session)])
        for paper in published("sampaio_rules"):
            ours = means([Case(session, file, paper["rule"]) for file in _files(session)])
            saving = fmean(map(_saving, skipping.costs, ours.costs))
            shares = [f"{ours.value:.1f}", paper["value"], f"{saving:.1f}", paper["saving"]]
            yield [paper["rule"], ours.proven, round(fmean(ours.costs)), *shares]

    columns = ["rule", "proven", "cost", "value %", "paper's value", "saving over R1 %", "paper's saving"]
    table("Sampaio et al., sections 5.3 and 5.4", columns, rows())


def variance(session: Session) -> None:
    """Table 3: R3 under small and large variance"""

    def rows() -> Iterator[list[object]]:
        for congestion in STATED, FITTED:
            for paper in published("sampaio_table_3"):
                ours = means([Case(session, file, "R3", congestion, paper["cv2"]) for file in _files(session)])
                figures = [round(fmean(ours.costs)), paper["cost"], f"{ours.value:.1f}", paper["value"]]
                yield [congestion, paper["cv2"], ours.proven, *figures]

    columns = ["congestion", "cv2", "proven", "cost", "paper's cost", "value %", "paper's value"]
    table("Sampaio et al., Table 3", columns, rows())


def samples(session: Session) -> None:
    """Table 4: the cost under R0 by the size of the samples"""
    paper = published("sampaio_table_4")
    sizes = [row["scenarios"] for row in paper]

    def best_by_size(case: Case) -> tuple[list[float], int]:
        """One set of days chooses the best plan of each size, and another values it."""
        plans = [case.plan(size, seed) for size in sizes for seed in range(SAMPLES)]
        routes = [plan["routes"] for plan in plans]
        chosen = np.reshape(case.costs(routes, seed=1), (-1, SAMPLES)).argmin(axis=1)
        best = [routes[SAMPLES * place + sample] for place, sample in enumerate(chosen)]
        return case.costs(best), sum(plan["status"] == "optimal" for plan in plans)

    def rows() -> Iterator[list[object]]:
        groups: dict[int, list[int]] = {}
        for file in _files(session):
            groups.setdefault(len(_read(session, file).customers), []).append(file)
        for count, files in groups.items():
            for congestion in STATED, FITTED:
                costs, proven = zip(
                    *(best_by_size(Case(session, file, "R0", congestion)) for file in files), strict=True
                )
                solves = f"{sum(proven)} of {len(files) * len(sizes) * SAMPLES}"
                yield [count, congestion, solves, *map(round, np.mean(costs, axis=0))]
            yield [count, "paper", None, *(row.get(str(count)) for row in paper)]

    columns = ["customers", "congestion", "proven", *(f"N = {size}" for size in sizes)]
    table(f"Sampaio et al., Table 4: the best of {SAMPLES} samples of N scenarios", columns, rows())


def nearly_shortest(case: Case) -> list[tuple[Routes, float]]:
    """Stand-ins for a heuristic's baseline, with their lengths: optimal once each distance is moved by up to 30 %."""
    exact, rng, found = at_mean_times(case.instance), np.random.default_rng(0), []
    for _ in range(DETOURS):
        distances = exact.network.distances * rng.uniform(0.7, 1.3, exact.network.distances.shape)
        blurred = exact.replace(network={"distance": distances, "travel_time": exact.network.times})
        routes = unless_interrupted(rp.solve(blurred)).routes
        found.append((routes, rp.check(exact, routes).objective))
    return found


def baselines(session: Session) -> None:
    """How the value under R0 depends on the congestion, and on which short plan is the baseline"""

    def figures(file: int, congestion: float) -> list[float]:
        usual, case = Case(session, file), Case(session, file, congestion=congestion)
        others = session.recall([*usual.key, "detours", DETOURS], lambda: nearly_shortest(usual))
        (plans, lengths), shortest = zip(*others, strict=True), case.baseline()
        ours, *costs = case.costs([case.plan()["routes"], shortest["routes"], *plans])
        exact, *values = (_saving(cost, ours) for cost in costs)
        return [exact, -_saving(shortest["objective"], fmean(lengths)), fmean(values), min(values), max(values)]

    def row(congestion: float) -> list[object]:
        by_file = [figures(file, congestion) for file in _files(session)]
        return [congestion, *(f"{mean:.1f}" for mean in np.mean(by_file, axis=0))]

    columns = [
        "value % over the shortest",
        "others longer by %",
        "value % over them",
        "their cheapest",
        "their dearest",
    ]
    title = f"Sampaio et al., R0: the shortest baseline, and {DETOURS} others for each file"
    table(title, ["congestion", *columns], map(row, (STATED, FITTED)))


def reschedule_with_care(day: Day, route: Sequence[int]) -> Trip:
    """Another reading of R3, which moves a customer only where that loses no more of the later stops than skipping."""

    def kept(trip: Trip, later: Sequence[int]) -> int:
        served = len(trip.served)
        for stop in later:
            trip = day.visit(trip, stop) or trip
        return len(trip.served) - served

    trip = Trip()
    for place, stop in enumerate(route, start=1):
        later = route[place:]
        if (after := day.visit(trip, stop)) is None:
            moved = filter(None, (day.visit(trip, other) for other in day.alternatives(stop)))
            harmless = [each for each in moved if kept(each, later) >= kept(trip, later)]
            detours = [day.time(trip.here, each.here) + day.time(each.here, [*later, 0][0]) for each in harmless]
            after = harmless[np.argmin(detours)] if harmless else trip
        trip = after
    return trip


def rescheduling(session: Session) -> None:
    """The recourse cost of the baseline under each rule, and under another reading of R3"""
    rules = {name: recourse.RULES[rule] for name, rule in RULES.items()} | {"R3 with care": reschedule_with_care}

    def costs(case: Case) -> list[float]:
        instance, routes, rng = case.instance, case.baseline()["routes"], _days_of(0)
        days = (Day(instance, instance.random_day(rng)) for _ in range(PLAIN_DAYS))
        played = [
            [sum(day.outcome(route, rule(day, route)).cost for route in routes) for rule in rules.values()]
            for day in days
        ]
        return [float(mean) for mean in np.mean(played, axis=0)]

    cases = [Case(session, file) for file in _files(session)]
    by_file = [session.recall([*case.key, *rules, PLAIN_DAYS], partial(costs, case)) for case in cases]
    row = [round(mean) for mean in np.mean(by_file, axis=0)]
    table("Sampaio et al., section 5.3: the baseline's mean recourse cost", list(rules), [row])


STUDIES = {f"sampaio-{study.__name__}": study for study in (stops, value, variance, samples, baselines, rescheduling)}
