"""The vehicles of a VRPLIB file. PyVRP's sections list them one by one, and those that are alike become a type."""

from collections import Counter
from collections.abc import Sequence

from .. import limits
from ..errors import InputError
from ..record import Fields
from .nodes import with_vehicle_limits
from .notices import tell
from .vrplib_sections import Part, required, rows_by_node

# Each may be a keyword with a value for all vehicles, or a section with a row for each.
_PER_VEHICLE = {
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
}
_DEPOTS, ALLOWED = "VEHICLES_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"
_SECTIONS = {"CAPACITY_SECTION": "capacity"} | {f"{name}_SECTION": field for name, field in _PER_VEHICLE.items()}
FLEET_PARTS = {*_PER_VEHICLE, *_SECTIONS, _DEPOTS, ALLOWED, "DISTANCE"}


def with_fleet(fields: Fields, parts: dict[str, Part], node_at: Sequence[int], is_open: bool) -> Fields:
    """`node_at` gives the file's number for each location."""
    for name in _SECTIONS.keys() & parts.keys():
        if (keyword := name.removesuffix("_SECTION")) in parts:
            raise parts[keyword].line.error(f"{name} gives this too; delete one of them")
    common: Fields = {field: parts[name].number() for name, field in _PER_VEHICLE.items() if name in parts}
    if limit := parts.get("DISTANCE"):
        field = _what_distance_limits(limit, fields)
        if field in common or any(_SECTIONS.get(name) == field for name in parts):
            raise limit.line.error(f"VEHICLES_{field.upper()} gives this limit too; delete one of them")
        common[field] = limit.number() or None  # 0 stands for no limit
    if parts.keys() & {*_SECTIONS, _DEPOTS, ALLOWED}:
        fields = _with_listed_vehicles(fields, parts, node_at)
    elif "vehicle_types" in fields:
        tell(f"there is no {_DEPOTS}, so a vehicle may be based at any depot")
    return with_vehicle_limits(fields, open=is_open, **common)


def _what_distance_limits(limit: Part, fields: Fields) -> str:
    """In the files of Christofides, Mingozzi and Toth, and in LKH, service times count towards DISTANCE."""
    customers = fields["customers"]
    if not any(customer["service"] for customer in customers):
        return "max_distance"
    if any(customer["window"][0] for customer in customers):
        raise limit.line.error(
            "DISTANCE limits travel and service but not waiting, which is not modelled; "
            "write VEHICLES_MAX_DURATION to count the waiting too, or VEHICLES_MAX_DISTANCE for travel alone"
        )
    return "max_duration"


def _with_listed_vehicles(fields: Fields, parts: dict[str, Part], node_at: Sequence[int]) -> Fields:
    count = required(parts, "VEHICLES", ", though sections list the vehicles").whole()
    limits.require_at_most(count, limits.LOCATIONS, "vehicles")
    numbers = range(1, count + 1)
    vehicles: list[Fields] = [{} for _ in numbers]
    for name, field in _SECTIONS.items():
        rows = rows_by_node(parts[name], numbers, 1, "vehicle") if name in parts else []
        for vehicle, (_, (value,)) in zip(vehicles, rows, strict=False):
            vehicle[field] = value
    bases = {node_at[base["depot"]]: base for base in fields.get("vehicle_types") or [{"depot": 0}]}
    if _DEPOTS in parts:
        for vehicle, (line, (node,)) in zip(vehicles, rows_by_node(parts[_DEPOTS], numbers, 1, "vehicle"), strict=True):
            if node not in bases:
                raise line.error(f"node {node:g} is not in DEPOT_SECTION")
            vehicle.update(bases[int(node)])
    elif len(bases) > 1:
        raise InputError(f"{_DEPOTS} is missing, though there are several depots and the vehicles differ")
    served = _allowed_nodes(parts.get(ALLOWED), numbers, node_at)
    kinds = Counter((tuple(vehicle.items()), nodes) for vehicle, nodes in zip(vehicles, served, strict=True))
    for node, customer in zip(node_at[1:], fields["customers"], strict=False):
        allowed = [index for index, (_, nodes) in enumerate(kinds) if nodes is None or node in nodes]
        if len(allowed) < len(kinds):
            customer["vehicle_types"] = allowed
    return fields | {"vehicle_types": [dict(stated, count=alike) for (stated, _), alike in kinds.items()]}


def _allowed_nodes(part: Part | None, vehicles: range, node_at: Sequence[int]) -> list[frozenset[float] | None]:
    if part is None:
        return [None] * len(vehicles)
    rows = rows_by_node(part, vehicles, None, "vehicle")
    for line, nodes in rows:
        if unknown := set(nodes).difference(node_at):
            raise line.error(f"there is no node {min(unknown):g}")
    return [frozenset(nodes) for _, nodes in rows]
