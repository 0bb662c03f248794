"""A table of vehicles, on a sheet of its own or under a key of its own: a row for each vehicle, or for each type."""

import math
from collections.abc import Mapping

from ...record import Fields
from ..reading import Reading
from ..text import plain_name, quoted
from .clock import DAY
from .columns import Column, columns_of
from .grid import Grid
from .headings import OVER_CLOCK_TIMES, has_coordinates, meaning_of
from .times import TimeScale
from .units import LENGTHS, split_unit, unit_named_in

_SPELLINGS = {
    "name": "name id vehicle vehicleid vehiclename type vehicletype truck van label",
    "count": "count number vehicles available quantity qty numberofvehicles numavailable",
    "capacity": "capacity vehiclecapacity payload maxload",
    "fixed_cost": "fixedcost fixedcosts costperday",
    "distance_cost": "distancecost costperkm costkm variablecost unitdistancecost",
    "max_distance": "maxdistance maximumdistance range",
    "max_duration": "maxduration maximumduration",
    "depot": "depot base startdepot",
    "ready": "shiftstart availablefrom",
    "due": "shiftend availableuntil",
}
_FIELD_OF = {spelling: field for field, spellings in _SPELLINGS.items() for spelling in spellings.split()}


def _field(heading: str) -> str | None:
    names = plain_name(heading), plain_name(split_unit(heading)[0])
    known = _FIELD_OF.get(names[0]) or _FIELD_OF.get(names[1]) or OVER_CLOCK_TIMES.get(names[1])
    return known or (meaning if (meaning := meaning_of(heading)) in ("ready", "due", "note") else None)


def lists_vehicles(headings: list[str]) -> bool:
    is_of_customers = has_coordinates(headings) or "demand" in map(plain_name, headings)
    return "capacity" in map(_field, headings) and not is_of_customers


def _per_unit_of_distance(heading: str, unit: str | None) -> float:
    """What turns a cost per kilometre, say, into one per metre, where the distances are in metres."""
    per = unit_named_in(heading) or ("km" if plain_name(heading).endswith("km") else None)
    return LENGTHS[unit] / LENGTHS[per] if per in LENGTHS and unit in LENGTHS else 1.0


class Fleet(dict[str, Column]):
    """The columns by the field that each gives."""

    def __init__(self, grid: Grid, reading: Reading) -> None:
        self.lines = [row.line for row in grid.rows]
        unknown = []
        for column in columns_of(grid, reading):
            field = _field(column.heading)
            if field is None or (self.setdefault(field, column) is not column and field not in ("name", "note")):
                unknown.append(column.heading)
        reading.refuse_all_unless_ignored(grid.place, unknown, "would say something of vehicles that we do not model")

    def given(self, *fields: str) -> list[Column]:
        return [self[field] for field in fields if field in self]

    def fields(self, depots: Mapping[str, Fields], scale: TimeScale, units: Mapping[str, str | None]) -> Fields:
        """`depots` holds the location and hours of each depot by its labels, and `units` those of the customers."""
        values: dict[str, list[float | None]] = {}
        for field, column in self.items():
            if field in ("ready", "due", "max_duration"):
                values[field] = scale.spans(column) if field == "max_duration" else scale.moments(column)
            elif field not in ("name", "note", "depot"):
                values[field] = [
                    None if each == math.inf else each for each in column.numbers(math.inf, units.get(field))
                ]
        if "distance_cost" in self:
            factor = _per_unit_of_distance(self["distance_cost"].heading, units["max_distance"])
            values["distance_cost"] = [cost and cost * factor for cost in values["distance_cost"]]
        counts: dict[tuple[tuple[str, object], ...], float] = {}
        names: dict[object, list[str]] = {}
        for at, line in enumerate(self.lines):
            row = {field: value for field, column in values.items() if (value := column[at]) is not None}
            is_one_vehicle = "count" not in self and ("name" in self or len(self.lines) > 1)
            count = row.pop("count", 1 if is_one_vehicle else None)
            base = self._base(at, depots)
            opens, closes = row.pop("ready", base["shift"][0]), row.pop("due", math.inf)
            if scale.clock and not scale.clock.has_dates:  # at a night depot, early hours are the next day's
                opens += DAY * (opens < base["shift"][0] and opens + DAY < base["shift"][1] < math.inf)
            closes += DAY * (scale.clock is not None and closes < opens)
            is_overnight = scale.clock and not scale.clock.has_dates and DAY < closes < math.inf
            if is_overnight and not DAY < base["shift"][1] < math.inf:
                raise line.error("a shift past midnight needs a depot that is open then; give the depot's hours")
            shift = max(opens, base["shift"][0]), min(closes, base["shift"][1])
            kind = tuple((row | base | {"shift": shift}).items())
            counts[kind] = counts.get(kind, 0) + (math.inf if count is None else line.whole(count, "the count"))
            names.setdefault(kind, []).append(self["name"].cells[at] if "name" in self else "")
        types: list[Fields] = [
            dict(
                kind, name=", ".join(filter(None, names[kind]))[:60] or None, count=None if count == math.inf else count
            )
            for kind, count in counts.items()
        ]
        if self.keys() <= {"name", "note", "count", "capacity"} and len(types) == 1:  # alike, so a plain fleet
            return {"capacity": types[0].get("capacity")} | (
                {} if types[0]["count"] is None else {"vehicles": types[0]["count"]}
            )
        return {"vehicle_types": types}

    def _base(self, at: int, depots: Mapping[str, Fields]) -> Fields:
        label = self["depot"].cells[at] if "depot" in self else ""
        if not label and len({base["depot"] for base in depots.values()}) == 1:
            return next(iter(depots.values()))
        if not label or plain_name(label) not in depots:
            raise self.lines[at].error(f"needs the name of its depot in a column 'depot', not {quoted(label)}")
        return depots[plain_name(label)]
