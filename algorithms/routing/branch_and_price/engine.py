"""The branch-and-price tree: at each node generate columns, shrink the problem, add cuts, and then branch."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...engines.limits import NumericalTrouble
from ...engines.tree import Tree
from ...options import PricingOptions
from ..search import PlanSearch
from .branching import Branches, candidate_branches, costly_counts, quick_estimates, strengths
from .column_generation import Certificate, ColumnGeneration, Node, Relaxation
from .master import Master, MasterSolution, Restrictions
from .problem import RouteProblem
from .route_pool import RoutePool
from .seeking import PlanSeeker
from .shortlist import search_shortlist
from .shrinking import shrink
from .stabilising import guess_duals
from .strengthening import strengthen
from .tracing import note_branch, note_graph

_THOROUGH_AFTER = 3e6  # work; a search this long is worth careful branching
_SHORTLIST_AFTER = 5e5  # work
_SLOW_GAIN = 0.05  # of the gap; the cheap cuts then no longer get rounds to themselves
_TRIAL_ROUNDS = 10  # of pricing, for one side of a candidate
_WIDE_GAP = 0.02  # relative


def branch_and_price(problem: RouteProblem, search: PlanSearch, options: PricingOptions) -> None:
    """Solve the problem. The pricer is called with this search's limits, and should pass its checkpoints."""
    if search.observer:
        problem = search.observer.restricted(problem, search)
    if not problem.serve_all or problem.customer_of.max() < 0:
        search.offer(problem.make_plan([]))
    if problem.customer_of.max() < 0 or problem.fewest_routes > sum(problem.fleets):
        search.raise_bound(math.inf)
    elif search.counting_vehicles:
        search.raise_bound(problem.fewest_routes)
    while not search.closed:
        try:
            BranchAndPrice(_without_dear_arcs(problem, search), search, options).run()
        except _OutOfScale:
            problem = replace(problem, columns=())
        else:
            return


class _OutOfScale(Exception):
    """The master's penalties and tolerances suit a plan far dearer than the best one now known."""


def _without_dear_arcs(problem: RouteProblem, search: PlanSearch) -> RouteProblem:
    """An arc that alone costs more than the best plan is in no better one."""
    if problem.arc_costs is None or search.counting_vehicles:
        return problem
    return replace(problem, allowed=problem.allowed & (problem.arc_costs <= search.upper + 1e-6 * abs(search.upper)))


