"""Harder and simpler versions of an instance of any problem. A change that the problem refuses is left out."""

import math
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from typing import Any

import numpy as np

from ...instances.base import Instance
from ...instances.catalog import build_instance
from ...instances.errors import InputError
from ...instances.record import Fields
from ...instances.subsets import at_locations, for_customers

_KEPT = {"problem", "location", "customers", "requests", "itinerary", "network", "sites"}


def harder(instance: Instance, rng: np.random.Generator, matrices: bool) -> Instance:
    """The instance with some of the features that heuristics overlook, each taken with probability 0.3."""
    changes = [_tight_capacity, _small_fleet, _early_horizon, _late_openings, _long_services]
    for change in [*changes, *([_odd_matrix] if matrices else [])]:
        if rng.random() < 0.3:
            with suppress(InputError):
                instance = build_instance(instance.to_dict() | change(instance, rng))
    return instance


def _entries(fields: Fields) -> list[Fields]:
    """The customers or, where a problem has none, the requests."""
    entries: list[Fields] = fields.get("customers") or fields.get("requests") or []
    return entries


def _tight_capacity(instance: Instance, rng: np.random.Generator) -> Fields:
    demands = getattr(instance, "mean_demands", [entry.get("demand", 0.0) for entry in _entries(instance.to_dict())])
    return {"capacity": math.ceil(max(demands, default=0) * rng.uniform(1, 2.5))}


def _small_fleet(instance: Instance, rng: np.random.Generator) -> Fields:
    return {"vehicles": int(rng.integers(1, 4))}


def _early_horizon(instance: Instance, rng: np.random.Generator) -> Fields:
    horizon = getattr(instance, "horizon", None)
    return {"horizon": math.ceil(horizon * rng.uniform(0.7, 1))} if horizon else {}


def _late_openings(instance: Instance, rng: np.random.Generator) -> Fields:
    fields = instance.to_dict()
    for entry in _entries(fields):
        if "window" in entry and entry["window"][1] is not None:
            opens, closes = entry["window"]
            entry["window"] = [opens + math.floor((closes - opens) * rng.random()), closes]
    return fields


def _long_services(instance: Instance, rng: np.random.Generator) -> Fields:
    fields = instance.to_dict()
    for entry in _entries(fields):
        entry["service"] = entry.get("service", 0) + int(rng.integers(0, 10))
    return fields


def _odd_matrix(instance: Instance, rng: np.random.Generator) -> Fields:
    """Asymmetric, against the triangle inequality, and with zeros off the diagonal."""
    network = instance.network
    factors = rng.uniform(0.4, 1.4, network.times.shape) * (rng.random(network.times.shape) > 0.1)
    changed = {"distance": np.round(network.distances * factors)}
    if network.travel_time is not None:
        changed["travel_time"] = np.round(network.travel_time * factors)
    return {"network": network.to_dict() | changed}


def simpler(instance: Instance) -> Iterator[Instance]:
    """Instances that are smaller by one step: fewer customers first, then fewer fields, then plainer numbers.

    Each step shortens a list, unsets a field or drops decimals, so a run of steps comes to an end.
    """
    fields = instance.model_dump(mode="json", exclude_unset=True, exclude_none=True) | {"problem": instance.problem}
    for candidate in (*_with_fewer_entries(fields, instance.network.size), *_with_plainer_values(fields)):
        try:
            smaller = build_instance(candidate)
        except InputError:
            continue
        if smaller != instance:
            yield smaller


def _with_fewer_entries(fields: Fields, size: int) -> Iterator[Fields]:
    count = len(_entries(fields))
    width = max(1, count // 2)
    while width and count > 1:
        for start in range(0, count, width):
            yield _keeping(fields, size, [index for index in range(count) if not start <= index < start + width])
        width //= 2
    for index in range(len(fields.get("sites", ()))):
        sites = [site for position, site in enumerate(fields["sites"]) if position != index]
        yield _keeping(fields | {"sites": sites}, size, list(range(count)))


def _keeping(fields: Fields, size: int, kept: list[int]) -> Fields:
    """Only these customers and the locations that they use, renumbered, so that customer k stays at location k."""
    fields = deepcopy(fields)
    entries = _entries(fields)
    for number, entry in enumerate(entries, start=1):
        if "itinerary" not in entry:
            entry.setdefault("location", number)
    entries[:] = [entries[index] for index in kept]
    stops = [stop for entry in entries for stop in entry.get("itinerary", [entry])]
    places = list(dict.fromkeys([0, *(stop["location"] for stop in stops), *fields.get("sites", ())]))
    for stop in stops:
        stop["location"] = places.index(stop["location"])
    for number, entry in enumerate(fields.get("customers", ()), start=1):
        if entry.get("location") == number:
            del entry["location"]
    if "sites" in fields:
        fields["sites"] = [places.index(site) for site in fields["sites"]]
    return at_locations(for_customers(fields, kept), size, places)


def _with_plainer_values(fields: Fields) -> Iterator[Fields]:
    """The fields with one of them, at any depth, left to its default or rounded to whole numbers."""
    for name, value in fields.items():
        if name not in _KEPT:
            yield {key: entry for key, entry in fields.items() if key != name}
        if isinstance(value, dict):
            yield from (fields | {name: inner} for inner in _with_plainer_values(value))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            for index, entry in enumerate(value):
                for inner in _with_plainer_values(entry):
                    yield fields | {name: [*value[:index], inner, *value[index + 1 :]]}
        elif _rounded(value) != value:
            yield fields | {name: _rounded(value)}


def _rounded(value: Any) -> Any:
    if isinstance(value, list):
        return [_rounded(entry) for entry in value]
    return float(round(value)) if isinstance(value, float) else value
