"""What a user's rule adds to the verdict on a plan. It always runs as Python here, whatever the search ran."""

from dataclasses import replace
from itertools import zip_longest

from .report import Report, Timetable, Violation
from .user_rule import Rule, walk

EXTRA_COST = "extra cost"


def under_rule(report: Report, rule: Rule) -> Report:
    """A route that the rule refuses is charged what it had run up until then."""
    timetables, violations, total = [], list(report.violations), 0.0
    for day in report.timetables:
        entries = _entries_for_rule(day)
        costs, refused, state = walk(rule, entries)
        if refused:
            violations.append(_refusal(rule, day.route, [0, *entries[: len(costs) + 1]], state))
        visits = tuple(
            visit if cost is None else replace(visit, figures=visit.figures | {EXTRA_COST: cost})
            for visit, cost in zip_longest(day.visits, costs[: len(day.visits)])
        )
        timetables.append(replace(day, visits=visits, figures=day.figures | {EXTRA_COST: sum(costs, 0.0)}))
        total += sum(costs)
    return replace(
        report,
        value=None if report.value is None else report.value + total,
        violations=tuple(violations),
        timetables=tuple(timetables),
        figures=report.figures | {EXTRA_COST: total},
    )


def _entries_for_rule(day: Timetable) -> list[int]:
    """The route and its end or, if it repeats a customer, the part before that: a rule need not expect repeats."""
    customers = [visit.figures.get("customer", visit.stop) for visit in day.visits[:-1]]
    first_repeat = next((place for place, customer in enumerate(customers) if customer in customers[:place]), None)
    return [*day.stops, 0] if first_repeat is None else day.stops[:first_repeat]


def _refusal(rule: Rule, route: int, path: list[int], state: object) -> Violation:
    tail, head = path[-2:]
    where = f"stop {head}" if head else "the end of the route"
    after = f"after stop {tail}" if tail else "as the first stop"
    message = f"route {route}: the rule {rule.name} refuses {where} {after}, in the state {state!r:.80}"
    return Violation("rule", message, route, head)
