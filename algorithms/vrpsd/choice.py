"""Which method suits an instance."""

from ...instances.vrpsd import VRPSD

_LARGEST_TABLE = 1.5e8  # entries of 8 bytes
_LONGEST_PRICED = 12  # customers on a typical route, up to which branch-and-price is chosen
_MOST_LOADS_PRICED = 100_000  # capacity times the square of that length


def why_not_enumerated(instance: VRPSD) -> str | None:
    """Under `restock`, joining two routes by a restock costs nothing, so one route is best if it may be that long."""
    customers = len(instance.customers)
    if instance.scenarios is not None:
        return "needs independent demands, not scenarios"
    one_is_best = instance.recourse == "restock" or instance.vehicles == 1 or instance.vehicles_first
    if sum(instance.mean_demands) > instance.load_limit or not one_is_best:
        return "needs one route to be best: a load limit that admits everybody, and restock or a single vehicle"
    if customers > 30 or customers * 2 ** (customers - 1) * (instance.capacity + 1) > _LARGEST_TABLE:
        return f"needs a table that is too large for {customers} customers and a capacity of {instance.capacity}"
    return None


def fastest(instance: VRPSD) -> str:
    """Labels multiply with the length of a route, while recourse cuts are weak where there are many routes."""
    if instance.customers and not why_not_enumerated(instance):
        return "enumeration"
    customers, total = len(instance.customers), sum(instance.mean_demands)
    length = customers * min(1.0, instance.load_limit / total) if total else customers
    loads = 1 if instance.scenarios is not None else instance.capacity
    priced = length <= _LONGEST_PRICED and loads * length**2 <= _MOST_LOADS_PRICED
    return "branch-and-price" if priced else "l-shaped"
