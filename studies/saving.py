"""What it is worth to plan a tour for uncertain customers: the two measures of Voccia (2015, section 2.3)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from ..algorithms.result import Progress, Result, unless_interrupted
from ..algorithms.solve import solve
from ..instances.base import Instance
from ..instances.display import Displayed
from ..instances.errors import InputError
from ..instances.ptsptw import PTSPTW
from ..instances.tours import plan_for
from ..models.catalog import evaluate


@dataclass(frozen=True, repr=False)
class Saving(Displayed):
    """A tour planned for the probabilities, against one planned as if everybody were present.

    Attributes:
        result: The solve under the true probabilities.
        deterministic: The solve with everybody present, or None if that tour was given.
        deterministic_tour: That tour.
        deterministic_cost: Its expected cost under the true probabilities.
        percent: The saving, as a percentage of that cost.
        hamming_distance: The share of pairs of customers that the two tours serve in opposite order.
    """

    result: Result
    deterministic: Result | None
    deterministic_tour: list[int]
    deterministic_cost: float
    percent: float
    hamming_distance: float

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values, with the comparison added. It is also a plan."""
        return self.result.to_dict() | {
            "deterministic_status": self.deterministic.status if self.deterministic else None,
            "deterministic_tour": self.deterministic_tour,
            "deterministic_cost": self.deterministic_cost,
            "saving_percent": self.percent,
            "hamming_distance": self.hamming_distance,
        }


def tour_saving(
    instance: Instance,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    tour: Any = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> Saving:
    """Solve with all probabilities 1, unless a plan is given as `tour`, and then from that tour with the true ones.

    The time limit holds for each of the two solves.

    Examples:
        >>> saving = rp.tour_saving(rp.generate("ptsptw", customers=8, seed=5))
        >>> saving.result.status, round(saving.percent, 1)
        ('optimal', 1.9)
    """
    if not isinstance(instance, PTSPTW):
        raise InputError("the saving over the deterministic tour needs a ptsptw instance; try --problem ptsptw")
    deterministic = None
    if tour is None:
        everybody = [customer.to_dict() | {"probability": 1} for customer in instance.customers]
        certain = instance.replace(customers=everybody)
        tour = deterministic = unless_interrupted(solve(certain, method, time_limit, seed=seed, progress=progress))
        if deterministic.routes is None:
            raise InputError(f"no deterministic tour was found within the {deterministic.stopped}; raise it")
    plan = plan_for(instance, tour)
    report = evaluate(instance, plan)
    if report.objective is None:
        raise InputError(f"tour: {report.violations[0]}")
    result = solve(instance, method, time_limit, start=plan, seed=seed, progress=progress)
    assert result.objective is not None and result.routes is not None  # it has the start, at least
    before, after = ([stop for route in routes for stop in route] for routes in (plan.routes, result.routes))
    percent = 100 * (1 - result.objective / report.objective) if report.objective else 0.0
    return Saving(result, deterministic, before, report.objective, percent, hamming_distance(before, after))


def hamming_distance(first: Sequence[int], second: Sequence[int]) -> float:
    """The share of pairs of customers that two tours serve in opposite order: 0 if equal, 1 if reversed."""
    position = {customer: place for place, customer in enumerate(second)}
    swapped = [position[earlier] > position[later] for earlier, later in combinations(first, 2)]
    return sum(swapped) / len(swapped) if swapped else 0.0
