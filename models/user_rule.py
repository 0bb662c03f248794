"""A user's own rule for routes: a resource extension function (Irnich and Desaulniers 2005)."""

import inspect
import math
import pickle
import traceback
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from numbers import Real
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from ..instances.base import Instance
from ..instances.errors import InputError
from ..instances.fields import LARGEST

PROBLEMS = ("vrptw", "robust-vrptw", "vrprdl")
_NUMBER = (float, int, np.floating, np.integer, np.bool_, Real)  # the abstract class is the slowest to test


@dataclass(frozen=True)
class Rule:
    """Forbids routes, or adds to their cost.

    `extend(state, i, j)` drives from entry `i` of a route to entry `j`, where 0 is the route's start or end. It
    returns the new state and an extra cost of 0 or more, or None if that is not allowed. Every route begins in the
    state `start`. The answer must depend on the arguments alone.

    `monotone` promises that states are tuples of numbers, and that a state no greater in every entry is allowed
    wherever the other is, costs no more, and stays no greater. That makes a search much faster, and its proof rests on
    the promise. Without it a state is any hashable value.

    `name` is what results call the rule. With `compile=False` it runs as Python even where it could be compiled.

    Examples:
        >>> def count_stops(state, i, j):
        ...     stops = state[0] + (j != 0)
        ...     return ((stops,), 0.0) if stops <= 1 else None
        >>> one_stop = rp.Rule(start=(0,), extend=count_stops, monotone=True)
        >>> shops = rp.VRPTW(network={"coordinates": [[0, 0], [3, 4], [6, 0]]}, customers=[{"window": [0, 8]}, {}])
        >>> rp.check(shops, [[1, 2]], rule=one_stop).feasible, rp.check(shops, [[1], [2]], rule=one_stop).feasible
        (False, True)
    """

    start: Any
    extend: Callable[[Any, int, int], tuple[Any, float] | None]
    monotone: bool = False
    _: KW_ONLY
    name: str = ""
    compile: bool = True

    def __post_init__(self) -> None:
        if not callable(self.extend):
            raise InputError(f"rule: extend must be a function of (state, i, j), not {self.extend!r:.40}")
        if not _takes_three(self.extend):
            raise InputError(
                f"rule: extend must take the three arguments (state, i, j); {_name_of(self.extend)} does not"
            )
        for switch in ("monotone", "compile"):
            if not isinstance(getattr(self, switch), bool | np.bool_):
                raise InputError(f"rule: {switch} must be True or False, not {getattr(self, switch)!r:.40}")
        object.__setattr__(self, "name", str(self.name or _name_of(self.extend)))
        if fault := _state_fault(self, self.start):
            raise InputError(f"rule {self.name}: start is {self.start!r:.60}, {fault}")

    def __reduce__(self) -> tuple[Any, ...]:
        """Worker processes need the function itself: most rules are closures, or come from a file and not a module."""
        import cloudpickle

        packed = cloudpickle.dumps({field.name: getattr(self, field.name) for field in fields(self)})
        return _unpickled, (packed, self.extend.__code__.co_filename if isinstance(self.extend, FunctionType) else "")


def _unpickled(packed: bytes, file: str) -> Rule:
    rule = Rule(**pickle.loads(packed))
    if file:  # cloudpickle drops it, and a traceback needs it
        rule.extend.__code__ = rule.extend.__code__.replace(co_filename=file)
    return rule


def _takes_three(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function, follow_wrapped=False).bind(None, 0, 0)
    except ValueError:  # compiled code need not say what it takes
        return True
    except TypeError:
        return False
    return True


def _name_of(function: object) -> str:
    return str(getattr(function, "__name__", type(function).__name__))


def known_as(rule: Rule, name: str) -> Rule:
    """The rule under this name, unless its author gave it one."""
    return replace(rule, name=name) if rule.name == _name_of(rule.extend) else rule


GivenRule = Rule | Callable[[Any], Rule] | None


