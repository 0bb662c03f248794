"""VRPLIB, the TSPLIB format as CVRPLIB, PyVRP and LKH extend it. What we do not model is refused by name.

The vrplib package is not used here, as it passes over what it does not know and cannot name the line of a fault.
"""

import math
from collections.abc import Sequence

from .. import limits
from ..record import Fields
from .nodes import Node, delivery_fields, multi_trip_fields, stated_capacity
from .reading import Reading
from .text import Line, quoted
from .vrplib_network import read_network
from .vrplib_sections import SECTION, Part, required, rows_by_node, split_parts

_ONE_TOUR = {"TSP", "ATSP", "TSPTW"}
_TYPES = _ONE_TOUR | {"VRP", "CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW", "RDVRP-TW", "MTVRPTWR"}
_PER_NODE = ("NODE_COORD_SECTION", "DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION")
_MULTI_TRIP = {"RELEASE_TIME_SECTION": "release times", "VEHICLES_RELOAD_DEPOT_SECTION": "several trips"}
_READ = {
    *_PER_NODE,
    *("NAME", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "SERVICE_TIME", "SCALE", "DEPOT_SECTION"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "TRUCK_EDGE_WEIGHT_SECTION"),
}
_DESCRIPTIVE = {"COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "BEST_KNOWN"}
_NOT_MODELLED = {
    "DISTANCE": "a distance limit",
    "VEHICLES_MAX_DISTANCE": "a distance limit",
    "VEHICLES_MAX_DURATION": "a duration limit",
    "BACKHAUL_SECTION": "backhauls",
    "PICKUP_AND_DELIVERY_SECTION": "pickups and deliveries",
    "CAPACITY_SECTION": "a mixed fleet",
    "PRIZE_SECTION": "optional customers",
    "DRONE_EDGE_WEIGHT_SECTION": "drones",
}


def recognises(lines: Sequence[Line]) -> bool:
    return any(line.text.upper().startswith("DIMENSION") or SECTION.fullmatch(line.text) for line in lines[:50])


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    parts = {name: part for name, part in split_parts(lines).items() if not reading.ignores(name)}
    kind = parts["TYPE"].value.upper() if "TYPE" in parts else "VRP"
    _refuse_what_is_not_modelled(parts, kind, reading)
    numbers = _node_numbers(parts)
    depot = _depot(parts.get("DEPOT_SECTION"), numbers)
    order = sorted(range(len(numbers)), key=lambda position: position != depot)
    network = read_network(parts, numbers, order, reading)
    _require_promised_sections(parts, kind, reading)
    nodes = _nodes(parts, numbers, order)
    vehicles = parts["VEHICLES"].whole() if "VEHICLES" in parts else 1 if kind in _ONE_TOUR else None
    if parts.keys() & _MULTI_TRIP:
        fields = multi_trip_fields(nodes, _max_trips(parts, vehicles))
    else:
        fields = delivery_fields(nodes)
    return fields | {
        "name": parts["NAME"].value if "NAME" in parts else reading.name,
        "network": network,
        "vehicles": vehicles,
        "capacity": stated_capacity(parts["CAPACITY"].number() if "CAPACITY" in parts else None, nodes, reading),
    }


def _refuse_what_is_not_modelled(parts: dict[str, Part], kind: str, reading: Reading) -> None:
    for name, part in parts.items():
        if name in _MULTI_TRIP:
            if reading.problem != "mttoptw":
                cause = f"states {_MULTI_TRIP[name]}, which only --problem mttoptw (serve the most customers) models"
                reading.refuse_unless_ignored(part.line.place, name, cause)
        elif name not in _READ | _DESCRIPTIVE:
            cause = f"states {_NOT_MODELLED.get(name, 'something')} that we do not model"
            reading.refuse_unless_ignored(part.line.place, name, cause)
    if kind not in _TYPES:
        cause = f"is {quoted(kind)}, a problem that we do not model"
        reading.refuse_unless_ignored(parts["TYPE"].line.place, "TYPE", cause)


def _require_promised_sections(parts: dict[str, Part], kind: str, reading: Reading) -> None:
    """A file that was cut off between two sections must not pass for an easier instance."""
    if "CAPACITY" in parts and not reading.ignores("DEMAND_SECTION"):
        required(parts, "DEMAND_SECTION", ", though there is a CAPACITY; if it is unused, add --ignore CAPACITY")
    if "TW" in kind and not reading.ignores("TIME_WINDOW_SECTION"):
        required(parts, "TIME_WINDOW_SECTION", f", though TYPE is {kind}; if there are no windows, add --ignore TYPE")


def _node_numbers(parts: dict[str, Part]) -> range:
    """Nodes count from 1, or in some dialects from 0."""
    dimension = required(parts, "DIMENSION")
    limits.require_at_most(dimension.whole(), limits.LOCATIONS, "locations")
    if dimension.whole() == 0:
        raise dimension.line.error("DIMENSION must be at least 1, for the depot")
    rows = (row for name in _PER_NODE if name in parts for row in parts[name].rows)
    start = 0 if any(row.words[0] == "0" for row in rows) else 1
    return range(start, start + dimension.whole())


def _depot(part: Part | None, numbers: range) -> int:
    """The depot's position among the nodes."""
    depots = [(line, value) for line in (part.rows if part else ()) for value in line.numbers() if value != -1]
    if not depots:
        return 0
    line, value = depots[-1]
    if len(depots) > 1:
        raise line.error("several depots are not modelled; DEPOT_SECTION must hold the number of one node")
    if line.whole(value, "the depot") not in numbers:
        raise line.error(f"the depot must be a node from {numbers[0]} to {numbers[-1]}, not {value:g}")
    return int(value) - numbers[0]


def _nodes(parts: dict[str, Part], numbers: range, order: list[int]) -> list[Node]:
    def column(name: str, *defaults: float) -> list[list[float]]:
        if name not in parts:
            return [list(defaults)] * len(numbers)
        return [values for _, values in rows_by_node(parts[name], numbers, len(defaults))]

    demands, releases = column("DEMAND_SECTION", 0.0), column("RELEASE_TIME_SECTION", 0.0)
    windows, services = column("TIME_WINDOW_SECTION", 0.0, math.inf), column("SERVICE_TIME_SECTION", 0.0)
    if common := parts.get("SERVICE_TIME"):
        if "SERVICE_TIME_SECTION" in parts:
            raise common.line.error("SERVICE_TIME_SECTION gives service times too; leave one out with --ignore")
        services = [[0.0 if position == order[0] else common.number()] for position in range(len(numbers))]
    return [Node(f"node {numbers[at]}", *demands[at], *windows[at], *services[at], *releases[at]) for at in order]


def _max_trips(parts: dict[str, Part], vehicles: int | None) -> int | None:
    reloads = parts.get("VEHICLES_RELOAD_DEPOT_SECTION")
    if reloads is None:
        return 1
    if len({row.numbers(2)[0] for row in reloads.rows}) != vehicles:
        raise reloads.line.error("must list each of the VEHICLES; a fleet in which only some reload is not modelled")
    return None
