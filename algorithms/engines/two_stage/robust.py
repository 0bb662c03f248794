"""Column-and-constraint generation for a user's model (Zeng and Zhao 2013).

min  first-stage cost + η,  with a copy of the second stage, and η ≥ its cost, for each scenario found so far
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ....instances.errors import InputError
from ....instances.fields import Floats
from ..limits import NumericalTrouble
from ..mixed import Decision, DecisionSearch, minimise
from ..programme import Programme, Unbounded
from ..rows import Row
from ..tolerances import PROOF_TOLERANCE
from ..user_cuts import load_values
from .compiling import FirstStage, SecondStage
from .extensive import unit_of, worst_case_form
from .scenarios import Scenarios
from .subproblem import Subproblem

_DEPTHS = (1e4, 1e8)  # how far the cost of an unbounded master may fall, in units of the second stage's costs


class AddedScenario(NamedTuple):
    position: int  # in the list, or among the adversary's different answers
    cost: float  # at the master's optimum


class ScenarioCosts(NamedTuple):
    """The second stage of each scenario, for one first stage."""

    costs: Floats
    shortfalls: Floats  # how far its feasibility cut is broken, which ranks those that have no second stage

    @property
    def worst(self) -> int:
        return int(np.lexsort((-self.shortfalls, -self.costs))[0])


class Uncertainty(Protocol):
    scenarios: Scenarios  # those known so far

    def costs_at(self, values: Floats) -> ScenarioCosts:
        """The cost of each known scenario. One of them is the worst of all for this first stage."""


@dataclass
class ListedScenarios:
    scenarios: Scenarios

    def costs_at(self, values: Floats) -> ScenarioCosts:
        return _scenario_costs(self.scenarios, values)


@dataclass
class AdversaryScenarios:
    """The user's adversary. A proof relies on its answers, so each is checked against the earlier ones."""

    scenarios: Scenarios
    first: FirstStage
    second_stage: SecondStage
    adversary: Callable[[Any], Any]
    _positions: dict[bytes, int] = field(default_factory=dict)
    _claims: dict[bytes, float] = field(default_factory=dict)  # the worst cost of each first stage

    def costs_at(self, values: Floats) -> ScenarioCosts:
        search, known = self.scenarios.search, self.scenarios.subproblems
        load_values(self.first.model, values)
        label = f"the adversary's scenario {len(known)}"
        subproblem = self.first.subproblem(self.second_stage, self.adversary(self.first.model), label, search)
        position = self._positions.setdefault(subproblem.key, len(known))
        if position == len(known):
            known.append(subproblem)
            if search.best:
                best = search.best[0].values
                alone = Scenarios([replace(subproblem)], search)
                _require_worst(self._claims[best.tobytes()], _scenario_costs(alone, best).costs[0])
        found_costs = _scenario_costs(self.scenarios, values)
        _require_worst(found_costs.costs[position], found_costs.costs.max())
        self._claims[values.tobytes()] = found_costs.costs.max()
        return found_costs


def _scenario_costs(scenarios: Scenarios, values: Floats) -> ScenarioCosts:
    relaxed = scenarios.relaxed(values)
    costs, shortfalls = np.array([each.cost for each in scenarios.solved(values, relaxed)]), np.zeros(len(relaxed))
    for position, (subproblem, (feasible, cut, _)) in enumerate(zip(scenarios.subproblems, relaxed, strict=True)):
        if not feasible:
            shortfalls[position] = cut.constant + cut.slopes @ values[subproblem.linked]
        elif subproblem.unbounded_variable and costs[position] < math.inf:
            costs[position] = -math.inf
    return ScenarioCosts(costs, shortfalls)


def _require_worst(claimed: float, found: float) -> None:
    if found > claimed and not math.isclose(found, claimed, rel_tol=PROOF_TOLERANCE, abs_tol=PROOF_TOLERANCE):
        raise InputError(
            f"adversary: it gave a scenario that costs {claimed:g} for a first stage at which another of its own "
            f"{'has no second stage' if found == math.inf else f'costs {found:g}'}; it must return the worst"
        )


class RobustMaster:
    def __init__(self, first: FirstStage, uncertainty: Uncertainty, search: DecisionSearch) -> None:
        self.first, self.uncertainty, self.search = first, uncertainty, search
        self.included = [0] if uncertainty.scenarios.subproblems else []
        self.depths = list(_DEPTHS)
        self.direction: Floats | None = None  # in which the last master's cost fell for ever

    def solve(self) -> Sequence[Floats]:
        programme, on_bound = self._programme()
        master = DecisionSearch.within(self.search, on_bound)
        minimise(programme, master)
        self.search.statistics["nodes"] += master.statistics["nodes"]
        if master.best is None and not master.closed:
            raise NumericalTrouble(master.reason)
        return [np.append(master.best[0].values[: len(self.first.variables)], 1.0)] if master.best else []

    def named(self, values: Floats) -> list[tuple[str, float]]:
        pairs = zip(self.first.variables, values[:-1].tolist(), strict=True)
        return [(variable.name, value) for variable, value in pairs if value]

    def _programme(self) -> tuple[Programme, Callable[[float], None]]:
        """A master that is still unbounded gets a limit on its cost. A bound well above that limit is a true one."""
        subproblems, search = self._subproblems(), self.search
        programme = worst_case_form(self.first.programme, subproblems)
        self.direction = programme.improving_ray(search)
        if self.direction is None:
            return programme, search.raise_bound
        if not subproblems:  # any first stage will do to ask the adversary about, but a cheap one is more telling
            alone = self.first.programme
            programme = alone if alone.improving_ray(search) is None else alone.without_costs()
            return programme, lambda bound: search.raise_bound(bound if bound == math.inf else -math.inf)
        paid, unit = np.flatnonzero(programme.costs[:-1]), unit_of(self.first.programme, subproblems)
        limit = programme.costs[-1] - self.depths[0] * unit / 2
        limited = programme.with_rows([Row(paid, programme.costs[paid] / unit, -self.depths[0], math.inf)])
        return replace(limited, greatest=None), lambda bound: search.raise_bound(bound if bound > limit else -math.inf)

    def _subproblems(self) -> list[Subproblem]:
        return [self.uncertainty.scenarios.subproblems[position] for position in self.included]

    def add_scenarios(self, optima: Sequence[Floats]) -> Sequence[NamedTuple]:
        values, search = optima[-1], self.search
        found_costs = self.uncertainty.costs_at(values)
        costs, worst = found_costs.costs, found_costs.worst
        if costs[worst] == -math.inf:
            raise Unbounded(str(self.uncertainty.scenarios.unbounded_variable))
        search.offer(Decision(values, math.fsum([*(self.first.programme.costs * values), costs[worst]])))
        if search.nearly_closes(search.bound):
            search.raise_bound(math.inf)
            return []
        joining = [worst] if worst not in self.included else self._when_stuck(len(costs))
        self.included += joining
        return [AddedScenario(position, float(costs[position])) for position in joining]

    def _when_stuck(self, known: int) -> list[int]:
        """The master holds the worst scenario already, yet its bound is short."""
        if self.direction is None:
            raise NumericalTrouble("rounding errors keep the bound from rising further; is the model badly scaled?")
        if len(self.depths) > 1:
            del self.depths[0]
            return []
        if missing := [position for position in range(known) if position not in self.included]:
            return missing
        raise Unbounded(self.uncertainty.scenarios.furthest_along(self.direction, self.first.variables))
