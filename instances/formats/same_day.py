"""Voccia's request streams: a heading, the depot, then `number x y time` for each request, with or without a window.

A stream without windows serves both the `deadline` and the `fixed` type, and runs on past the cut-off. A stream gives
neither a fleet nor rates, so these are the thesis's: three vehicles, and 0.2 requests a minute over all locations.
"""

from collections.abc import Sequence
from itertools import pairwise

from ..generators.same_day import PAPER_RATE, PAPER_VEHICLES, city
from ..limits import require_within_limits
from ..record import Fields
from ..same_day import HOUR
from .nodes import Node, require_numbered_in_order
from .reading import Reading
from .text import Line

HEADING = ["req", "x_coor", "y_coor", "arr"]
CUTOFF = 8 * HOUR
OVERALL_RATE = 100 * PAPER_RATE


def recognises(lines: Sequence[Line]) -> bool:
    return [word.lower() for word in lines[0].words] in (HEADING, [*HEADING, "e", "l"])


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    head, body = lines[0], lines[1:]
    if len(body) < 2:
        raise head.error("expected the depot and at least one request below this heading")
    depot, *rows = [line.numbers(len(head.words)) for line in body]
    require_numbered_in_order([row[0] for row in (depot, *rows)], [Node(f"line {line.number}") for line in body])
    _require_sound(body[1:], rows)
    # Sorted, so that a location's number says nothing of when its requests come.
    points = sorted({(row[1], row[2]) for row in rows})
    require_within_limits({"network": {"coordinates": [depot[1:3], *points]}})
    network = city([depot[1:3], *points])
    location_at = {point: location for location, point in enumerate(points, start=1)}
    cutoff = reading.overrides.get("arrivals.cutoff")
    cutoff = cutoff if isinstance(cutoff, int | float) else CUTOFF
    drawn = "hourly" if all(row[4] % HOUR == 0 for row in rows if row[4:]) else "random"
    return {
        "problem": "same-day",
        "name": reading.name,
        "network": {"coordinates": network.coordinates, "travel_time": network.travel_time},
        "vehicles": PAPER_VEHICLES,
        "horizon": depot[5] if depot[4:] else None,
        "arrivals": {
            "rates": [0.0] + [OVERALL_RATE / len(points)] * len(points),
            "windows": drawn if depot[4:] else "deadline",
        },
        "requests": [
            {"location": location_at[row[1], row[2]], "release": row[3], "window": row[4:] or None}
            for row in rows
            if row[3] <= cutoff
        ],
    }


def _require_sound(lines: Sequence[Line], rows: Sequence[list[float]]) -> None:
    for line, row, (before, time) in zip(lines, rows, pairwise([0.0, *(row[3] for row in rows)]), strict=True):
        if time < before:
            raise line.error(f"the request at time {time:g} follows time {before:g}; list requests in time order")
        if row[4:] and not 0 <= row[4] <= row[5]:
            raise line.error(f"the window from {row[4]:g} to {row[5]:g} must open at 0 or later, and before it closes")
