"""Shows minutes after midnight as clock times, where an instance came with those."""

import math
import re
from dataclasses import replace

from ..instances.base import Instance
from .report import Report

_MOMENT = re.compile(r"((?:reached|back|ends|closes|horizon) (?:at|by)|: earliest) ([0-9]++(?:\.[0-9]++)?+)(?!e[-+])")
_DELAY = re.compile(r"\b(which is [-+.0-9e]+) after\b")


def clock_time(minutes: float | None, *, seconds: bool = False) -> str:
    """`08:30`, or `01:15+1` on the next day. A dash if there is no such time."""
    if minutes is None or not math.isfinite(minutes):
        return "-"
    whole, rest = divmod(round(minutes * 60), 60) if seconds else (math.floor(minutes + 0.5), 0)
    days, whole = (0, whole) if whole == 24 * 60 and not rest else divmod(whole, 24 * 60)
    return f"{whole // 60:02}:{whole % 60:02}" + f":{rest:02}" * bool(rest) + f"{days:+}" * bool(days)


def in_clock_times(message: str) -> str:
    message = _MOMENT.sub(lambda found: f"{found[1]} {clock_time(float(found[2]), seconds=True)}", message)
    return _DELAY.sub(r"\1 min after", message)


def with_clock(instance: Instance, report: Report) -> Report:
    return replace(report.reworded(in_clock_times), clock=True) if instance.network.clock else report
