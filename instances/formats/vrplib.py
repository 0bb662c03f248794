"""VRPLIB, the TSPLIB format as CVRPLIB, PyVRP and LKH extend it. What we do not model is refused by name.

The vrplib package is not used here, as it passes over what it does not know and cannot name the line of a fault.
"""

from collections.abc import Sequence

from .. import limits
from ..record import Fields
from .nodes import Node, delivery_fields, depot_locations, multi_trip_fields, stated_capacity
from .reading import Reading, ignoring
from .text import Line, quoted
from .vrplib_fleet import ALLOWED, FLEET_PARTS, with_fleet
from .vrplib_network import read_network
from .vrplib_nodes import BOTH_WAYS, NODE_PARTS, depots_in, lists_backhauls, read_nodes
from .vrplib_sections import SECTION, Part, required, split_parts

_ONE_TOUR = {"TSP", "ATSP", "TSPTW"}
_OPEN = {"OVRP", "OVRPTW"}
_BOTH_WAYS = {"VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW"}
# The section without which a file of each further type must have been cut short.
_SECTION_OF_TYPE = {
    **dict.fromkeys(("VRPB", "VRPBTW"), "BACKHAUL_SECTION"),
    **dict.fromkeys(("HFVRP", "HVRP", "HFVRPTW"), "CAPACITY_SECTION"),
    **dict.fromkeys(("MDVRP", "MDVRPTW"), "DEPOT_SECTION"),
    **dict.fromkeys(("PCVRP", "PCVRPTW"), "PRIZE_SECTION"),
    "SDVRPTW": ALLOWED,
}
_TYPES = {*_ONE_TOUR, *_OPEN, *_BOTH_WAYS, *_SECTION_OF_TYPE}
_TYPES |= {"VRP", "CVRP", "ACVRP", "DCVRP", "ADCVRP", "VRPTW", "CVRPTW", "RDVRP-TW", "MTVRPTWR"}
_PER_NODE = ("NODE_COORD_SECTION", "DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION")
_MULTI_TRIP = {"RELEASE_TIME_SECTION": "release times", "VEHICLES_RELOAD_DEPOT_SECTION": "several trips"}
_READ = {
    *NODE_PARTS,
    *FLEET_PARTS,
    *("NAME", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "SCALE", "NODE_COORD_SECTION"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "TRUCK_EDGE_WEIGHT_SECTION"),
}
_DESCRIPTIVE = {"COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "BEST_KNOWN"}
_NOT_MODELLED = {
    "MUTUALLY_EXCLUSIVE_GROUP_SECTION": "groups of customers",
    "VEHICLES_MAX_RELOADS": "several trips",
    "VEHICLES_MAX_RELOADS_SECTION": "several trips",
    "DRONE_EDGE_WEIGHT_SECTION": "drones",
}


def recognises(lines: Sequence[Line]) -> bool:
    return any(line.text.upper().startswith("DIMENSION") or SECTION.fullmatch(line.text) for line in lines[:50])


def parse(lines: Sequence[Line], reading: Reading) -> Fields:
    parts = {name: part for name, part in split_parts(lines).items() if not reading.ignores(name)}
    kind = parts["TYPE"].value.upper() if "TYPE" in parts else "VRP"
    _refuse_what_is_not_modelled(parts, kind, reading)
    numbers = _node_numbers(parts)
    depots = depots_in(parts.get("DEPOT_SECTION"), numbers)
    order = [depots[0], *sorted(set(range(len(numbers))).difference(depots)), *depots[1:]]
    network = read_network(parts, numbers, order, reading)
    _require_implied_sections(parts, kind, reading)
    found = read_nodes(parts, numbers, depots)
    nodes = [found[position] for position in order]
    vehicles = parts["VEHICLES"].whole() if "VEHICLES" in parts else 1 if kind in _ONE_TOUR else None
    if parts.keys() & _MULTI_TRIP:
        if len(depots) > 1:
            raise parts["DEPOT_SECTION"].line.error("mttoptw does not model several depots")
        fields = multi_trip_fields(nodes, _max_trips(parts, vehicles))
    else:
        fields = delivery_fields(nodes, len(depots)) | _backhaul_rules(parts, kind, nodes, len(depots))
    fields |= {"name": parts["NAME"].value if "NAME" in parts else reading.name, "network": network}
    fields["vehicles"] = vehicles
    if "CAPACITY" in parts or "CAPACITY_SECTION" not in parts:
        fields["capacity"] = stated_capacity(
            parts["CAPACITY"].number() if "CAPACITY" in parts else None, nodes, reading
        )
    return with_fleet(fields, parts, [numbers[position] for position in order], kind in _OPEN)


def _backhaul_rules(parts: dict[str, Part], kind: str, nodes: list[Node], depots: int) -> Fields:
    """In the VRPB, unlike its form with windows, a route must deliver something before it picks up."""
    if not any(node.pickup for node in nodes) or not (kind in ("VRPB", "VRPBTW") or lists_backhauls(parts)):
        return {}
    bases = depot_locations(nodes, depots) if kind == "VRPB" else []
    backhauls = [location for location, node in enumerate(nodes) if node.pickup and not node.demand]
    return {"pickups_last": True, "closed_arcs": [(base, location) for base in bases for location in backhauls]}


def _refuse_what_is_not_modelled(parts: dict[str, Part], kind: str, reading: Reading) -> None:
    for name, part in parts.items():
        if name in _MULTI_TRIP and reading.problem != "mttoptw":
            cause = f"states {_MULTI_TRIP[name]}, which only --problem mttoptw (serve the most customers) models"
            reading.refuse_unless_ignored(part.line.place, name, cause)
        elif name == BOTH_WAYS and kind not in _BOTH_WAYS:
            cause = "states paired pickups and deliveries, which we do not model; it is read under TYPE : VRPSPD"
            reading.refuse_unless_ignored(part.line.place, name, cause)
    if unknown := [name for name in parts if name not in {*_READ, *_DESCRIPTIVE, *_MULTI_TRIP}]:
        what = " and ".join(dict.fromkeys(_NOT_MODELLED.get(name, "something") for name in unknown))
        cause = f"state{'s' * (len(unknown) == 1)} {what} that we do not model"
        reading.refuse_all_unless_ignored(parts[unknown[0]].line.place, unknown, cause)
    if kind not in _TYPES:
        cause = f"is {quoted(kind)}, a problem that we do not model"
        reading.refuse_unless_ignored(parts["TYPE"].line.place, "TYPE", cause)


def _require_implied_sections(parts: dict[str, Part], kind: str, reading: Reading) -> None:
    """A file that was cut off between two sections must not pass for an easier instance."""
    implied = {_SECTION_OF_TYPE[kind]: "TYPE"} if kind in _SECTION_OF_TYPE else {}
    if kind in _BOTH_WAYS and "BACKHAUL_SECTION" not in parts:
        implied[BOTH_WAYS] = "TYPE"
    if "TW" in kind and BOTH_WAYS not in parts:
        implied["TIME_WINDOW_SECTION"] = "TYPE"
    if "CAPACITY" in parts and not parts.keys() & {"LINEHAUL_SECTION", BOTH_WAYS}:
        implied["DEMAND_SECTION"] = "CAPACITY"
    for name, by in implied.items():
        if not reading.ignores(name):
            cause = f", though {by} is {quoted(parts[by].value)}: is the file cut short?"
            required(parts, name, f"{cause} {ignoring([by])}")


def _node_numbers(parts: dict[str, Part]) -> range:
    """Nodes count from 1, or in some dialects from 0."""
    dimension = required(parts, "DIMENSION")
    limits.require_at_most(dimension.whole(), limits.LOCATIONS, "locations")
    if dimension.whole() == 0:
        raise dimension.line.error("DIMENSION must be at least 1, for the depot")
    rows = (row for name in _PER_NODE if name in parts for row in parts[name].rows)
    start = 0 if any(row.words[0] == "0" for row in rows) else 1
    return range(start, start + dimension.whole())


def _max_trips(parts: dict[str, Part], vehicles: int | None) -> int | None:
    reloads = parts.get("VEHICLES_RELOAD_DEPOT_SECTION")
    if reloads is None:
        return 1
    if len({row.numbers(2)[0] for row in reloads.rows}) != vehicles:
        raise reloads.line.error("must list each of the VEHICLES; a fleet in which only some reload is not modelled")
    return None
