"""`--first N`: an instance cut down to its first customers. Locations keep their numbers, so plans still fit."""

from collections.abc import Iterator
from typing import Any

from ..base import Instance
from ..errors import InputError
from ..record import Fields, fields_of
from ..subsets import at_locations, for_customers


def first_customers(instance: Instance, count: int) -> Fields:
    fields = fields_of(instance)
    if "sites" in fields:
        # Here a customer is a location, with a request for each time at which it may call.
        places = list(dict.fromkeys(request["location"] for request in fields["requests"]))
        kept = set(_first(places, count))
        fields["requests"] = [request for request in fields["requests"] if request["location"] in kept]
    elif "customers" in fields:
        fields["customers"] = _first(fields["customers"], count)
    else:
        # Future requests are drawn from the whole network, so all of it stays.
        return fields | {"requests": _first(fields.get("requests", []), count)}
    fields = for_customers(fields, range(count))
    size = 1 + max(_locations_in_use(fields), default=0)
    if fields.get("closed_arcs"):
        fields["closed_arcs"] = [arc for arc in fields["closed_arcs"] if max(arc) < size]
    return at_locations(fields, instance.network.size, range(size))


def _first(entries: list[Any], count: int) -> list[Any]:
    if count > len(entries):
        raise InputError(f"--first {count}: there are only {len(entries)} customers")
    return entries[:count]


def _locations_in_use(fields: Fields) -> Iterator[int]:
    yield from fields.get("sites", ())
    for vehicle in fields.get("vehicle_types") or ():
        yield from (vehicle.get("depot", 0), vehicle.get("end") or 0)
    for number, customer in enumerate(fields.get("customers") or fields.get("requests") or (), start=1):
        for stop in customer.get("itinerary", [customer]):
            yield number if stop.get("location") is None else stop["location"]
