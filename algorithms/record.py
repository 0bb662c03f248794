"""The record that each problem registers in `algorithms/catalog.py`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..instances.base import Instance
from ..instances.deferred import OnDemand
from .options import CommonOptions
from .routing.search import PlanSearch

if TYPE_CHECKING:
    from .engines.contracts import Separator
    from .routing.arc_rows import OnArcs

Problem = TypeVar("Problem", bound=Instance)
Chosen = TypeVar("Chosen", bound=CommonOptions)
Method = Callable[[Problem, PlanSearch, Chosen], None]


@dataclass(frozen=True)
class Solver(Generic[Problem, Chosen]):
    """How a problem is solved."""

    options: type[Chosen]
    methods: Mapping[str, OnDemand[Method[Problem, Chosen]]]  # the exact ones
    auto: str | Callable[[Problem, Chosen], str]  # the fastest of them, which may depend on the instance
    warm_start: OnDemand[Method[Problem, Chosen]]
    diagnose: OnDemand[Callable[[Problem], str | None]] | None = None  # names a simple cause of infeasibility
    # Bounds every plan's cost without a search: under `auto`, under a rule, and where `solve_model` prices routes.
    quick_bound: OnDemand[Callable[[Problem, PlanSearch], float]] | None = None
    second_opinion: OnDemand[Method[Problem, Chosen]] | None = None  # lets `auto` give another method a turn
    # For `solve_model`: the problem for branch-and-price, if rows on the formulation's arcs can be imposed on it, and
    # cuts for a formulation that is only a master, if there are better ones than one for each plan.
    on_arcs: "OnDemand[Callable[[Problem, PlanSearch], OnArcs]] | None" = None
    optimality_cuts: "OnDemand[Callable[[Problem, Any], Sequence[Separator]]] | None" = None
    without_dominance: str | None = None  # a method that offers every plan below the cutoff, whatever rejects them
