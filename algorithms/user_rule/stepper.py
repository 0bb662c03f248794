"""The two ways to run a rule from a kernel: as machine code, or by calling back into Python."""

import ctypes
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...instances.errors import InputError
from ...models.user_rule import Rule, step
from ..engines.limits import Stopped
from ..routing.search import PlanSearch
from . import Ruling
from .compiled import compiled, numbers_in
from .faithful import NotCompiled
from .steps import COST, FILL, HEAD, STATE, TAIL, Steps

_FIRST_AUDIT, _LATER_AUDITS = 200, 6  # steps
_FIRST_REPEATS, _CALLS_PER_REPEAT = 50, 200  # of a rule that runs as Python, to see that it answers the same again
_MOST_STATES = 300_000


def with_stepper(ruling: Ruling, entries: Sequence[int], search: PlanSearch, task: Callable[["Stepper"], None]) -> None:
    """Run the task on the compiled rule. If that proves unlike the Python one, forget its bounds and start again."""
    if ruling.not_compiled is None:
        bound = search.bound
        try:
            return task(CompiledStepper(ruling.rule, entries))
        except NotCompiled as why:
            ruling.not_compiled, search.bound = str(why), min(bound, search.upper)
    return task(PythonStepper(ruling.rule, entries))


class Stepper(ABC):
    """`entries` says what a plan calls each node."""

    def __init__(self, rule: Rule, entries: Sequence[int], function: int, start: list[float], rows: int) -> None:
        self.rule, self.width = rule, len(start)
        memo, failure = np.zeros((rows, STATE + 2 * len(start))), np.zeros(STATE + 2 * len(start))
        self.steps = Steps(function, memo, failure, np.array(start, float), np.array(entries), bool(rule.monotone), 0)

    @abstractmethod
    def state_of(self, numbers: list[float]) -> Any:
        """The state as the user knows it."""

    @abstractmethod
    def raise_failure(self) -> None:
        """Raise what went wrong in a kernel's call of the rule, if anything. Call this before using its results."""

    @abstractmethod
    def between_searches(self) -> None:
        """Call this now and then, when no kernel's states are needed any longer."""


class CompiledStepper(Stepper):
    def __init__(self, rule: Rule, entries: Sequence[int]) -> None:
        if not rule.compile:
            raise NotCompiled("it was made with compile=False")
        self.code = compiled(rule)
        super().__init__(rule, entries, self.code.function.address, numbers_in(rule.start), rows=2**10)
        self.audits, self.random = 0, np.random.default_rng(0)

    def state_of(self, numbers: list[float]) -> Any:
        return self.code.state_of(numbers)

    def raise_failure(self) -> None:
        if self.steps.failure.any():
            row = self.steps.failure.tolist()
            self._agrees(row)
            raise NotCompiled(f"compiled, {self._call(row)} raises an error or leaves the range of exact numbers")

    def between_searches(self) -> None:
        """Compare a sample of the compiled answers with Python's."""
        memo, count = self.steps.memo, _LATER_AUDITS if self.audits else _FIRST_AUDIT
        filled = np.flatnonzero(memo[:, TAIL] != memo[:, HEAD])
        self.audits += bool(len(filled))
        for row in memo[self.random.permutation(filled)[:count]].tolist():
            if not self._agrees(row):
                raise NotCompiled(f"compiled, {self._call(row)} gives another answer")

    def _arguments(self, row: list[float]) -> tuple[Any, int, int]:
        return self.state_of(row[STATE : STATE + self.width]), int(row[TAIL]), int(row[HEAD])

    def _call(self, row: list[float]) -> str:
        return f"extend{self._arguments(row)!r:.100}"

    def _agrees(self, row: list[float]) -> bool:
        try:
            state, cost = step(self.rule, *self._arguments(row))
            ours = [row[COST], *row[STATE + self.width :]]
            theirs = [cost, *numbers_in(state)] if row[HEAD] and cost < math.inf else [cost]
        except InputError:
            raise
        except Exception:  # it will come out when the rule runs as Python, on states of the user's own types
            return False
        return all(math.isclose(one, other, rel_tol=1e-12) for one, other in zip(ours, theirs, strict=False))


