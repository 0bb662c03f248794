"""One HiGHS linear programme, changed in place and re-solved from its last basis."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, cast

import highspy
import numpy as np
from numpy.typing import ArrayLike

from ...instances.fields import Floats, Integers
from .limits import NumericalTrouble
from .search import Search
from .supervisor import current_search

Status = highspy.HighsModelStatus
Basis = tuple[list[int], list[int]]  # the status of each column and row, as plain numbers
_DUAL, _PRIMAL = 1, 4


class Sparse(NamedTuple):
    """Rows or columns of a matrix: line k has the entries from starts[k] up to starts[k + 1]."""

    starts: Integers
    indices: Integers
    values: Floats

    @classmethod
    def from_dense(cls, lines: ArrayLike) -> "Sparse":
        dense = np.asarray(lines)
        line, indices = np.nonzero(dense)
        return cls(np.searchsorted(line, np.arange(len(dense) + 1)), indices, dense[line, indices].astype(np.float64))

    @classmethod
    def from_lines(cls, lines: Sequence[tuple[ArrayLike, ArrayLike]]) -> "Sparse":
        indices = [np.zeros(0, np.int64), *(np.asarray(line[0], np.int64) for line in lines)]
        values = [np.zeros(0), *(np.asarray(line[1], np.float64) for line in lines)]
        return cls(np.cumsum([len(part) for part in indices]), np.concatenate(indices), np.concatenate(values))

    def times(self, vector: Floats) -> Floats:
        """The product of each line with the vector."""
        line = np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))
        return np.asarray(np.bincount(line, self.values * vector[self.indices], len(self.starts) - 1), np.float64)


class Optimum(NamedTuple):
    objective: float
    values: Floats
    reduced_costs: Floats
    duals: Floats


def scale_for(costs: Floats) -> float:
    """A power of two that brings typical costs near 16, where the absolute tolerances of HiGHS make sense."""
    sizes = np.abs(costs[costs != 0])
    typical = float(np.median(sizes)) if len(sizes) else 1.0
    if typical > 1024:  # large costs may only stand for "forbidden", and the small ones must stay visible
        typical = max(1024.0, float(sizes.min()))
    if 0.1 <= typical <= 1024:
        return 1.0
    return 2.0 ** min(4 - round(math.log2(typical)), max(0, 40 - round(math.log2(sizes.max()))), 40)


class LinearProgramme:
    """Always a minimisation. Presolve is off: it has been seen to report false infeasibility and wrong optima."""

    def __init__(self, search: Search[Any], cost_scale: float = 1.0) -> None:
        self.search, self.cost_scale = search, cost_scale
        self.highs = cast(Any, highspy).Highs()
        # HiGHS refuses to change the number of threads that a thread has used before. A search's own thread is new.
        self.configure(threads=1 if current_search() else 0)
        self.configure(output_flag=False, presolve="off", dual_feasibility_tolerance=1e-9)

    def configure(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            self._accepted(self.highs.setOptionValue(name, value))

    def add_columns(self, costs: Floats, lower: Floats, upper: Floats, entries: Sparse | None = None) -> None:
        entries = entries or Sparse(np.zeros(len(costs) + 1, np.int64), np.zeros(0, np.int64), np.zeros(0))
        self._accepted(self.highs.addCols(len(costs), costs * self.cost_scale, lower, upper, *_packed(entries)))

    def add_rows(self, lower: Floats, upper: Floats, entries: Sparse) -> None:
        self._accepted(self.highs.addRows(len(lower), lower, upper, *_packed(entries)))

    def delete_columns(self, columns: Integers) -> None:
        self._accepted(self.highs.deleteCols(len(columns), columns.astype(np.int32)))

    def delete_rows(self, rows: Integers) -> None:
        self._accepted(self.highs.deleteRows(len(rows), rows.astype(np.int32)))

    def bound_columns(self, columns: Integers, lower: Floats, upper: Floats) -> None:
        self._accepted(self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper))

    def bound_rows(self, rows: Integers, lower: Floats, upper: Floats) -> None:
        self._accepted(self.highs.changeRowsBounds(len(rows), rows.astype(np.int32), lower, upper))

    def change_costs(self, columns: Integers, costs: Floats) -> None:
        self._accepted(self.highs.changeColsCost(len(columns), columns.astype(np.int32), costs * self.cost_scale))

    def solve(self, primal: bool = False) -> Optimum | None:
        """The optimum, or None if the programme is infeasible. Primal simplex suits a basis that is still feasible."""
        status = self._run(_PRIMAL if primal else _DUAL)
        # After numerical trouble, start afresh with each algorithm in turn.
        for strategy, tolerance in ((_DUAL, 1e-9), (_PRIMAL, 1e-9), (_DUAL, 1e-7)):
            if status in (Status.kOptimal, Status.kInfeasible):
                break
            self.highs.clearSolver()
            self.configure(dual_feasibility_tolerance=tolerance)
            status = self._run(strategy)
        if status == Status.kInfeasible:
            return None
        if status != Status.kOptimal:
            raise NumericalTrouble(f"HiGHS could not solve a linear programme ({status.name})")
        found = self.highs.getSolution()
        reduced_costs, duals = np.array(found.col_dual) / self.cost_scale, np.array(found.row_dual) / self.cost_scale
        objective = self.highs.getObjectiveValue() / self.cost_scale
        return Optimum(objective, np.array(found.col_value), reduced_costs, duals)

    @contextmanager
    def feasibility_only(self, costs: Floats) -> Iterator[None]:
        """Solved from scratch without its costs, which can upset a proof of infeasibility. They are put back after."""
        columns = np.arange(len(costs))
        self.change_costs(columns, np.zeros(len(costs)))
        self.highs.clearSolver()
        self._run(_DUAL)
        yield
        self.change_costs(columns, costs)

    def dual_ray(self) -> Floats | None:
        """The row multipliers by which HiGHS holds the programme infeasible, at most 1 in size."""
        _, exists, ray = self.highs.getDualRay()
        return np.array(ray) / np.abs(ray).max() if exists and np.any(ray) else None

    def basis(self) -> Basis | None:
        basis = self.highs.getBasis()
        return (list(map(int, basis.col_status)), list(map(int, basis.row_status))) if basis.valid else None

    def start_from(self, statuses: Basis) -> None:
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = (list(map(highspy.HighsBasisStatus, part)) for part in statuses)
        self.highs.setBasis(basis)

    def estimate(self, iterations: int) -> float:
        """The objective after a few dual simplex steps: good for choosing a branch, but no proof of anything."""
        self.configure(simplex_iteration_limit=iterations)
        status = self._run(_DUAL)
        self.configure(simplex_iteration_limit=2**31 - 1)
        return math.inf if status == Status.kInfeasible else float(self.highs.getObjectiveValue()) / self.cost_scale

    def _run(self, strategy: int) -> Any:
        # For a linear programme, the limit counts from the creation of the object.
        self.configure(simplex_strategy=strategy, time_limit=self.highs.getRunTime() + self.search.limits.seconds_left)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status == Status.kTimeLimit:
            self.search.stop("time limit")
        known, steps = self.highs.getInfoValue("simplex_iteration_count")
        steps = max(0, steps) if known == highspy.HighsStatus.kOk else 0
        self.search.checkpoint(150 + (3 + steps) * (10 + self.highs.getNumNz() / 400))
        return status

    @staticmethod
    def _accepted(status: Any) -> None:
        if status == highspy.HighsStatus.kError:
            raise NumericalTrouble("HiGHS refused part of the model; are some numbers extremely large?")


def _packed(entries: Sparse) -> tuple[int, Any, Any, Floats]:
    return len(entries.values), entries.starts[:-1].astype(np.int32), entries.indices.astype(np.int32), entries.values
