"""A Pyomo model handed to HiGHS's own branch-and-bound, with every answer checked by the evaluator."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...instances.fields import Floats
from .certificates import Rows
from .contracts import SolutionAt
from .cuts import Point
from .highs import LinearProgramme, Sparse, Status, scale_for
from .limits import NumericalTrouble
from .matrix import Matrix, Row
from .search import Search, Solution

_MODEST = 4096
_TRUSTED = 1e8  # beside numbers larger than this, a unit drowns in HiGHS's tolerances


def solve_milp(model: Any, solution_at: SolutionAt[Solution], search: Search[Solution]) -> None:
    """Solve the model. The best solution so far serves as a cutoff."""
    matrix = Matrix(model, search)
    refused: list[Row] = []
    while not search.closed:
        points = run_highs(matrix, refused, solution_at)
        if not search.closed:
            # HiGHS meets rows only to a tolerance, which a big-M magnifies, so its optimum may fail the evaluator.
            refused.append(excluding(points[-1]))


def excluding(point: Point) -> Row:
    """A row that removes just this point's values of the integer variables. The evaluator has seen their solution."""
    matrix, integers = point.matrix, point.matrix.integers
    values = np.round(point.values[integers])
    at_upper = values == matrix.upper[integers]
    if not np.all(at_upper | (values == matrix.lower[integers])):
        raise NumericalTrouble("the optimum that HiGHS found meets the model only within its tolerances")
    signs = np.where(at_upper, -1.0, 1.0)
    return Row(integers, signs, 1 + float(signs @ values), math.inf)


def _sizes(matrix: Matrix) -> Floats:
    """The largest finite bound of each variable."""
    bounds = np.abs([matrix.lower, matrix.upper])
    return np.asarray(np.where(np.isfinite(bounds), bounds, 0.0).max(axis=0))


def _is_trusted(matrix: Matrix) -> bool:
    parts = [_sizes(matrix), *(row.coefficients for row in matrix.rows)]
    return all(np.abs(numbers).max(initial=0.0) <= _TRUSTED for numbers in parts)


def _in_modest_units(matrix: Matrix, rows: list[Row]) -> tuple[LinearProgramme, Floats]:
    """The model with its large variables and rows scaled down, and the unit of each variable.

    Given big-Ms of 1e9, HiGHS prunes optima. Scaled, its tolerances err the other way, which the evaluator catches.
    """

    def unit_for(sizes: Floats) -> Floats:
        return np.asarray(2.0 ** np.ceil(np.log2(np.maximum(sizes / _MODEST, 1.0))))

    units = unit_for(_sizes(matrix))
    units[matrix.integers] = 1.0
    programme = LinearProgramme(matrix.search, scale_for(matrix.costs[:-1]))
    programme.add_columns(matrix.costs * units, matrix.lower / units, matrix.upper / units)
    (starts, columns, values), lower, upper = Rows.of(rows)
    values, largest = values * units[columns], np.zeros(len(rows))
    row_of = np.repeat(np.arange(len(rows)), np.diff(starts))
    np.maximum.at(largest, row_of, np.abs(values))
    divisors = unit_for(largest)
    programme.add_rows(lower / divisors, upper / divisors, Sparse(starts, columns, values / divisors[row_of]))
    return programme, units


def _prepare_tree(programme: LinearProgramme, matrix: Matrix) -> None:
    search, highs, scale = matrix.search, programme.highs, programme.cost_scale
    # The spare last column is integer too, so that HiGHS treats even a model without integers as a MILP.
    integers = np.append(matrix.integers, len(matrix.costs) - 1).astype(np.int32)
    highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
    programme.configure(mip_rel_gap=0.0, mip_abs_gap=0.0, dual_feasibility_tolerance=1e-7)
    programme.configure(objective_bound=(search.upper + search.cutoff) / 2 * scale, random_seed=search.seed % 2**31)
    programme.configure(time_limit=search.limits.seconds_left)
    if search.best:  # with a good solution in hand, HiGHS's own heuristics cost more than they find
        heuristics = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
        programme.configure(mip_heuristic_effort=0.0, **{f"mip_heuristic_run_{name}": False for name in heuristics})
    programme.configure(mip_pscost_minreliable=1)


def run_highs(matrix: Matrix, extra_rows: Sequence[Row], solution_at: SolutionAt[Any]) -> list[Point]:
    """One run to optimality. Offers each solution, raises the bound, and returns the points found, the optimum last."""
    search = matrix.search
    programme, units = _in_modest_units(matrix, [*matrix.rows, *extra_rows])
    highs, scale = programme.highs, programme.cost_scale
    _prepare_tree(programme, matrix)
    trusted = _is_trusted(matrix)
    points: list[Point] = []
    nodes_before = search.statistics["nodes"]

    def on_solution(values: Any) -> None:
        points.append(Point(matrix, np.array(values) * units))
        search.offer(solution_at(points[-1]))

    def on_poll(event: Any) -> None:
        search.statistics["nodes"] = nodes_before + event.data_out.mip_node_count
        if trusted:
            search.raise_bound(event.data_out.mip_dual_bound / scale)
        search.limits.work += 1000
        if search.halt[0] or search.closed or search.limits.work > search.limits.work_limit:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(lambda event: on_solution(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(on_poll)
    highs.run()
    status = highs.getModelStatus()
    search.statistics["nodes"] = nodes_before + max(1, highs.getInfo().mip_node_count)
    if status == Status.kOptimal:
        on_solution(highs.getSolution().col_value)
    if not trusted and status != Status.kTimeLimit:
        raise NumericalTrouble("numbers above 1e8 are beyond a proof by HiGHS: use larger units or --method auto")
    if status == Status.kOptimal:
        search.raise_bound(highs.getInfo().mip_dual_bound / scale)
    elif status in (Status.kInfeasible, Status.kObjectiveBound):
        search.raise_bound(math.inf)
    elif status == Status.kTimeLimit:
        search.stop("time limit")
    search.checkpoint(1000)
    if status != Status.kOptimal and not search.closed:
        raise NumericalTrouble(f"HiGHS could not solve the model ({status.name})")
    return points
