"""`--first N`: an instance cut down to its first customers. Locations keep their numbers, so plans still fit."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base import Instance
from ..errors import InputError
from ..record import Record
from .reading import Fields


def fields_of(record: Record) -> Fields:
    """The fields that a record was given, as dictionaries and lists, with arrays left as they are."""
    return {name: _plain(getattr(record, name)) for name in type(record).model_fields if _is_given(record, name)}


def _is_given(record: Record, name: str) -> bool:
    return name == "problem" or name in record.model_fields_set


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return fields_of(value)
    return [_plain(entry) for entry in value] if isinstance(value, tuple | list) else value


def first_customers(instance: Instance, count: int) -> Fields:
    fields = fields_of(instance)
    if instance.problem == "ss-vrptw-cr":
        # Here a customer is a location, with a request for each time at which it may call.
        places = list(dict.fromkeys(request["location"] for request in fields["requests"]))
        kept = set(_first(places, count))
        fields["requests"] = [request for request in fields["requests"] if request["location"] in kept]
    elif "customers" in fields:
        fields["customers"] = _first(fields["customers"], count)
    else:
        # Future requests are drawn from the whole network, so all of it stays.
        return fields | {"requests": _first(fields.get("requests", []), count)}
    demands = fields.get("demand_uncertainty") or {}
    if demands.get("deviation") is not None:
        demands["deviation"] = demands["deviation"][:count]
    size = 1 + max(_locations_in_use(fields), default=0)
    return {name: _cut(name, value, instance.network.size, size) for name, value in fields.items()}


def _first(entries: list[Any], count: int) -> list[Any]:
    if count > len(entries):
        raise InputError(f"--first {count}: there are only {len(entries)} customers")
    return entries[:count]


def _locations_in_use(fields: Fields) -> Iterator[int]:
    yield from fields.get("sites", ())
    for number, customer in enumerate(fields.get("customers") or fields.get("requests") or (), start=1):
        for stop in customer.get("itinerary", [customer]):
            yield number if stop.get("location") is None else stop["location"]


def _cut(name: str, value: Any, before: int, after: int) -> Any:
    """`value`, with every array over locations cut down from `before` of them to `after`."""
    if isinstance(value, dict):
        return {key: _cut(key, entry, before, after) for key, entry in value.items()}
    if isinstance(value, list):
        return [_cut(name, entry, before, after) for entry in value]
    if not isinstance(value, np.ndarray) or value.ndim < 2:
        return value
    if name == "coordinates":
        return value[:after]
    if name == "covariance":
        arcs = (np.arange(after)[:, None] * before + np.arange(after)).ravel()
        return value[np.ix_(arcs, arcs)]
    return value[..., :after, :after]
