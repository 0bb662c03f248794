"""A plan: what each vehicle does."""

from collections.abc import Collection, Iterable, Mapping
from itertools import groupby
from numbers import Integral
from os import PathLike
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, PrivateAttr, model_validator

from .base import Instance
from .errors import InputError
from .fields import Number, plain_number
from .record import Document

Entry = Annotated[int, BeforeValidator(plain_number)]


class Plan(Document):
    """What each vehicle does.

    Attributes:
        routes: One list of entries for each vehicle, without the depot at its ends. An empty one is an unused vehicle.
        types: The vehicle type of each route, where the instance has types.
        waits: In `ss-vrptw-cr`, the time spent at each stop.
    """

    model_config = ConfigDict(extra="ignore")  # so that a result is also a plan

    routes: tuple[tuple[Entry, ...], ...]
    waits: tuple[tuple[Number, ...], ...] | None = None
    types: tuple[Entry, ...] | None = None
    _claimed: float | None = PrivateAttr(None)
    _found_under: str | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _lists_match_routes(self) -> Self:
        if self.waits is not None and list(map(len, self.waits)) != list(map(len, self.routes)):
            raise ValueError("waits: must have the same shape as routes")
        if self.types is not None and len(self.types) != len(self.routes):
            raise ValueError(f"types: has {len(self.types)} entries for {len(self.routes)} routes")
        return self

    @property
    def vehicles(self) -> int:
        return sum(map(bool, self.routes))

    @property
    def claimed(self) -> float | None:
        """The cost that the plan's file states. It is no field, so a changed copy does not make the claim."""
        return self._claimed

    @property
    def found_under(self) -> str | None:
        """The name of the user's rule, if the plan comes from a result that records one."""
        return self._found_under

    def claiming(self, cost: float | None) -> Self:
        return self._noting(_claimed=cost)

    def _noting(self, **notes: object) -> Self:
        copy = self.model_copy()
        object.__setattr__(copy, "__pydantic_private__", (self.__pydantic_private__ or {}) | notes)
        return copy


def stated_cost(value: Any) -> float | None:
    """The cost that comes with a plan: that of its file, or the `objective` or `cost` of a mapping or a result."""
    if isinstance(value, Plan):
        return value.claimed
    for name in ("objective", "cost"):
        stated = value.get(name) if isinstance(value, Mapping) else getattr(value, name, None)
        if (cost := as_cost(stated)) is not None:
            return cost
    return None


def as_cost(value: Any) -> float | None:
    """A number of any type, or written out, as a float. Anything else is no cost."""
    if isinstance(value, bool) or getattr(value, "ndim", 0) != 0:
        return None
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def split_tour(tour: Iterable[int], depots: Collection[int] = (0,)) -> list[tuple[int, ...]]:
    """The routes of one tour that has a depot between them."""
    return [tuple(stops) for is_depot, stops in groupby(tour, depots.__contains__) if not is_depot]


def _is_tour(routes: Any) -> bool:
    is_flat = isinstance(routes, list | tuple) or getattr(routes, "ndim", None) == 1
    return is_flat and all(isinstance(stop, Integral) and not isinstance(stop, bool) for stop in routes)


def is_of_pyvrp(value: object) -> bool:
    return any(kind.__module__.partition(".")[0] == "pyvrp" for kind in type(value).__mro__)


def _from_pyvrp(value: Any) -> Plan:
    """From a Solution, or from the Result that holds one. PyVRP counts its clients from 0."""
    solution = getattr(value, "best", value)
    if not hasattr(solution, "num_shipments") or not hasattr(solution, "routes"):
        raise InputError(f"expected a Solution of PyVRP 0.14 or later, not this {type(value).__name__}")
    routes = solution.routes()
    if solution.num_shipments() or any(route.num_trips() > 1 for route in routes):
        raise InputError("this Solution has shipments or reloads, which we do not model")
    stops = [[step.idx + 1 for step in route.schedule() if step.is_client()] for route in routes]
    return Plan(routes=stops, types=[route.vehicle_type() for route in routes])


def as_plan(value: Any) -> Plan:
    """A plan from routes, from one tour with 0 between them, or from whatever has `routes`, such as a result."""
    if isinstance(value, Plan):
        return value
    if isinstance(value, str | PathLike):
        raise InputError(
            f"expected a plan, not the text {str(value)!r:.60}: check the order of the arguments, "
            "or load a file with read_plan(path)"
        )
    if isinstance(value, Instance):
        raise InputError("expected a plan, not an instance: the instance comes first, and then the plan")
    if hasattr(value, "timetables"):
        raise InputError("expected a plan, not a report on one: pass the plan itself")
    if is_of_pyvrp(value):
        return _from_pyvrp(value)
    fields = {"routes": value}
    if isinstance(value, Mapping):
        fields = {key: value[key] for key in Plan.model_fields if key in value}
    elif hasattr(value, "routes"):
        fields = {key: getattr(value, key, None) for key in Plan.model_fields}
    if fields.get("routes", ()) is None:
        raise InputError("routes: there are none; a result holds a plan only if its status is optimal or feasible")
    if _is_tour(fields.get("routes")):
        fields["routes"] = split_tour(fields["routes"])
    try:
        plan = Plan(**fields)
    except InputError as error:
        raise InputError(f"{error}; routes are one list for each vehicle, such as [[1, 3], [2]]") from None
    rule = value.get("rule") if isinstance(value, Mapping) else getattr(value, "rule", None)
    return plan._noting(_found_under=rule) if isinstance(rule, str) else plan
