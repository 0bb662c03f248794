"""Calls a user's heuristic, and takes whatever comes back: a plan, a plan and its cost, nothing, or a crash."""

import hashlib
import inspect
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import dataclass
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.fields import LARGEST
from ...instances.plan import Plan, as_cost, as_plan, stated_cost
from ..kept_worker import KeptWorker
from ..user_code import described, load
from ..workers import WorkerDied
from .cases import Case

Heuristic = Callable[..., Any]
TICK = 0.1  # a thread that waits longer than this at a stretch would miss an interrupt on a cluster


@dataclass(frozen=True)
class Answer:
    """One turn of a heuristic. Without a plan, `status` says what came instead and `note` gives the details."""

    seconds: float | None
    plan: Plan | None = None
    claimed: float | None = None
    status: Literal["no plan", "crashed", "unreadable"] = "no plan"
    note: str | None = None

    @property
    def crash(self) -> str | None:
        return None if self.status == "no plan" else self.note


class Wants(NamedTuple):
    """What a function takes besides the instance."""

    path: bool
    seed: bool
    needs_seed: bool


def wants_of(heuristic: Heuristic) -> Wants:
    """A `path` with a default may be meant for something else, such as a file to write, so it is left alone."""
    try:
        _, *others = inspect.signature(heuristic).parameters.values()
    except (TypeError, ValueError):
        others = []
    named = {each.name: each.default is each.empty for each in others if each.kind is not each.VAR_KEYWORD}
    return Wants(named.get("path", False), "seed" in named, named.get("seed", False))


def ask(heuristic: Heuristic, case: Case, seed: int | None = None) -> Answer:
    wants = wants_of(heuristic)
    given: dict[str, Any] = {"seed": seed or 0} if wants.needs_seed or (wants.seed and seed is not None) else {}
    if not wants.path:
        return _timed(heuristic, case.instance, given)
    with case.on_disk() as path:
        return _timed(heuristic, case.instance, given | {"path": path})


def _timed(heuristic: Heuristic, instance: Instance, given: dict[str, Any]) -> Answer:
    started = time.perf_counter()
    try:
        returned = heuristic(instance, **given)
    except (Exception, SystemExit) as error:
        return Answer(time.perf_counter() - started, status="crashed", note=described(error))
    seconds = time.perf_counter() - started
    try:
        return Answer(seconds, *_plan_and_cost(returned))
    except Exception as error:  # a generator or a property runs the user's code only now
        return Answer(seconds, status="crashed", note=f"its answer is not a plan, (plan, cost) or None: {error}")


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


def require_patience(patience: float | None, applies: bool) -> None:
    if patience is not None and not (applies and isinstance(patience, Real) and 0 < patience < 1e9):
        raise InputError(
            "patience: must be a positive number of seconds, for a command or a heuristic that is given by name"
        )


class Caller:
    """Calls a function in this process or, given its name, in a worker, which may die or be timed out."""

    def __init__(self, heuristic: Heuristic | str, patience: float | None = None) -> None:
        if not (callable(heuristic) or isinstance(heuristic, str)):
            raise InputError(f"heuristic: must be a function or its name, not a {type(heuristic).__name__}")
        require_patience(patience, applies=isinstance(heuristic, str))
        self.heuristic, self.patience = heuristic, patience
        self.workers: KeptWorker | None = None
        self._after_import: set[int] = set()

    def __call__(self, case: Case | Instance, seed: int | None = None) -> Answer:
        case = case if isinstance(case, Case) else Case("instance", case)
        if not isinstance(self.heuristic, str):
            return ask(self.heuristic, case, seed)
        self.introduce()
        assert self.workers
        started = time.perf_counter()
        future = self.workers.submit(_ask_by_name, self.heuristic, case, seed)
        try:
            while not wait([future], TICK).done:
                if self.patience is not None and time.perf_counter() - started > self.patience:
                    raise WorkerDied(f"no answer within {self.patience:g} s")
            return future.result()
        except BaseException as error:
            seconds = time.perf_counter() - started
            self.close()
            if isinstance(error, WorkerDied):
                return Answer(seconds, status="crashed", note=str(error))
            raise

    def introduce(self) -> tuple[Wants, str]:
        """Have a worker import the heuristic, so that this is not timed. Gives a digest of its source file too."""
        assert isinstance(self.heuristic, str)
        is_new, self.workers = self.workers is None, self.workers or KeptWorker()
        try:
            found = self.workers.submit(_prepare, self.heuristic).result()
        except BaseException as error:
            self.close()
            if isinstance(error, WorkerDied):
                raise InputError(f"{self.heuristic}: cannot be imported: {error}") from None
            raise
        if is_new:
            self._after_import = self.workers.processes()
        return found

    def has_left_processes(self) -> bool:
        """Whether a call started some that still run. Those that the import started are not counted."""
        return self.workers is not None and not self.workers.processes() <= self._after_import

    def close(self) -> None:
        if self.workers:
            self.workers.kill()
        self.workers = None

    def __enter__(self) -> Self:
        if isinstance(self.heuristic, str):
            self.introduce()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def content_digest(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:  # such as a program that may be run but not read
        return str(path)


@cache
def _prepare(name: str) -> tuple[Wants, str]:
    os.dup2(2, 1)  # what the heuristic prints stays out of our standard output
    sys.stdout = sys.stderr
    wants, home = wants_of(_load(name)), name.rpartition(":")[0]
    return wants, content_digest(Path(getattr(sys.modules.get(home), "__file__", None) or home))


def _ask_by_name(name: str, case: Case, seed: int | None) -> Answer:
    return ask(_load(name), case, seed)


@cache
def _load(name: str) -> Heuristic:
    found: Heuristic = load(name)
    if not callable(found):
        raise InputError(f"{name}: is not a function; name one that takes an instance and returns a plan")
    return found
