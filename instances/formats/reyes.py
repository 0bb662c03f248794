"""The roaming-delivery files of Reyes, Savelsbergh and Toriello (2017).

Four sections: the sizes, horizon and capacity; a schedule per customer; coordinates; and travel times by pair.
The first and the last customer are the depot. The files hold no distance: the published costs use the shortest-path
closure of the rounded Euclidean distance.
"""

import re
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from .. import limits
from ..errors import InputError
from ..fields import LARGEST, Floats
from ..network import Rounding, euclidean, shortest_paths
from ..record import Fields
from ..stochastic_vrprdl import Disruption
from .overrides import with_overrides
from .reading import Reading
from .text import Line, quoted

_SECTIONS = ("general parameters", "customer schedules", "location coordinates", "travel time matrix")
_STOP = re.compile(r"([^\s\[\]]+) ?\[ ?([^\s,\[\]]+) ?, ?([^\s,\[\]]+) ?\] ?")
_PAIR = re.compile(r"\(\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*\)\s*(\S+)")


def recognises(lines: Sequence[Line]) -> bool:
    return lines[0].text.lower() == _SECTIONS[0]


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    general, schedules, places, pairs = _sections(lines)
    if len(general) > 1:
        raise general[1].error("expected the heading 'Customer schedules'")
    count, size, horizon, capacity = general[0].numbers(4)
    count, size = general[0].whole(count, "the number of customers"), general[0].whole(size, "the number of locations")
    limits.require_at_most(size, limits.LOCATIONS, "locations")
    if len(schedules) != count + 2:
        raise general[0].error(f"{count} customers and two depots need {count + 2} schedules, not {len(schedules)}")
    if len(places) != size or size < 2:
        raise general[0].error(f"states {size} locations, two of them the depot, but {len(places)} have coordinates")
    first, *customers, last = [_customer(line, number) for number, line in enumerate(schedules)]
    for line, depot, location in ((schedules[0], first, 0), (schedules[-1], last, size - 1)):
        if [stop["location"] for stop in depot["itinerary"]] != [location]:
            raise line.error(f"must be the depot, with location {location} as its only stop")
    coordinates = _coordinates(places)[:-1]
    rounding = cast(Rounding, reading.rounding or "round")
    network = {
        "coordinates": coordinates,
        "rounding": rounding,
        "travel_time": _times(pairs, size)[:-1, :-1],
        "distance": shortest_paths(euclidean(coordinates, rounding)),
    }
    fields = {"name": reading.name, "network": network, "horizon": horizon, "capacity": capacity}
    fields |= {"problem": "vrprdl", "customers": customers}
    return _stochastic(fields, reading) if reading.problem == "stochastic-vrprdl" else fields


def _stochastic(fields: Fields, reading: Reading) -> Fields:
    """The file's times are the means, at whatever congestion the caller sets."""
    asked = {path: value for path, value in reading.overrides.items() if path.partition(".")[0] == "disruption"}
    disruption = with_overrides({"disruption": {}}, asked)["disruption"]
    congestion = disruption.get("congestion") if isinstance(disruption, dict) else None
    if not isinstance(congestion, int | float) or not 0 <= congestion <= LARGEST:
        congestion = Disruption().congestion  # a bad value is refused when the instance is validated
    network = fields["network"] | {"travel_time": fields["network"]["travel_time"] / (1 + congestion)}
    return fields | {"problem": "stochastic-vrprdl", "network": network, "disruption": Disruption().to_dict()}


def _sections(lines: Sequence[Line]) -> list[list[Line]]:
    sections: list[list[Line]] = []
    for line in lines:
        if len(sections) < len(_SECTIONS) and line.text.lower() == _SECTIONS[len(sections)]:
            sections.append([])
        else:
            sections[-1].append(line)
    for index, name in enumerate(_SECTIONS):
        if index >= len(sections) or not sections[index]:
            raise InputError(f"the section {name.capitalize()!r} is missing or empty")
    return sections


def _customer(line: Line, number: int) -> dict[str, Any]:
    words = line.text.split()
    if len(words) < 3 or line.value(words[0]) != number:
        raise line.error(f"expected the schedule of customer {number}: its number, its demand and its stops")
    text, position, itinerary = " ".join(words[2:]), 0, []
    while position < len(text):
        if not (stop := _STOP.match(text, position)):
            raise line.error(f"expected a stop such as 3 [10,45], found {quoted(text[position:])}")
        location, opens, closes = map(line.value, stop.groups())
        itinerary.append({"location": line.whole(location, "a location"), "window": [opens, closes]})
        position = stop.end()
    return {"demand": line.value(words[1]), "itinerary": itinerary}


def _coordinates(lines: Sequence[Line]) -> Floats:
    rows = np.array([line.numbers(3) for line in lines])
    for number, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if row[0] != number:
            raise line.error(f"expected location {number}, found {row[0]:g}")
        if np.abs(row).max() > LARGEST:
            raise line.error(f"a coordinate must not exceed {LARGEST:g}")
    return rows[:, 1:]


def _times(lines: Sequence[Line], size: int) -> Floats:
    times = np.full((size, size), np.nan)
    for line in lines:
        if not (pair := _PAIR.fullmatch(line.text)):
            raise line.error(f"expected a travel time such as (3, 7) 42, found {quoted(line.text)}")
        origin, destination = int(pair[1]), int(pair[2])
        if max(origin, destination) >= size:
            raise line.error(f"there is no location {max(origin, destination)}")
        if not np.isnan(times[origin, destination]):
            raise line.error(f"the travel time from {origin} to {destination} is given twice")
        times[origin, destination] = line.value(pair[3])
    if len(missing := np.argwhere(np.isnan(times))):
        raise InputError(f"the travel time from {missing[0][0]} to {missing[0][1]} is missing")
    return times