class BranchAndPrice:
    def __init__(self, problem: RouteProblem, search: PlanSearch, options: PricingOptions) -> None:
        self.problem, self.search, self.options = problem, search, options
        customers = int(problem.customer_of.max()) + 1
        fleets = np.array([search.fleet(size) for size in problem.fleets], np.float64)
        lower = np.concatenate((np.full(customers, float(problem.serve_all)), np.zeros(len(fleets))))
        if len(fleets) == 1:
            lower[-1] = min(fleets[0], max(problem.fewest_routes, search.fleet_floor))
        self.root = Node(-math.inf, Restrictions(problem.allowed, lower, np.concatenate((np.ones(customers), fleets))))
        self.root.centre = guess_duals(problem, customers, search.counting_vehicles)
        self.master = Master(problem, search, self.root.restrictions)
        self.tree = Tree(search)
        self.generation = ColumnGeneration(problem, self.master, search, self.tree)
        self.started, self.seeker = search.limits.work, PlanSeeker(self.generation)
        if options.warm_start:
            self.generation.between_rounds = self.seeker.while_pricing
        self.next_shortlist = (
            _SHORTLIST_AFTER if problem.shortlists and options.warm_start and options.route_enumeration else math.inf
        )

    def run(self) -> None:
        note_graph(self.search, self.problem)
        if self.search.observer:
            self.root.observer = self.search.observer.new_root(self.problem, self.root)
        try:
            self.tree.explore(self.root, self.split, plunge=0.25)
        except NumericalTrouble:
            self._check_scale()
            raise
        finally:
            self.seeker.cancel_jobs()
        self._check_scale()

    def _check_scale(self) -> None:
        """Each new start shrinks the scale a thousandfold, so there are few."""
        search = self.search
        if not (search.closed or search.counting_vehicles) and self.master.size > 1000 * max(1.0, abs(search.upper)):
            raise _OutOfScale

    def split(self, node: Node) -> list[Node]:
        if node.start is not None:
            self.master.restore(node.start)
            self.master.restrict(node.restrictions)
            node.pool = node.pool and node.pool.within(node.restrictions.allowed)
        relaxation = self._tighten(node)
        if relaxation is None:
            return []
        self.generation.drop_dearest(relaxation.solution, when=1000)
        self.master.drop_slack_cuts()
        solution = self.master.solve()
        thorough = self.search.limits.work - self.started > _THOROUGH_AFTER and node.pool is None
        candidates = self._costly_counts(solution) or candidate_branches(
            self.master, self.master.flows(solution), 48 if thorough else 16 if node.depth < 4 else 8
        )
        if not candidates:  # dropping columns led to another optimum, or pricing was cut short
            self.generation.offer_if_integral(solution)
            if node.bound < self.generation.cutoff:
                self.tree.give_up(node, "the pricing met a limit on its size or precision, so the proof is incomplete")
            return []
        sides, start = self._choose(node, candidates, solution.objective, thorough), self.master.snapshot()
        note_branch(self.search, self.master, solution, sides)
        children = [replace(node, restrictions=side, start=start, depth=node.depth + 1) for side in sides]
        if node.observer:
            node.observer.branched(node, children)
        return children

    def _tighten(self, node: Node) -> Relaxation | None:
        """Raise the node's bound for as long as that pays. None means that the node is closed."""
        values: list[float] = []
        at_once = bool(self.master.subset_rows)
        while relaxation := self.generation.solve(node):
            solution, certificate = relaxation
            if self._add_broken_rows(solution):
                continue
            values.append(solution.objective)
            self.search.note("relaxation", bound=node.bound, depth=node.depth)
            integral = self.generation.offer_if_integral(solution)
            seeking = self.options.warm_start and not integral and node.bound < self.generation.cutoff
            if seeking and self.seeker.seek(node, solution):
                solution = self.master.solve()
            if not integral and certificate and node.pool is None and node.bound < self.generation.cutoff:
                self._try_shortlist(certificate)
            if node.bound >= self.generation.cutoff:
                break
            self._check_scale()
            if integral or certificate is None or (node.pool is None and self._costly_counts(solution)):
                return Relaxation(solution, certificate)
            just_listed = shrink(self.generation, node, certificate, self._routes_to_list())
            if node.observer:
                node.observer.shrunk(node)
            if just_listed:
                continue
            if not at_once and self._gain(values, rounds=1) < _SLOW_GAIN:
                at_once, values = True, values[-1:]
            if self._tailing_off(node, values) or not strengthen(
                self.generation, node, solution, self.options.cuts, at_once
            ):
                return Relaxation(self.master.solve(), certificate)
        return None

    def _costly_counts(self, solution: MasterSolution) -> list[Branches]:
        """No cut closes a wide gap that fractions of vehicles leave, so these branches come first."""
        gap = self.generation.cutoff - solution.objective
        if not any(self.problem.fixed_costs) or self.search.counting_vehicles or gap < _WIDE_GAP * solution.objective:
            return []
        return costly_counts(self.master, self.master.flows(solution), gap)

    def _try_shortlist(self, certificate: Certificate) -> None:
        """Each time that the work has grown fourfold."""

        def solve(problem: RouteProblem, search: PlanSearch, pool: RoutePool) -> None:
            engine = BranchAndPrice(problem, search, self.options)
            engine.root.pool = pool
            engine.tree.explore(engine.root, engine.split, plunge=1.0)

        spent = self.search.limits.work - self.started
        if spent > self.next_shortlist and self.search.best and not self.search.counting_vehicles:
            with suppress(_OutOfScale):
                search_shortlist(self.generation, certificate, 0.4 * spent, solve)
            self.next_shortlist = 4 * spent

    def _add_broken_rows(self, solution: MasterSolution) -> bool:
        """A row that the master holds already may still be broken, while an artificial column stands in."""
        if self.problem.lazy_rows is None:
            return False
        held = set(map(id, self.master.cuts))
        if broken := [row for row in self.problem.lazy_rows(self.master.flows(solution)) if id(row) not in held]:
            self.master.add_cuts(broken)
        return bool(broken)

    def _routes_to_list(self) -> int:
        """Listing may fail, so it gets an effort in proportion to the work done so far."""
        affordable = int(np.clip((self.search.limits.work - self.started) / 10, 5_000, self.problem.most_listed))
        return affordable if self.options.route_enumeration else 0

    def _gain(self, values: list[float], rounds: int) -> float:
        """What the last few rounds of cuts have raised the objective by, as a share of the gap that is left."""
        gap = min(self.generation.cutoff - values[-1], 0.1 * max(1.0, abs(values[-1])))
        return (values[-1] - values[-1 - rounds]) / gap if len(values) > rounds and gap > 0 else math.inf

    def _tailing_off(self, node: Node, values: list[float]) -> bool:
        patience, share = (3, 0.04) if node.depth == 0 and node.pool is None else (2, 0.06)
        return self._gain(values, patience) < share

    def _choose(self, node: Node, candidates: list[Branches], objective: float, thorough: bool) -> Branches:
        """Rank the candidates over the present columns. That flatters a side that new columns would mend at once, so
        where nodes are costly the best few are also tried with heuristic pricing.
        """
        cutoff = self.generation.cutoff
        if len(candidates) > 1:
            scores = strengths(quick_estimates(self.master, candidates, self.search), objective, cutoff)
            candidates = [candidates[place] for place in np.argsort(-scores, kind="stable")[: 4 if thorough else 1]]
        if len(candidates) == 1:
            return candidates[0]
        start, trial = self.master.snapshot(), ColumnGeneration(self.problem, self.master, self.search, None)

        def priced_estimate(side: Restrictions) -> float:
            self.master.restrict(side)
            child = replace(node, pool=node.pool and node.pool.within(side.allowed), centre=None)
            relaxation = trial.solve(child, max_effort=0, most_rounds=_TRIAL_ROUNDS)
            self.master.restrictions = node.restrictions
            self.master.restore(start)
            return math.inf if relaxation is None else relaxation.solution.objective

        estimates = np.array([[priced_estimate(side) for side in sides] for sides in candidates])
        return candidates[int(np.argmax(strengths(estimates, objective, cutoff)))]
