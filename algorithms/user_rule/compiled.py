"""A rule as machine code behind a function pointer, so that the kernels need not be compiled again for each rule."""

import inspect
import math
import re
import warnings
from collections.abc import Iterator
from types import FunctionType
from typing import Any, NamedTuple

import numba
from numba.core.registry import CPUDispatcher, cpu_target
from numba.extending import intrinsic

from ...models.user_rule import Rule
from ...models.user_rule_digest import digest_of
from .faithful import FaithfulCopies, NotCompiled
from .steps import COST, HEAD, STATE, TAIL

_MOST_KEPT = 64
_numba: Any = numba
types: Any = _numba.core.types
_intrinsic: Any = intrinsic


class Compiled(NamedTuple):
    function: Any  # fills in a row of the memo, as `steps.take_step` asks
    kind: Any  # Numba's type of a state

    @property
    def width(self) -> int:
        return _width(self.kind)

    def state_of(self, numbers: list[float]) -> Any:
        return _rebuilt(self.kind, iter(numbers))


_kept: dict[str, Compiled | str] = {}


def compiled(rule: Rule) -> Compiled:
    """Compiled code holds the values that the rule referred to at the time, so it is reused only while they stay."""
    digest = digest_of(rule)
    if (found := _kept.get(digest)) is None:
        try:
            with warnings.catch_warnings(action="ignore"):
                found = _compile(rule)
        except Exception as error:
            found = _in_a_line(error)
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        _kept[digest] = found
    if isinstance(found, str):
        raise NotCompiled(found)
    return found


def numbers_in(state: Any) -> list[float]:
    if isinstance(state, tuple):
        return [number for entry in state for number in numbers_in(entry)]
    return [] if state is None else [float(state)]


def _compile(rule: Rule) -> Compiled:
    copies = FaithfulCopies()
    defaults: tuple[Any, ...]
    if isinstance(rule.extend, CPUDispatcher):
        extend, defaults = rule.extend, ()
    elif isinstance(rule.extend, FunctionType):
        further = list(inspect.signature(rule.extend).parameters.values())[3:]
        extend, defaults = copies.function(rule.extend), copies.of(tuple(each.default for each in further))
    else:
        raise NotCompiled(f"extend is a {type(rule.extend).__name__}, and not a plain function")
    kind = _state_kind(extend, rule.start, [_numba.typeof(each) for each in defaults])
    read, write, width = _reader(kind), _writer(kind), _width(kind)
    if _rebuilt(kind, iter(numbers_in(rule.start))) != rule.start:
        raise NotCompiled("its start holds NaN, or a whole number that is too large")

    def fill(memo: Any, row: int) -> None:
        arguments = read(memo, row + STATE), int(memo[row + TAIL]), int(memo[row + HEAD])
        try:
            answer = extend(*(arguments + defaults))
        except Exception:
            return
        if answer is None:
            memo[row + COST] = math.inf
        else:
            state, cost = answer
            write(memo, row + STATE + width, state)
            memo[row + COST] = cost

    return Compiled(_numba.cfunc(types.void(types.CPointer(types.float64), types.int64))(fill), kind)


def _state_kind(extend: Any, start: Any, more: list[Any]) -> Any:
    """The type that holds every state. It may be wider than the start's: (0,) can lead to (2.5,)."""
    context = cpu_target.typing_context
    try:
        kind = _numba.typeof(start)
    except ValueError:
        raise NotCompiled("its states are not numbers, or tuples of them") from None
    while True:
        _width(kind)
        signature = context.resolve_function_type(_numba.typeof(extend), (kind, types.int64, types.int64, *more), {})
        answer = getattr(signature.return_type, "type", signature.return_type)  # without the None
        if not isinstance(answer, types.BaseAnonymousTuple) or len(answer) != 2:
            raise NotCompiled("it does not return (state, extra cost) or None")
        if (wider := context.unify_types(kind, types.unliteral(answer[0]))) is None:
            raise NotCompiled("its states are not all tuples of one length")
        if wider == kind:
            return kind
        kind = wider


def _width(kind: Any) -> int:
    if isinstance(kind, types.BaseTuple):
        return sum(map(_width, kind))
    if kind not in (types.none, types.boolean, types.int64, types.float64):
        raise NotCompiled("its states are not numbers, or tuples of them")
    return int(kind != types.none)


def _rebuilt(kind: Any, numbers: Iterator[float]) -> Any:
    if isinstance(kind, types.BaseTuple):
        entries = [_rebuilt(each, numbers) for each in kind]
        return kind.instance_class(*entries) if isinstance(kind, types.BaseNamedTuple) else tuple(entries)
    plain = {types.boolean: bool, types.int64: int, types.float64: float}
    return None if kind == types.none else plain[kind](next(numbers))


def _places(context: Any, builder: Any, memo: Any, first: Any, width: int) -> Iterator[Any]:
    return (builder.gep(memo, [builder.add(first, context.get_constant(types.int64, each))]) for each in range(width))


def _reader(kind: Any) -> Any:
    """`read(memo, first)` is the state whose numbers begin there."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = _places(context, builder, arguments[0], arguments[1], _width(kind))

        def load(part: Any) -> Any:
            if isinstance(part, types.BaseTuple):
                return context.make_tuple(builder, part, [load(each) for each in part])
            if part == types.none:
                return context.get_dummy_value()
            return context.cast(builder, builder.load(next(places)), types.float64, part)

        return load(kind)

    return _intrinsic(lambda context, memo, first: (kind(memo, types.int64), generate))


def _writer(kind: Any) -> Any:
    """`write(memo, first, state)` is the reverse."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = _places(context, builder, arguments[0], arguments[1], _width(kind))

        def store(part: Any, value: Any) -> None:
            if isinstance(part, types.BaseTuple):
                for position, each in enumerate(part):
                    store(each, builder.extract_value(value, position))
            elif part != types.none:
                builder.store(context.cast(builder, value, part, types.float64), next(places))

        store(kind, arguments[2])
        return context.get_dummy_value()

    return _intrinsic(lambda context, memo, first, state: (types.none(memo, types.int64, kind), generate))


def _in_a_line(error: Exception) -> str:
    """Numba's messages run to pages. Keep the cause, and the place in the user's code."""
    if isinstance(error, NotCompiled):
        return str(error)
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    if ours := re.search(r"NotCompiled: (.*)", text):
        return ours[1]
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
    cause = " ".join(lines[:2]) if lines and lines[0].endswith(":") else next(iter(lines), type(error).__name__)
    place = re.search(r'File ".*", (line \d+)', text)
    return f"Numba says: {cause[:200]}" + (f" ({place[1]})" if place else "")
