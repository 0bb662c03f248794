"""The branch-and-price tree: at each node generate columns, shrink the problem, add cuts, and then branch."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ....instances.fields import Floats
from ...options import Options
from ..search import Search
from ..tree import Tree
from .branching import Branches, candidate_branches, keeping, quick_estimate, strongest
from .column_generation import Certificate, ColumnGeneration, Node, Relaxation
from .master import Master, MasterCut, MasterSolution, Restrictions
from .problem import ArcEliminator, Column, RouteLister, RouteProblem, Tightener
from .route_pool import RoutePool
from .routes import Routes
from .subset_rows import SubsetRow, violated_subset_rows

_HEURISTIC_SHARE = 0.2  # of the work so far


def branch_and_price(problem: RouteProblem, search: Search, options: Options) -> None:
    """Solve the problem. The pricer is called with this search's limits, and should pass its checkpoints."""
    if not problem.serve_all or problem.customer_of.max() < 0:
        search.offer(problem.make_plan([]))
    if problem.customer_of.max() < 0 or problem.fewest_routes > sum(problem.fleets):
        search.raise_bound(math.inf)
    elif search.counting_vehicles:
        search.raise_bound(problem.fewest_routes)
    while not search.closed:
        engine = BranchAndPrice(problem, search, options)
        engine.run()
        # Without a plan, the master is scaled for the cost ceiling. If that proved far too coarse, go again.
        if search.best is None or engine.master.size < 1000 * max(1.0, abs(search.upper)):
            return
        problem = replace(problem, columns=())


