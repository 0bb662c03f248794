"""Batches of instances as authors of learned heuristics keep them: RouteFinder's arrays, and those of RL4CO."""

import math
from fractions import Fraction

import numpy as np

from .. import limits
from ..errors import InputError
from ..fields import LARGEST, Floats
from ..record import Fields
from .arrays import POINTS, TOURS, Arrays, numbers_in
from .nodes import Node, delivery_fields, stated_capacity, with_vehicle_limits
from .notices import listed, warn
from .reading import Reading
from .text import quoted

_SPELLINGS = {
    "points": POINTS,
    "depot": ("depot", "depots", "depot_xy"),
    "demand": ("demand_linehaul", "demand", "demands", "node_demand"),
    "pickup": ("demand_backhaul",),
    "capacity": ("vehicle_capacity", "capacity", "capacities"),
    "windows": ("time_windows", "time_window", "tw"),
    "service": ("service_time", "service_times", "durations"),
    **{name: (name,) for name in ("open_route", "distance_limit", "backhaul_class", "speed", "num_depots")},
}
_DESCRIPTIVE = {"capacity_original", "seed", "name", "names", "costs", "cost", *TOURS}
_LARGEST_DENOMINATOR = 10_000
_FLOAT32_ERROR = 2.0**-22  # relative, allowing for a division done in float32


class _Member:
    """One instance's arrays by their meaning."""

    def __init__(self, arrays: Arrays, index: int, reading: Reading) -> None:
        kept = Arrays({name: array for name, array in arrays.items() if not reading.ignores(name)})
        self.names = {meaning: name for meaning, names in _SPELLINGS.items() if (name := kept.first_of(names))}
        if "points" not in self.names:
            found = listed(map(quoted, arrays))
            raise InputError(f"has a layout that we do not know: its arrays are {found}, and none is 'locs'")
        unknown = [name for name in kept if name not in {*self.names.values(), *_DESCRIPTIVE}]
        reading.refuse_all_unless_ignored("the arrays", unknown, "would state something that we do not model")
        self.arrays = {meaning: numbers_in(kept, name, index) for meaning, name in self.names.items()}
        limits.require_at_most(max(array.size for array in self.arrays.values()) / 2, limits.LOCATIONS, "locations")

    def error(self, meaning: str, cause: str) -> InputError:
        return InputError(f"the array {quoted(self.names[meaning])} {cause}")

    def floats(self, meaning: str) -> Floats:
        with np.errstate(all="ignore"):
            values = self.arrays[meaning].astype(np.float64)
        if np.isnan(values).any():
            raise self.error(meaning, "holds NaN")
        return values

    def number(self, meaning: str, default: float) -> float:
        if meaning in self.arrays and self.arrays[meaning].size != 1:
            raise self.error(meaning, "must hold one number for each instance")
        return float(self.floats(meaning).item()) if meaning in self.arrays else default

    def pairs(self, meaning: str) -> Floats:
        values = self.floats(meaning)
        if values.ndim not in (1, 2) or values.shape[-1] != 2:
            raise self.error(meaning, f"must hold pairs of numbers, but an instance's has the shape {values.shape}")
        return values.reshape(-1, 2)

    def by_node(self, meaning: str, size: int, depots: int, *blank: float) -> Floats:
        """A row for each location. The array may leave out the depots, which come first."""
        if meaning not in self.arrays:
            return np.tile(blank, (size, 1))
        rows = self.pairs(meaning) if len(blank) == 2 else self.floats(meaning).reshape(-1, 1)
        if len(rows) not in (size, size - depots):
            raise self.error(meaning, f"has {len(rows)} entries for {size - depots} customers")
        return np.concatenate([np.tile(blank, (size - len(rows), 1)), rows])