def require_rule(rule: object, problem: str | None = None) -> None:
    if not (rule is None or isinstance(rule, Rule) or callable(rule)):
        raise InputError(f"rule: must be a Rule, or a function from an instance to a Rule, not {rule!r:.40}")
    if rule is not None and problem not in (None, *PROBLEMS):
        raise InputError(f"{problem} cannot take a rule; only {', '.join(PROBLEMS)} can")


def rule_for(instance: Instance, rule: GivenRule) -> Rule | None:
    """The rule itself, or the one that a function makes for this instance."""
    require_rule(rule, instance.problem)
    if rule is None or isinstance(rule, Rule):
        return rule
    name = _name_of(rule)
    try:
        made = rule(instance)
    except Exception as error:
        if isinstance(error, TypeError) and error.__traceback__ and error.__traceback__.tb_next is None:
            raise InputError(
                f"rule: {name} does not take an instance; if it extends a route, give Rule(start, {name})"
            ) from None
        _blame_rule(error, f"{name}(instance)")
        raise
    if not isinstance(made, Rule):
        raise InputError(f"rule: {name}(instance) must return a Rule, not {made!r:.40}")
    return known_as(made, name)


def step(rule: Rule, state: Any, tail: int, head: int) -> tuple[Any, float]:
    """One checked call of `extend`. The cost is infinite where the rule refuses."""
    try:
        answer = rule.extend(state, tail, head)
    except Exception as error:
        _blame_rule(error, _call(state, tail, head))
        raise
    except SystemExit as ending:  # it would end only the search's thread, without a word
        raise InputError(f"rule {rule.name}: {_call(state, tail, head)} tried to end the program") from ending
    if answer is None:
        return None, math.inf
    if not isinstance(answer, tuple) or len(answer) != 2:
        fault = f"{answer!r:.60}, but must return (state, extra cost) or None"
    elif not isinstance(cost := answer[1], _NUMBER) or not (0 <= cost <= LARGEST or cost == math.inf):
        fault = f"the extra cost {cost!r:.40}, which must be a number from 0 to {LARGEST:g}"
    elif head and cost != math.inf and (why := _state_fault(rule, answer[0])):
        fault = f"the state {answer[0]!r:.60}, {why}"
    else:
        return answer[0], float(cost)
    raise InputError(f"rule {rule.name}: {_call(state, tail, head)} returned {fault}")


class Walk(NamedTuple):
    """The extra cost of each arc up to the first that the rule refuses, and the state before that one."""

    costs: list[float]
    refused: bool
    state: Any


def walk(rule: Rule, entries: Sequence[int]) -> Walk:
    """Drive from the route's start through these entries. A whole route ends with 0."""
    state, here, costs = rule.start, 0, list[float]()
    for there in entries:
        after, cost = step(rule, state, here, there)
        if cost == math.inf:
            return Walk(costs, True, state)
        state, here = after, there
        costs.append(cost)
    return Walk(costs, False, state)


def _state_fault(rule: Rule, state: Any) -> str | None:
    if not rule.monotone:
        try:
            hash(state)
        except TypeError:
            return "which is not hashable: use a tuple for a list or an array, and a frozenset for a set"
        return None
    if not isinstance(state, tuple):
        return "but a monotone rule's states are tuples of numbers, such as (0.0,)"
    for entry in state:
        if not isinstance(entry, _NUMBER) or entry != entry:
            return f"but a monotone rule's states are tuples of numbers, which {entry!r:.40} is not"
    if len(state) != len(rule.start):
        return f"but a monotone rule's states must all be as long as its start, {rule.start!r:.60}"
    return None


def _call(state: Any, tail: int, head: int) -> str:
    return f"extend({state!r:.200}, {tail}, {head})"


def _blame_rule(error: Exception, call: str) -> None:
    """The traceback is kept as text too, which alone survives the way back from a worker process."""
    error.add_note(f"raised by the rule, in {call}")
    theirs = error.__traceback__ and error.__traceback__.tb_next
    vars(error)["rule_traceback"] = "".join(traceback.format_exception(type(error), error, theirs)).rstrip()


def rule_traceback(error: BaseException) -> str | None:
    """The traceback through the user's code, if it was a rule that raised this."""
    return getattr(error, "rule_traceback", None)