class BranchAndPrice:
    def __init__(self, problem: RouteProblem, search: Search, options: Options) -> None:
        self.problem, self.search, self.options = problem, search, options
        customers = int(problem.customer_of.max()) + 1
        fleets = np.array(problem.fleets, np.float64)
        if search.fleet_limit is not None:
            fleets = np.minimum(fleets, search.fleet_limit)
        lower = np.concatenate((np.full(customers, float(problem.serve_all)), np.zeros(len(fleets))))
        if len(fleets) == 1:
            lower[-1] = min(fleets[0], max(problem.fewest_routes, search.fleet_floor))
        self.root = Node(-math.inf, Restrictions(problem.allowed, lower, np.concatenate((np.ones(customers), fleets))))
        self.master = Master(problem, search, self.root.restrictions)
        self.tree = Tree(search)
        self.generation = ColumnGeneration(problem, self.master, search, self.tree)
        self.started, self.heuristic_work = search.limits.work, 0.0

    def run(self) -> None:
        self.tree.explore(self.root, self.split, plunge=0.25)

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
        candidates = candidate_branches(self.master, self._flows(solution), 16 if node.depth < 4 else 8)
        if not candidates:  # dropping columns led to another optimum, or pricing was cut short
            self._offer_if_integral(solution)
            if node.bound < self.generation.cutoff:
                self.tree.give_up(node, "the pricing met a limit on its size or precision, so the proof is incomplete")
            return []
        sides, start = self._choose(node, candidates, solution), self.master.snapshot()
        return [replace(node, restrictions=side, start=start, depth=node.depth + 1) for side in sides]

    def _tighten(self, node: Node) -> Relaxation | None:
        """Raise the node's bound for as long as that pays. None means that the node is closed."""
        values: list[float] = []
        while relaxation := self.generation.solve(node):
            solution, certificate = relaxation
            values.append(solution.objective)
            self.search.note("relaxation", bound=node.bound, depth=node.depth)
            integral = self._offer_if_integral(solution)
            if not integral and node.bound < self.generation.cutoff and self._seek_plans(node, solution):
                solution = self.master.solve()
            if node.bound >= self.generation.cutoff:
                break
            if integral or certificate is None:
                return Relaxation(solution, certificate)
            if self._shrink(node, certificate):
                continue
            if self._tailing_off(node, values) or not self._strengthen(node, solution):
                return Relaxation(self.master.solve(), certificate)
        return None

    def _tailing_off(self, node: Node, values: list[float]) -> bool:
        gap = min(self.generation.cutoff - values[-1], 0.1 * max(1.0, abs(values[-1])))
        patience, share = (3, 0.03) if node.depth == 0 and node.pool is None else (2, 0.06)
        return len(values) > patience + 1 and values[-1] - values[-1 - patience] < share * gap

    def _used(self, solution: MasterSolution) -> tuple[Routes, Floats]:
        used = solution.weights > 1e-7
        return self.master.routes.take(used), solution.weights[used]

    def _flows(self, solution: MasterSolution) -> Floats:
        routes, weights = self._used(solution)
        return routes.flows(weights, self.master.nodes)

    def _offer_if_integral(self, solution: MasterSolution) -> bool:
        flows = self._flows(solution)
        if solution.shortfall > 1e-6 or np.abs(flows - np.round(flows)).max() > 1e-6:
            return False
        columns = sorted(self.master.routes.take(solution.weights > 1e-4), key=lambda column: -column.cost)
        self.search.offer(self.problem.make_plan(list({column.path: column for column in columns}.values())))
        return True

    def _seek_plans(self, node: Node, solution: MasterSolution) -> bool:
        """Spend a share of the work on finding plans, since a small gap is what lets arcs and routes be dropped."""
        before = self.search.limits.work
        if self.heuristic_work > _HEURISTIC_SHARE * (before - self.started) or not self.options.warm_start:
            return False
        self._dive(node, solution)
        if self.problem.improve and node.bound < self.generation.cutoff:
            self.problem.improve(self.search.limits.work - before)
        self.heuristic_work += self.search.limits.work - before
        return True

    def _dive(self, node: Node, solution: MasterSolution) -> None:
        """Fix the heaviest routes and price again, until the solution is a plan or is too dear."""
        start, fixed = self.master.snapshot(), set[Column]()
        # The dive's bounds hold only under its fixings, so it gets a node of its own and reports to no tree.
        diver = replace(node)
        generation = ColumnGeneration(self.problem, self.master, self.search, None)
        while solution.shortfall < 1e-6 and not self._offer_if_integral(solution):
            routes, weights = self._used(solution)
            simple = routes.visits(self.master.row_of, self.master.base_rows).max(axis=1) <= 1
            heaviest = [row for row in np.argsort(-weights, kind="stable") if simple[row] and routes[row] not in fixed]
            if not heaviest:
                break
            partial_one = next((row for row in heaviest if weights[row] < 1 - 1e-6), heaviest[0])
            for row in {partial_one, *(row for row in heaviest if weights[row] > 1 - 1e-6 and fixed)}:
                fixed.add(routes[row])
                diver.restrictions = keeping(self.master, routes[row].path, diver.restrictions)
            self.master.restrict(diver.restrictions)
            diver.pool = diver.pool and diver.pool.within(diver.restrictions.allowed)
            relaxation = generation.solve(diver, max_effort=1)
            if relaxation is None or relaxation.solution.objective >= generation.cutoff:
                break
            solution = relaxation.solution
        self.master.restrictions = node.restrictions
        self.master.restore(start)

    def _shrink(self, node: Node, certificate: Certificate) -> bool:
        """Drop the arcs and routes whose reduced cost alone would lift a plan to the cutoff.

        Returns whether the routes have just been listed, which changes the relaxation.
        """
        pricer, prices = self.problem.pricer, certificate.prices
        gap = self.generation.cutoff - certificate.bound + prices.tolerance
        if node.pool:
            node.pool = node.pool.below(prices, gap)
            return False
        if self.search.best is None or gap > 0.8 * node.eliminated_at:
            return False
        node.eliminated_at = gap
        if isinstance(pricer, ArcEliminator):
            prices = prices._replace(allowed=prices.allowed & pricer.useful_arcs(prices, gap))
            node.restrictions = node.restrictions._replace(allowed=prices.allowed)
        if self.options.route_enumeration and isinstance(pricer, RouteLister) and gap < 0.8 * node.listed_at:
            node.listed_at = gap
            limit = int(np.clip((self.search.limits.work - self.started) / 10, 5_000, 400_000))
            if (listed := pricer.routes_within(prices, gap, limit)) is not None:
                self._adopt(node, Routes.of(listed))
        self.search.checkpoint()
        # The master keeps its columns over dropped arcs until the next restriction: they only relax it.
        self.master.restrictions = node.restrictions
        return node.pool is not None

    def _adopt(self, node: Node, routes: Routes) -> None:
        """From here down, price from the list. Its routes are elementary, and cuts need forget nothing."""
        master = self.master
        node.pool = RoutePool(routes, self.search)
        self.search.statistics["listed routes"] += len(routes)
        self.search.note("listed", count=len(routes))
        everything = np.ones(master.nodes, np.bool_)
        cuts = [cut._replace(memory=everything) if isinstance(cut, SubsetRow) else cut for cut in master.cuts]
        simple = master.routes.visits(master.row_of, master.base_rows).max(axis=1, initial=0) <= 1
        master.restore(master.snapshot()._replace(cuts=cuts, enabled=master.enabled & simple))
        master.restrict(node.restrictions)

    def _strengthen(self, node: Node, solution: MasterSolution) -> bool:
        """Make the relaxation tighter, by the cheapest means that has something to offer."""
        master, pricer = self.master, self.problem.pricer
        routes, weights = self._used(solution)
        changed = False
        if node.pool is None and isinstance(pricer, Tightener):
            pricer.tighten(routes)
            if changed := not all(map(pricer.admits, routes)):
                cyclic = master.routes.visits(master.row_of, master.base_rows).max(axis=1) > 1
                enabled = master.enabled.copy()
                enabled[cyclic] &= np.array([pricer.admits(column) for column in master.routes.take(cyclic)], np.bool_)
                master.enable(enabled)
        cuts: list[MasterCut] = []
        if self.options.cuts and self.problem.arc_cuts:
            cuts += self.problem.arc_cuts(routes.flows(weights, master.nodes))
            self.search.statistics["arc cuts"] += len(cuts)
        if self.options.cuts and not cuts and not changed and (self.problem.subset_rows or node.pool):
            most = max(10, master.customers // (1 if node.pool else 2))
            known = master.subset_rows
            cuts += violated_subset_rows(routes, weights, self.problem.customer_of, known, most, node.pool is None)
            self.search.statistics["subset-row cuts"] += len(cuts)
        self.search.checkpoint(500)
        if cuts:
            self.search.note("master cuts", count=len(cuts))
            if not changed:
                master.drop_slack_cuts()
            self.generation.drop_dearest(solution, when=1000)
            master.add_cuts(cuts)
        return changed or bool(cuts)

    def _choose(self, node: Node, candidates: list[Branches], solution: MasterSolution) -> Branches:
        if len(candidates) == 1:
            return candidates[0]
        estimate = partial(quick_estimate, self.master, solution)
        return candidates[int(np.argmax(strongest(candidates, estimate, solution.objective, self.generation.cutoff)))]
