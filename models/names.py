"""Puts customers' names into a report. A search has no use for them, so the evaluators leave them out."""

import re
from dataclasses import replace

from ..instances.base import Instance
from .report import Report


def with_names(instance: Instance, report: Report) -> Report:
    customers = enumerate(getattr(instance, "customers", ()), start=1)
    names = {number: name for number, customer in customers if (name := getattr(customer, "name", None))}
    if not names:
        return report
    customer_of = getattr(instance, "customer_of", None)  # where a plan's entries are locations

    def name_at(stop: int) -> str | None:
        return names.get(stop if customer_of is None else customer_of.get(stop, 0))

    def named(mention: re.Match[str]) -> str:
        name = names.get(int(mention[2])) if mention[1] == "customer" else customer_of and name_at(int(mention[2]))
        return f"{mention[0]} ({name})" if name else mention[0]

    mentions = re.compile(r"(?<!no )\b(customer|location) ([0-9]+)\b")
    report = report.reworded(lambda message: mentions.sub(named, message))
    timetables = [
        replace(day, visits=tuple(replace(visit, name=name_at(visit.stop)) for visit in day.visits))
        for day in report.timetables
    ]
    return replace(report, timetables=tuple(timetables))
