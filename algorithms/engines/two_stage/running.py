"""Runs a method under the limits, reports its progress, and turns what it found into a result."""

import math
from collections.abc import Callable
from typing import Any

from ...result import Progress, Result, Status, relative_gap
from ..highs import LinearProgramme
from ..mixed import Decision, DecisionSearch
from ..supervisor import supervise
from ..user_cuts import load_values


def run(
    task: Callable[[], None],
    model: Any,
    search: DecisionSearch,
    problem: str,
    method: str,
    progress: Callable[[Progress], None] | None,
) -> Result:
    """The model's variables end up holding the best first stage, or no values if there is none."""
    history: list[tuple[float, float | None, float | None]] = []

    def report() -> None:
        now = _snapshot(search)[1]
        if (now.objective, now.bound) != (history[-1][1:] if history else (None, None)):
            history.append((now.seconds, now.objective, now.bound))
        if progress:
            progress(now)

    def prepared() -> None:
        # The first run of HiGHS in a thread settles how many threads it uses, so the user's code must not be first.
        LinearProgramme(search).highs.run()
        task()
        if search.nearly_closes(search.bound):
            search.raise_bound(math.inf)

    supervise(prepared, search, report)
    try:
        report()
    except KeyboardInterrupt:
        search.stopped = "interrupt"
    best, now, closed = _snapshot(search)
    load_values(model, best.values if best else None)
    status: Status = ("optimal" if closed else "feasible") if best else "infeasible" if closed else "unknown"
    impossible = "no first stage meets the model's constraints and leaves every scenario a second stage"
    return Result(
        name="" if model.name == "unknown" else model.local_name,
        problem=problem,
        method=method,
        status=status,
        objective=now.objective,
        bound=now.bound,
        gap=now.gap,
        seconds=now.seconds,
        reason=search.reason if not closed else None if best else impossible,
        stopped=None if closed else search.stopped,
        statistics={**search.statistics, "work": round(search.limits.work)},
        history=history,
    )


def _snapshot(search: DecisionSearch) -> tuple[Decision | None, Progress, bool]:
    """The search may still be running, so its bound is read once, and before the solution that it speaks of."""
    proven, best = search.bound, search.best
    objective = best[0].objective if best else None
    upper = math.inf if objective is None else objective
    bound = min(proven, upper) + 0.0 if math.isfinite(min(proven, upper)) else None
    gap, nodes = relative_gap(objective, bound), search.statistics["nodes"]
    now = Progress(search.limits.seconds, "search", objective, bound, gap, None, None, nodes)
    return best[0] if best else None, now, proven >= upper
