"""The table of cost against reliability."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..algorithms.result import Progress
from ..instances.base import Instance
from ..instances.display import framed, html_text
from ..instances.formats.escaping import json_ready, printable
from ..instances.logs.logs import Logs
from ..studies.estimates import Estimate
from ..studies.tradeoffs.study import Choice, Study, run_study
from .sheets import Column, Sheet, decimals_for
from .tables import summary
from .text import Cell, counted, percent

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Tradeoff(Study):
    """The plans of a trade-off, as `choices`, with the deterministic one first. It prints as a table."""

    @property
    def safest(self) -> Choice | None:
        """The cheapest of the plans that failed on the fewest days."""
        valued = [
            (each.reliability.mean, each.cost.mean, each) for each in self.choices if each.reliability and each.cost
        ]
        # The same routes in another order differ in their last digits, and the first of equals is the least cautious.
        return min(valued, key=lambda entry: (-entry[0], float(f"{entry[1]:.10g}")))[2] if valued else None

    @property
    def caption(self) -> str:
        days = counted(self.days, "random day")
        if self.held_out:
            days = f"the {counted(self.days, 'held-out day')} from {self.held_out[0]} to {self.held_out[-1]}"
        return printable(f"{self.instance.problem} on {days}, with {percent(self.confidence)} confidence intervals")

    def to_dict(self) -> dict[str, Any]:
        fields = {"version": 1, "name": self.instance.name, "problem": self.instance.problem}
        fields |= {
            name: getattr(self, name) for name in ("days", "held_out", "confidence", "unobserved", "interrupted")
        }
        ready: dict[str, Any] = json_ready(fields | {"choices": [choice.to_dict() for choice in self.choices]})
        return ready

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the table as `.csv`, `.md` or `.tex`."""
        self._sheet().write(path)

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw cost against reliability, and against each kind of failure. `path` ends in `.png` or `.svg`."""
        from .plots.tradeoff import plot_tradeoff

        return plot_tradeoff(self.choices, self.caption, path)

    def __repr__(self) -> str:
        return "\n".join([self.caption, "", self._sheet().as_text(), "", *map(printable, self._remarks())])

    def _repr_html_(self) -> str:
        return framed(html_text(self.caption), self._sheet().as_html(), *map(html_text, self._remarks()))

    def _sheet(self) -> Sheet:
        costs = [choice.cost for choice in self.choices if choice.cost]
        varies = any(cost.high - cost.low > 1e-9 * abs(cost.mean) for cost in costs)
        decimals, parts = decimals_for([cost.mean for cost in costs]), ("mean", "from", "to")
        columns = [Column("plan"), Column("status"), Column("vehicles", 0)]
        columns += [Column(part, decimals, "cost") for part in parts] if varies else [Column("cost", decimals)]
        for group in ("reliability %", "demand failures %", "time failures %"):
            columns += [Column(part, 1, group) for part in parts]
        rows = []
        for choice in self.choices:
            shares = (choice.reliability, choice.demand_failures, choice.time_failures)
            row = [
                choice.label,
                choice.result.status,
                choice.result.vehicles,
                *_cells(choice.cost)[: 3 if varies else 1],
            ]
            rows.append(row + [cell for share in shares for cell in _cells(share, 100)])
        return Sheet(columns, rows)

    def _remarks(self) -> Iterator[str]:
        for choice in self.choices:
            if choice.result.status != "optimal":
                yield f"{choice.label}: {summary(choice.result)}"
        for what in self.unobserved:
            yield f"No {what} varies on these days, so no {what} failure can show."
        overloaded = [
            each for each in self.choices if each.settings and each.demand_failures and each.demand_failures.mean
        ]
        if self.instance.problem == "chance-vrptw" and overloaded:
            yield (
                "A risk limits only lateness, so it does nothing against the demand failures. Plan for larger demands "
                "with --quantiles, or use robust-vrptw."
            )
        if (best := self.safest) and best.reliability:
            failed = round((1 - best.reliability.mean) * self.days)
            yield f"The cheapest plan with the fewest failures ({failed:,} in {self.days:,} days) is {best.label}:"
            customers = getattr(self.instance, "customers", ())
            for route in filter(None, best.result.routes or ()):
                yield "  " + ", ".join(customers[stop - 1].name or str(stop) for stop in route)


def _cells(found: Estimate | None, scale: float = 1) -> list[Cell]:
    return [None] * 3 if found is None else [scale * found.mean, scale * found.low, scale * found.high]


def tradeoff(
    source: Instance | Logs,
    *,
    budgets: Iterable[float] | None = None,
    deviations: Iterable[float] | None = None,
    quantiles: Iterable[float] | None = None,
    risks: Iterable[float] | None = None,
    days: int | None = None,
    confidence: float = 0.95,
    seed: int = 0,
    method: str = "auto",
    time_limit: float | None = 60.0,
    executor: Executor | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Tradeoff:
    """Solve for each combination of the ranges, and for the means alone, and value every plan on the same days.

    Given Logs, their last `days` (by default a third) are held out of every solve. Given a robust or
    chance-constrained instance, `days` (by default 1,000) are drawn from it. `time_limit` is for each solve.
    Ctrl-C reports on the plans so far.

    Examples:
        >>> instance = rp.generate("robust-vrptw", customers=8, seed=1)
        >>> found = rp.tradeoff(instance, budgets=[1], days=200)
        >>> [(round(choice.cost.mean), round(choice.reliability.mean, 2)) for choice in found.choices]
        [(391, 0.33), (433, 1.0)]
    """
    ranges = {"budget": budgets, "deviation": deviations, "risk": risks, "quantile": quantiles}
    return Tradeoff(**vars(run_study(source, ranges, days, confidence, seed, method, time_limit, executor, progress)))
