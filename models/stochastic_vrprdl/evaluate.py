"""The value of a plan: its distance, plus the mean cost of playing each route through each scenario."""

from collections import Counter
from dataclasses import dataclass, field, replace

from ...instances.plan import Plan
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ..report import Report, Timetable
from ..vrprdl.evaluate import evaluate as evaluate_first_stage
from .day import Day, Outcome
from .recourse import play


@dataclass
class _Totals:
    """One route's outcomes, added up over the scenarios."""

    penalties: float = 0.0
    overtime: float = 0.0
    travel_change: float = 0.0
    cost: float = 0.0
    paid: float = 0.0
    missed: Counter[int] = field(default_factory=Counter)
    served: Counter[int] = field(default_factory=Counter)

    def add(self, outcome: Outcome) -> None:
        self.penalties += outcome.penalties
        self.overtime += outcome.overtime
        self.travel_change += outcome.travel_change
        self.cost += outcome.cost
        self.paid += outcome.paid
        self.missed.update(outcome.missed)
        self.served.update(outcome.served)


def evaluate(instance: StochasticVRPRDL, plan: Plan) -> Report:
    first_stage = evaluate_first_stage(instance, plan)
    if any(violation.kind == "repeated" for violation in first_stage.violations):
        return replace(first_stage, value=None)  # the rules do not say what to do with a customer planned twice
    routes = [timetable.stops for timetable in first_stage.timetables]
    totals = [_Totals() for _ in routes]
    for times in instance.each_scenario():
        day = Day(instance, times)
        for route, total in zip(routes, totals, strict=True):
            total.add(play(day, route))
    timetables = tuple(_with_means(instance, *pair) for pair in zip(first_stage.timetables, totals, strict=True))
    distance = first_stage.value or 0.0
    recourse = sum(total.cost for total in totals) / instance.scenario_count
    figures = {"distance": distance, "expected recourse": recourse}
    value = sum(total.paid for total in totals) / instance.scenario_count + (0 if instance.charges_travel else distance)
    return replace(first_stage, value=value, timetables=timetables, figures=figures)


def _with_means(instance: StochasticVRPRDL, timetable: Timetable, totals: _Totals) -> Timetable:
    count, visits = instance.scenario_count, []
    for visit in timetable.visits[:-1]:
        missed = totals.missed[instance.customer_of[visit.stop]]
        chances = {"miss chance": missed / count}
        if instance.recourse in ("reschedule-next", "reschedule-best", "optimal"):
            chances["elsewhere chance"] = (count - missed - totals.served[visit.stop]) / count
        visits.append(replace(visit, figures=visit.figures | chances))
    means = {"expected penalties": totals.penalties / count, "expected overtime": totals.overtime / count}
    if instance.charges_travel:
        means["expected travel change"] = totals.travel_change / count
    means["expected recourse"] = totals.cost / count
    return replace(timetable, visits=(*visits, timetable.visits[-1]), figures=timetable.figures | means)
