"""The optional fields that describe a real fleet, and their refusal wherever one is not modelled."""

from collections.abc import Collection

from .base import Instance
from .errors import InputError
from .record import Record

OF_INSTANCE = ("opens", "vehicle_types", "closed_arcs", "pickups_last")
OF_TYPE = ("count", "capacity", "depot", "end", "open", "shift", "fixed_cost", "distance_cost")
ROUTE_LIMITS = ("max_distance", "max_duration")
OF_CUSTOMER = ("penalty", "pickup", "vehicle_types")
EVERY_FEATURE = frozenset((*OF_INSTANCE, *OF_TYPE, *ROUTE_LIMITS, *OF_CUSTOMER))

MODELLED = {
    "vrptw": EVERY_FEATURE,
    "robust-vrptw": EVERY_FEATURE - {"max_duration", "pickup", "pickups_last"},
    "chance-vrptw": frozenset({"opens"}),
    "vrprdl": frozenset({"opens"}),
}


def features_of(instance: Instance) -> dict[str, str]:
    """Each of these fields that differs from its default, with the first place where it does."""
    if instance.problem not in MODELLED:
        return {}
    parts: list[tuple[str, Record, tuple[str, ...]]] = [("", instance, OF_INSTANCE)]
    inner: dict[str, tuple[str, ...]] = {"vehicle_types": (*OF_TYPE, *ROUTE_LIMITS), "customers": OF_CUSTOMER}
    for field, names in inner.items():
        parts += [(f"{field}[{index}].", part, names) for index, part in enumerate(getattr(instance, field, ()) or ())]
    found: dict[str, str] = {}
    for prefix, part, names in parts:
        for name in filter(part.model_fields_set.__contains__, names):
            if getattr(part, name) != type(part).model_fields[name].default:
                found.setdefault(name, prefix + name)
    return found


def require_modelled(instance: Instance, modelled: Collection[str], by: str, remedy: str = "") -> None:
    """Refuse the first field in use that `by`, a problem or a method, does not model."""
    for name, place in features_of(instance).items():
        if name not in modelled:
            raise InputError(f"{place}: {by} does not model {name}" + (f"; {remedy}" if remedy else ""))


def require_fit(instance: Instance, problem: str) -> None:
    """Refuse an instance that would lose a field as this problem."""
    require_modelled(instance, MODELLED.get(problem, ()), problem, "vrptw does")
