"""What an evaluator says about a plan. The shape is the same for all problems, so that one display serves them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ..instances.display import Displayed, html_table


@dataclass(frozen=True, repr=False)
class Violation(Displayed):
    """One broken rule. Routes count from 1; `stop` is the route's entry, or 0 for the return to the depot."""

    kind: str
    message: str
    route: int | None = None
    stop: int | None = None
    amount: float | None = None
    scenario: dict[str, Any] | None = None

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, repr=False)
class Visit(Displayed):
    """One line of a timetable. `figures` holds the problem's own columns, such as a risk or a worst-case slack."""

    stop: int
    location: int
    arrival: float
    start: float
    departure: float
    window: tuple[float, float] | None = None
    load: float | None = None
    figures: dict[str, float] = field(default_factory=dict)
    name: str | None = None  # the customer's


@dataclass(frozen=True, repr=False)
class Timetable(Displayed):
    """One used vehicle's day. The last visit is the return to the depot, with stop 0."""

    route: int
    visits: tuple[Visit, ...]
    figures: dict[str, float] = field(default_factory=dict)
    leaves: float = 0.0
    depot: int = 0  # the location that it leaves from
    returns: bool = True  # if not, the route is open, and the last visit marks the end of its last service
    vehicle_type: int | None = None  # where the instance has types
    vehicle_name: str | None = None

    @property
    def stops(self) -> list[int]:
        """The entries of the route."""
        return [visit.stop for visit in self.visits[:-1]]


@dataclass(frozen=True, repr=False)
class Table(Displayed):
    """Further findings that fit no timetable."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str | float | None, ...], ...]

    def _html_tables(self) -> Iterator[str]:
        yield html_table(self.title, self.columns, self.rows)


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """The verdict on a plan. In an `if` or `assert`, it is true only if the plan is feasible.

    Attributes:
        feasible (bool): Whether the plan breaks no rule.
        objective (float | None): What the plan is worth, if it is feasible.
        value: What it would be worth if its violations were forgiven.
        vehicles: The number of vehicles that it uses.
        violations: The rules that it breaks. Each has a `kind`, a `message`, a `route`, a `stop` and an `amount`.
        forgiven: The excesses that lie within the tolerance of the check.
        timetables: One for each route. Each of its `visits` has a `stop`, `arrival`, `start`, `departure` and `load`.
        figures: The problem's own findings, by name. Timetables and visits have `figures` too.
    """

    value: float | None
    vehicles: int
    violations: tuple[Violation, ...] = ()
    timetables: tuple[Timetable, ...] = ()
    figures: dict[str, float] = field(default_factory=dict)
    tables: tuple[Table, ...] = ()
    forgiven: tuple[Violation, ...] = ()
    clock: bool = False  # times are minutes after midnight

    def __bool__(self) -> bool:
        """So that `assert check(...)` fails for a plan that is not feasible."""
        return self.feasible

    def _shown(self) -> dict[str, Any]:
        names = ("feasible", "objective", "vehicles", "figures", "violations", "forgiven")
        return {name: getattr(self, name) for name in names}

    def _html_tables(self) -> Iterator[str]:
        from .report_tables import route_table, stop_table  # only here, as that module imports this one

        yield from super()._html_tables()
        for table in (*([route_table(self)] if self.timetables else []), *self.tables):
            yield from table._html_tables()
        if stops := "".join(part for day in self.timetables for part in stop_table(day, self.clock)._html_tables()):
            yield f"<details><summary>Timetables</summary>{stops}</details>"

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def most_forgiven(self) -> float:
        return max((found.amount or 0.0 for found in self.forgiven), default=0.0)

    def reworded(self, reword: Callable[[str], str]) -> "Report":
        violations, forgiven = (
            tuple(replace(found, message=reword(found.message)) for found in group)
            for group in (self.violations, self.forgiven)
        )
        return replace(self, violations=violations, forgiven=forgiven)

    def types_of(self, routes: int) -> list[int] | None:
        """The vehicle type of each of the plan's routes, with 0 for an empty one. None if there are no types."""
        types = {day.route: day.vehicle_type for day in self.timetables if day.vehicle_type is not None}
        return [types.get(number, 0) for number in range(1, routes + 1)] if types else None

    @property
    def objective(self) -> float | None:
        return self.value if self.feasible else None
