"""Calls a user's heuristic, and takes whatever comes back: a plan, a plan and its cost, nothing, or a crash."""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.fields import LARGEST
from ...instances.plan import Plan, as_cost, as_plan, stated_cost
from ..user_code import described, load
from ..workers import WorkerDied, Workers

Heuristic = Callable[[Any], Any]


@dataclass(frozen=True)
class Answer:
    """One call of a heuristic. With neither `plan` nor `crash`, it returned None: it found no plan."""

    seconds: float
    plan: Plan | None = None
    claimed: float | None = None
    crash: str | None = None


def ask(heuristic: Heuristic, instance: Instance) -> Answer:
    started = time.perf_counter()
    try:
        returned = heuristic(instance)
    except (Exception, SystemExit) as error:
        return Answer(time.perf_counter() - started, crash=described(error))
    seconds = time.perf_counter() - started
    try:
        return Answer(seconds, *_plan_and_cost(returned))
    except Exception as error:  # a generator or a property runs the user's code only now
        return Answer(seconds, crash=f"its answer is not a plan, (plan, cost) or None: {error}")


def _plan_and_cost(returned: Any) -> tuple[Plan | None, float | None]:
    cost = None
    if isinstance(returned, tuple) and len(returned) == 2 and (returned[1] is None or as_cost(returned[1]) is not None):
        returned, cost = returned[0], as_cost(returned[1])
    cost = stated_cost(returned) if cost is None else cost
    if returned is None or getattr(returned, "routes", ()) is None:
        return None, None
    if cost is not None and not abs(cost) <= LARGEST**2:
        raise InputError(f"the cost is {cost}")
    return as_plan(returned), cost


class Caller:
    """Calls a function in this process or, given its name, in a worker, which may die or be timed out."""

    def __init__(self, heuristic: Heuristic | str, patience: float | None = None) -> None:
        if not (callable(heuristic) or isinstance(heuristic, str)):
            raise InputError(f"heuristic: must be a function or its name, not a {type(heuristic).__name__}")
        if patience is not None and not (isinstance(heuristic, str) and 0 < patience < 1e9):
            raise InputError("patience: must be a positive number of seconds, for a heuristic that is given by name")
        self.heuristic, self.patience = heuristic, patience
        self.workers: Workers | None = None

    def __call__(self, instance: Instance) -> Answer:
        if not isinstance(self.heuristic, str):
            return ask(self.heuristic, instance)
        workers = self._prepared(self.heuristic)
        started = time.perf_counter()
        try:
            return workers.submit(_ask_by_name, self.heuristic, instance).result(self.patience)
        except WorkerDied as error:
            return Answer(time.perf_counter() - started, crash=str(error))
        except TimeoutError:
            self.__exit__()
            return Answer(time.perf_counter() - started, crash=f"no answer within {self.patience:g} s")

    def _prepared(self, name: str) -> Workers:
        """A worker that has imported the heuristic, so that importing is not timed."""
        self.workers = self.workers or Workers(1)
        try:
            self.workers.submit(_prepare, name).result()
        except BaseException as error:
            self.__exit__()
            if isinstance(error, WorkerDied):
                raise InputError(f"{name}: cannot be imported: {error}") from None
            raise
        return self.workers

    def __enter__(self) -> Self:
        if isinstance(self.heuristic, str):
            self._prepared(self.heuristic)
        return self

    def __exit__(self, *_: object) -> None:
        if self.workers:
            self.workers.kill()
        self.workers = None


def _prepare(name: str) -> None:
    os.dup2(2, 1)  # what the heuristic prints stays out of our standard output
    sys.stdout = sys.stderr
    _load(name)


def _ask_by_name(name: str, instance: Instance) -> Answer:
    return ask(_load(name), instance)


@cache
def _load(name: str) -> Heuristic:
    found: Heuristic = load(name)
    if not callable(found):
        raise InputError(f"{name}: is not a function; name one that takes an instance and returns a plan")
    return found
