"""PyVRP's `ProblemData` and `Model` as an instance. PyVRP itself is never imported."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..fields import LARGEST, Flags, Floats
from ..record import Fields
from .closed_arcs import with_closed_arcs

_NO_EDGE = 2**44  # PyVRP's MAX_VALUE, which stands for an edge that was not given


def parse(source: Any) -> Fields:
    """Client k becomes customer k + 1, and the vehicle types keep their numbers."""
    data = source.data() if hasattr(source, "add_client") else source
    if not hasattr(data, "distance_matrices"):
        raise InputError(f"expected PyVRP's ProblemData or Model, not its {type(source).__name__}")
    if not hasattr(data, "num_shipments"):
        raise InputError("reading PyVRP's data needs its version 0.14 or later")
    limits.require_at_most(data.num_clients + data.num_depots, limits.LOCATIONS, "locations")
    if faults := list(dict.fromkeys(_not_modelled(data))):
        raise InputError(f"we do not model {'; '.join(faults[:10])}")
    first, *further = data.depots()
    order = [each.location for each in (first, *data.clients(), *further)]
    depots = [0, *range(data.num_clients + 1, len(order))]
    network, shut_out = _network(data, order)
    customers = [_customer(client, shut_out[:, number]) for number, client in enumerate(data.clients(), start=1)]
    types = [_vehicle_type(data, vehicle, depots) for vehicle in data.vehicle_types()]
    return {"problem": "vrptw", "customers": customers} | with_closed_arcs(network) | _fleet(types)


def _limit(value: float) -> float:
    """PyVRP writes no limit as the largest integer."""
    return math.inf if value > LARGEST else value


def _not_modelled(data: Any) -> Iterator[str]:
    if data.num_groups:
        yield "groups of clients"
    if data.num_shipments:
        yield "shipments"
    if any(any(client.delivery[1:]) or any(client.pickup[1:]) for client in data.clients()):
        yield "more than one load dimension"
    if any(client.release_time for client in data.clients()):
        yield "a client's release_time"
    if any(depot.service_duration for depot in data.depots()):
        yield "a depot's service_duration"
    for index, vehicle in enumerate(data.vehicle_types()):
        start, end = data.depot(vehicle.start_depot), data.depot(vehicle.end_depot)
        opens, closes = _shift(data, vehicle)
        # Without a limit on the duration, a vehicle may as well leave at once, and wait at the end.
        is_limited, leaves_by = _limit(vehicle.max_duration) < math.inf, min(vehicle.start_late, start.tw_late)
        in_use = {
            "unit_duration_cost": vehicle.unit_duration_cost,
            "unit_overtime_cost": vehicle.unit_overtime_cost and vehicle.max_overtime,
            "reload_depots": vehicle.reload_depots and vehicle.max_reloads,
            "initial_load": any(vehicle.initial_load),
            "start_late, or the earlier tw_late of the start depot,": leaves_by < opens
            or (is_limited and _limit(leaves_by) < closes),
            "later tw_early of the end depot": end.tw_early > (opens if is_limited else closes),
        }
        yield from (f"the {name} of vehicle type {index}" for name, used in in_use.items() if used)


def _shift(data: Any, vehicle: Any) -> tuple[float, float]:
    start, end = data.depot(vehicle.start_depot), data.depot(vehicle.end_depot)
    return max(vehicle.tw_early, start.tw_early), _limit(min(vehicle.tw_late, end.tw_late))


def _network(data: Any, order: list[int]) -> tuple[Fields, Flags]:
    """The network, and for each vehicle type the locations that its profile cuts off. Profiles may differ only so."""
    profiles: dict[int, Floats] = {}
    for profile in {vehicle.profile for vehicle in data.vehicle_types()}:
        matrices = data.distance_matrix(profile), data.duration_matrix(profile)
        both = np.array([matrix[np.ix_(order, order)] for matrix in matrices], dtype=np.float64)
        profiles[profile] = np.where((both >= _NO_EDGE).any(axis=0), np.nan, both)
    common = np.fmin.reduce(list(profiles.values()))
    cut_off = {}
    for profile, both in profiles.items():
        is_client = (np.arange(len(order)) - 1 < data.num_clients) & (np.arange(len(order)) > 0)
        cut_off[profile] = is_client & (np.isnan(both[0]) | np.eye(len(order), dtype=np.bool_)).all(axis=0)
        kept = np.flatnonzero(~cut_off[profile])
        if not np.array_equal(both[:, kept][:, :, kept], common[:, kept][:, :, kept], equal_nan=True):
            raise InputError("we do not model profiles that differ in more than the clients that they can reach")
    network: Fields = {"distance": common[0]}
    if not np.array_equal(common[0], common[1], equal_nan=True):
        network["travel_time"] = common[1]
    points = np.array([(place.x, place.y) for place in data.locations()])[order]
    if np.ptp(points, axis=0).any():  # they serve only for plots
        network["coordinates"] = points
    return network, np.array([cut_off[vehicle.profile] for vehicle in data.vehicle_types()])


def _customer(client: Any, shut_out: Flags) -> Fields:
    return {
        "demand": sum(client.delivery),
        "pickup": sum(client.pickup),
        "service": client.service_duration,
        "window": (client.tw_early, _limit(client.tw_late)),
        "penalty": None if client.required else client.prize,
        "vehicle_types": np.flatnonzero(~shut_out).tolist() if shut_out.any() else None,
        "name": client.name or None,
    }


def _vehicle_type(data: Any, vehicle: Any, depots: list[int]) -> Fields:
    limited = {"max_distance": vehicle.max_distance, "max_duration": vehicle.max_duration}
    limited["capacity"] = vehicle.capacity[0] if vehicle.capacity else math.inf
    given = {name: value for name, value in limited.items() if _limit(value) < math.inf}
    usual = {"depot": 0, "end": depots[vehicle.start_depot], "fixed_cost": 0, "distance_cost": 1}
    values = depots[vehicle.start_depot], depots[vehicle.end_depot], vehicle.fixed_cost, vehicle.unit_distance_cost
    given |= {name: value for name, value in zip(usual, values, strict=True) if value != usual[name]}
    return given | {"name": vehicle.name[:40] or None, "count": vehicle.num_available, "shift": _shift(data, vehicle)}


def _fleet(types: list[Fields]) -> Fields:
    """One type with nothing special is a plain fleet, which every problem and method takes."""
    only = types[0]
    if len(types) > 1 or only.keys() - {"name", "count", "capacity", "shift"}:
        return {"vehicle_types": types}
    opens, closes = only["shift"]
    horizon = None if closes == math.inf else closes
    return {"vehicles": only["count"], "capacity": only.get("capacity"), "opens": opens, "horizon": horizon}
