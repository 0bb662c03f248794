"""Solves that a journal remembers. A proof is kept for good, and a stopped run until a higher limit is asked for."""

from collections.abc import Callable, Iterable
from typing import Any

import routeproof as rp
from routeproof.algorithms.result import unless_interrupted

from . import Session

KEPT = "status", "objective", "bound", "vehicles", "vehicles_bound", "routes", "waits", "seconds"
WORK_PER_SECOND = 1e6


def solved(session: Session, key: Iterable[object], limit: float, solve: Callable[[float], rp.Result]) -> Any:
    """The fields in `KEPT` of `solve(limit)`, where `--cap` may lower the limit."""
    name, limit = " ".join(map(str, key)), session.limit(limit)
    before = session.journal.stored().get(name)
    if before and (before["status"] in ("optimal", "infeasible") or before["limit"] >= limit):
        return before
    result = unless_interrupted(solve(limit))
    return session.journal.store(name, {field: getattr(result, field) for field in KEPT} | {"limit": limit})


def solved_by_work(session: Session, key: Iterable[object], limit: float, instance: Any, start: Any = None) -> Any:
    """The limit counts millions of steps, which take about a second each, so a stopped run is the same everywhere."""
    return solved(session, key, limit, lambda most: rp.solve(instance, work_limit=most * WORK_PER_SECOND, start=start))