def parse(arrays: Arrays, index: int, reading: Reading) -> Fields:
    member = _Member(arrays, index, reading)
    points, depots = _points(member)
    size = len(points)
    demands, pickups, capacity = _loads(member, size, depots)
    windows = member.by_node("windows", size, depots, 0.0, math.inf).tolist()
    services = member.by_node("service", size, depots, 0.0).ravel().tolist()
    is_open = bool(member.number("open_route", 0))
    for window in windows[:depots] if is_open else ():
        window[1] = math.inf  # a depot's closing time binds only the vehicles that return
    order = [0, *range(depots, size), *range(1, depots)]
    rows = zip(demands, *zip(*windows, strict=True), services, pickups, strict=True)
    found = [Node(f"node {at}", *row[:-1])._replace(pickup=row[-1]) for at, row in enumerate(rows)]
    nodes = [found[at] for at in order]
    fields: Fields = delivery_fields(nodes, depots) | {"name": reading.name, "network": {"coordinates": points[order]}}
    fields["capacity"] = stated_capacity(capacity, nodes, reading)
    if member.arrays.keys() <= {"points", "depot"}:
        fields["vehicles"] = 1  # points alone are a travelling salesman's
    if any(pickups) and _pickups_come_last(member):
        fields["pickups_last"] = True
    if (speed := member.number("speed", 1.0)) != 1:
        if not 1 / LARGEST < speed < LARGEST:
            raise member.error("speed", f"must be above 0, not {speed:g}")
        fields["network"]["travel_time"] = reading.plane_distances(points[order]) / speed
    return with_vehicle_limits(fields, open=is_open, max_distance=member.number("distance_limit", math.inf))


def _points(member: _Member) -> tuple[Floats, int]:
    """All locations, the depots first, and the number of depots."""
    points, depots = member.pairs("points"), member.number("num_depots", 1)
    if "depot" in member.arrays:
        points, depots = np.concatenate([member.pairs("depot"), points]), len(member.pairs("depot"))
    if depots not in range(1, len(points) + 1):
        raise InputError(f"has {depots:g} depots among {len(points)} locations")
    if np.abs(points).max() > LARGEST:
        raise member.error("points", f"holds a coordinate beyond {LARGEST:g}")
    return points, int(depots)


def _pickups_come_last(member: _Member) -> bool:
    kind = member.number("backhaul_class", 1)
    if kind not in (1, 2):
        raise member.error("backhaul_class", f"must be 1 (pickups last) or 2 (in any order), not {kind:g}")
    return kind == 1


def _loads(member: _Member, size: int, depots: int) -> tuple[list[float], list[float], float | None]:
    columns = [member.by_node(meaning, size, depots, 0.0).ravel().tolist() for meaning in ("demand", "pickup")]
    loads = exact_fractions([*columns[0], *columns[1]])
    (capacity,) = exact_fractions([member.number("capacity", math.inf)])
    # RL4CO's generator divides the demands by the capacity, and yet saves the capacity undivided.
    if member.names.get("capacity") == "capacity" and 1 < capacity < math.inf and 0 < max(loads) < 1:
        whole = [load * capacity for load in loads if load >= 0]
        if all(abs(load - round(load)) < 1e-9 for load in whole):
            warn(f"the demands are taken as shares of the capacity {capacity:g}, which is therefore read as 1")
            capacity = 1.0
    return loads[:size], loads[size:], None if capacity == math.inf else capacity


def exact_fractions(values: list[float]) -> list[float]:
    """The fractions of one small denominator that became these values as float32, or else the values as they are.

    Eight demands of 5/40 fill a vehicle exactly, and so do ten of 4/40. In float32 the ten overflow it.
    """
    exact: dict[float, float] = {}
    denominator = 1
    for value in set(values):
        if abs(value) > LARGEST or float(np.float32(value)) != value:
            return values
        fraction = _simplest_near(value)
        denominator = math.lcm(denominator, fraction.denominator)
        if denominator > _LARGEST_DENOMINATOR:
            return values
        exact[value] = float(fraction)
    return [exact[value] for value in values]


def _simplest_near(value: float) -> Fraction:
    if Fraction(value).denominator <= 8:  # halves to eighths are exact in float32
        return Fraction(value)
    nearest = (Fraction(value).limit_denominator(most) for most in (1, 10, 100, 1000, _LARGEST_DENOMINATOR))
    return next((near for near in nearest if abs(near - value) <= _FLOAT32_ERROR * abs(value)), Fraction(value))