class PythonStepper(Stepper):
    """Kernels see a state as its index in a list of all states met, followed by its entries if the rule is monotone."""

    def __init__(self, rule: Rule, entries: Sequence[int]) -> None:
        self.rule = rule
        self.states: list[Any] = []
        self.numbers: dict[Any, int] = {}
        self.error: BaseException | None = None
        self.calls, self.to_repeat = 0, list[tuple[Any, int, int, tuple[Any, float]]]()
        self.callback = FILL(self._fill)
        address = ctypes.cast(self.callback, ctypes.c_void_p).value or 0
        super().__init__(rule, entries, address, self._as_numbers(rule.start), rows=2**17)
        self.steps = self.steps._replace(compared_from=int(rule.monotone))
        self.memo: Any = self.steps.memo.reshape(-1).data  # much quicker than an array, one number at a time

    def state_of(self, numbers: list[float]) -> Any:
        return self.states[int(numbers[0])]

    def raise_failure(self) -> None:
        if self.steps.failure.any():
            raise self.error or Stopped  # a stop can be raised in the callback before its `try` is entered

    def between_searches(self) -> None:
        """Repeat a sample of the calls in reverse order, to expose a rule that is random or has side effects."""
        while self.to_repeat:
            state, tail, head, first = self.to_repeat.pop()
            if not _alike(first, second := self._answer(state, tail, head)):
                one, other = (repr(None if answer[1] == math.inf else answer) for answer in (first, second))
                raise InputError(
                    f"rule {self.rule.name}: extend({state!r:.60}, {tail}, {head}) returned {one:.100} and later "
                    f"{other:.100}. The answer must depend on the arguments alone: keep what a route has done in the "
                    "state, return a new state rather than change the old one, and seed any random draws in the call"
                )
        if len(self.states) > _MOST_STATES:
            del self.states[1:]
            self.numbers = {self.rule.start: 0}
            self.steps.memo[:] = 0

    def _as_numbers(self, state: Any) -> list[float]:
        number = self.numbers.setdefault(state, len(self.states))
        if number == len(self.states):
            self.states.append(state)
        return [number, *map(_exactly, state)] if self.rule.monotone else [number]

    def _answer(self, state: Any, tail: int, head: int) -> tuple[Any, float]:
        """The state is None where the route does not go on."""
        after, cost = step(self.rule, state, tail, head)
        return after if head and cost < math.inf else None, cost

    def _fill(self, _: int, row: int) -> None:
        try:
            memo = self.memo
            before, tail, head = self.states[int(memo[row + STATE])], int(memo[row + TAIL]), int(memo[row + HEAD])
            state, cost = answer = self._answer(before, tail, head)
            self.calls += 1
            if self.calls <= _FIRST_REPEATS or self.calls % _CALLS_PER_REPEAT == 0:
                self.to_repeat.append((before, tail, head, answer))
            if head and cost < math.inf:
                for place, number in enumerate(self._as_numbers(state), start=row + STATE + self.width):
                    memo[place] = number
            memo[row + COST] = cost
        except BaseException as error:  # it cannot pass through the kernel
            self.error = error


def _alike(one: Any, other: Any) -> bool:
    """Only numbers are compared. Two objects that are made afresh may be as good as each other without being equal."""
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_alike, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9) or (math.isnan(one) and math.isnan(other))
    return not (isinstance(one, int) and isinstance(other, int)) or one == other


def _exactly(number: Any) -> float:
    """NaN, which compares with nothing, stands for a number that a float would confuse with its neighbours."""
    with suppress(OverflowError):
        if (near := float(number)) == (int(number) if isinstance(number, np.integer) else number):
            return near
    return math.nan
