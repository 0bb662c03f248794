"""The value of a robust plan: its nominal distance, if every route survives its worst case."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...instances.plan import Plan
from ...instances.robust_vrptw import RobustVRPTW
from ..report import Report, Violation
from ..rules import load_violations, time_violations
from ..vrptw.evaluate import evaluate as evaluate_nominal


class WorstStart(NamedTuple):
    """The latest start at a stop, and the arcs (as pairs of customer numbers) whose delays bring it about."""

    time: float
    delayed: tuple[tuple[int, int], ...]


def worst_starts(instance: RobustVRPTW, stops: Sequence[int]) -> list[WorstStart]:
    """The worst case at each stop and then at the return, under the whole route's budget."""
    by_budget = [WorstStart(0.0, ())] * (instance.time_budget(len(stops)) + 1)
    worst, previous, service = [], 0, 0.0
    for stop in [*stops, 0]:
        arc = instance.locations[previous], instance.locations[stop]
        nominal, delay = float(instance.network.times[arc]), float(instance.time_deviations[arc])
        opens = instance.customers[stop - 1].window[0] if stop else 0.0
        before, by_budget = by_budget, []
        for budget, (time, delayed) in enumerate(before):
            cases = [WorstStart(opens, ()), WorstStart(time + service + nominal, delayed)]
            if budget > 0:
                time, delayed = before[budget - 1]
                cases.append(WorstStart(time + service + nominal + delay, (*delayed, (previous, stop))))
            by_budget.append(max(cases, key=lambda case: case.time))
        worst.append(by_budget[-1])
        previous, service = stop, instance.customers[stop - 1].service if stop else 0.0
    return worst


def worst_load(instance: RobustVRPTW, stops: Sequence[int]) -> tuple[float, list[int]]:
    """The greatest load, and the customers whose demands rise: those with the largest deviations."""
    rises = instance.demand_deviations
    raised = sorted(stops, key=lambda stop: -rises[stop])[: instance.demand_budget(len(stops))]
    nominal = sum(instance.customers[stop - 1].demand for stop in stops)
    return nominal + sum(float(rises[stop]) for stop in raised), [stop for stop in raised if rises[stop] > 0]


def evaluate(instance: RobustVRPTW, plan: Plan) -> Report:
    nominal = evaluate_nominal(instance, plan)
    violations = [found for found in nominal.violations if found.kind not in ("window", "horizon", "capacity")]
    timetables = []
    for timetable in nominal.timetables:
        stops = timetable.stops
        visits = []
        for visit, (start, delayed) in zip(timetable.visits, worst_starts(instance, stops), strict=True):
            closes = visit.window[1] if visit.window else instance.latest_return
            visits.append(replace(visit, figures={"worst start": start, "worst slack": closes - start}))
            arcs = ", ".join(f"{tail}->{head}" for tail, head in delayed)
            for found in time_violations(timetable.route, visit.stop, start, closes):
                violations.append(_under(found, f"delays on {arcs}", "delayed_arcs", [list(arc) for arc in delayed]))
        load, raised = worst_load(instance, stops)
        for found in load_violations(timetable.route, load, instance.load_limit):
            names = ", ".join(map(str, raised))
            violations.append(_under(found, f"raised demands at customers {names}", "raised_demands", raised))
        slack = min(visit.figures["worst slack"] for visit in visits)
        figures = timetable.figures | {"worst load": load, "worst slack": slack}
        timetables.append(replace(timetable, visits=tuple(visits), figures=figures))
    return replace(nominal, violations=tuple(violations), timetables=tuple(timetables))


def _under(violation: Violation, words: str, key: str, rises: Sequence[object]) -> Violation:
    """The violation with the scenario that causes it."""
    cause = f"with {words}" if rises else "even with no deviation"
    return replace(violation, message=f"{violation.message}, {cause}", scenario={key: list(rises)})
