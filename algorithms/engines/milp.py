"""A Pyomo model handed to HiGHS's own branch-and-bound, with every answer checked by the evaluator."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .contracts import SolutionAt
from .cuts import Point
from .highs import LinearProgramme, Status
from .limits import NumericalTrouble
from .matrix import Matrix
from .rows import Row
from .search import Search, Solution
from .tolerances import allowance
from .units import blur, in_modest_units, is_too_coarse

_OPERATIONS = 500  # a bound from HiGHS is assumed to carry so many rounding errors, each from the largest cost


def solve_milp(model: Any, solution_at: SolutionAt[Solution], search: Search[Solution]) -> None:
    """Solve the model. The best solution so far serves as a cutoff."""
    solve_matrix(Matrix.of(model, search), solution_at)


def solve_matrix(matrix: Matrix, solution_at: SolutionAt[Any]) -> None:
    search, refused = matrix.search, list[Row]()
    while not search.closed:
        points = run_highs(matrix, refused, solution_at)
        if not search.closed:
            # HiGHS meets rows only to a tolerance, which a big-M magnifies, so its optimum may fail the evaluator.
            refused.append(excluding(points[-1]))


def excluding(point: Point) -> Row:
    """A no-good cut, which removes just this point's integer values. The evaluator has seen their solution."""
    matrix, integers = point.matrix, point.matrix.integers
    values = np.round(point.values[integers])
    at_upper = values == matrix.upper[integers]
    if not np.all(at_upper | (values == matrix.lower[integers])):
        raise NumericalTrouble("the optimum that HiGHS found meets the model only within its tolerances")
    signs = np.where(at_upper, -1.0, 1.0)
    return Row(integers, signs, 1 + float(signs @ values), math.inf)


def _prepare_tree(programme: LinearProgramme, matrix: Matrix, worth_finding: float) -> None:
    search, highs, scale = matrix.search, programme.highs, programme.cost_scale
    # The spare last column is integer too, so that HiGHS treats even a model without integers as a MILP.
    integers = np.append(matrix.integers, len(matrix.costs) - 1).astype(np.int32)
    highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
    programme.configure(mip_rel_gap=0.0, mip_abs_gap=0.0, dual_feasibility_tolerance=1e-7)
    programme.configure(objective_bound=worth_finding * scale, random_seed=search.seed % 2**31)
    programme.configure(time_limit=search.limits.seconds_left)
    if search.best:  # with a good solution in hand, HiGHS's own heuristics cost more than they find
        heuristics = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
        programme.configure(mip_heuristic_effort=0.0, **{f"mip_heuristic_run_{name}": False for name in heuristics})
    programme.configure(mip_pscost_minreliable=1, mip_root_presolve_only=True)  # or it presolves its own root


def run_highs(matrix: Matrix, extra_rows: Sequence[Row], solution_at: SolutionAt[Any]) -> list[Point]:
    """One run to optimality. Offers each solution, raises the bound, and returns the points found, the optimum last."""
    matrix.drop_dear_columns()
    while True:
        run = _Run(matrix, extra_rows, solution_at)
        status = run.solve()
        # With a far cheaper solution, the huge costs can go, and the allowance for their rounding with them.
        if matrix.search.closed or not (matrix.drop_dear_columns() or run.too_coarse):
            break
    if matrix.search.closed:
        return run.points
    if not run.trusted:
        raise NumericalTrouble("numbers above 1e8 are beyond a proof by HiGHS: use larger units, or another method")
    if run.rounding > matrix.search.upper - matrix.search.cutoff:
        raise NumericalTrouble("the costs differ too much in size for a proof by HiGHS: use --method auto")
    if status != Status.kOptimal:
        raise NumericalTrouble(f"HiGHS could not solve the model ({status.name})")
    return run.points


class _Run:
    def __init__(self, matrix: Matrix, extra_rows: Sequence[Row], solution_at: SolutionAt[Any]) -> None:
        self.matrix, self.search, self.solution_at = matrix, matrix.search, solution_at
        self.programme, self.units, self.trusted = in_modest_units(matrix, [*matrix.rows, *extra_rows])
        # HiGHS shows no duals of its tree, so this allowance is an estimate where those of our own trees are proven.
        self.rounding = allowance(_OPERATIONS, float(np.abs(matrix.costs).max()))
        self.worth_finding = (self.search.upper + self.search.cutoff) / 2
        _prepare_tree(self.programme, matrix, self.worth_finding)
        self.points: list[Point] = []
        self.nodes_before = self.search.statistics["nodes"]
        self.failure: BaseException | None = None

    @property
    def too_coarse(self) -> bool:
        """Whether a solution is so cheap that the run must start again with its costs magnified."""
        return is_too_coarse(self.programme.cost_scale, self.search)

    def solve(self) -> Any:
        search, highs = self.search, self.programme.highs
        highs.cbMipImprovingSolution.subscribe(self._guarded(lambda event: self._found(event.data_out.mip_solution)))
        highs.cbMipInterrupt.subscribe(self._guarded(self._poll))
        highs.cbMipInterrupt.subscribe(lambda event: self.failure and event.interrupt())
        highs.run()
        if self.failure:
            raise self.failure
        status = highs.getModelStatus()
        search.statistics["nodes"] = self.nodes_before + max(1, highs.getInfo().mip_node_count)
        if status == Status.kOptimal:
            self._found(highs.getSolution().col_value)
            self._bounded(highs.getInfo().mip_dual_bound)
        elif status in (Status.kInfeasible, Status.kObjectiveBound):
            self._bounded(math.inf)
        elif status == Status.kTimeLimit:
            search.stop("time limit")
        search.checkpoint(1000)
        return status

    def _guarded(self, callback: Callable[[Any], None]) -> Callable[[Any], None]:
        """HiGHS would turn an exception into a status. Keep it, to raise once the run has been interrupted."""

        def guarded(event: Any) -> None:
            try:
                if self.failure is None:
                    callback(event)
            except BaseException as error:
                self.failure = error

        return guarded

    def _found(self, values: Any) -> None:
        self.points.append(Point(self.matrix, np.array(values) * self.units))
        self.search.offer(self.solution_at(self.points[-1]))

    def _bounded(self, scaled_bound: float) -> None:
        """HiGHS looks only below `worth_finding`."""
        bound = min(scaled_bound / self.programme.cost_scale, self.worth_finding)
        if self.trusted:
            self.search.raise_bound(bound - self.rounding - blur(bound, self.programme.cost_scale))

    def _poll(self, event: Any) -> None:
        search = self.search
        search.statistics["nodes"] = self.nodes_before + event.data_out.mip_node_count
        self._bounded(event.data_out.mip_dual_bound)
        search.limits.work += 1000
        if search.halt[0] or search.closed or self.too_coarse or search.limits.work > search.limits.work_limit:
            event.interrupt()
