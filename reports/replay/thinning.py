"""Drops steps evenly until the rest fit. Each step stands alone, so those that stay are still true."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

FIRST_STEPS = 100  # these go last, so that the start of a long run can be followed without a gap
_HIGHEST = 64
_WORTH = {"plan": 4, "solution": 4, "scenario": 2}  # in doublings of the chance to stay


class Ranked(Protocol):
    @property
    def rank(self) -> int: ...


Item = TypeVar("Item", bound=Ranked)


def rank_of(number: int, event: str, earlier_of_its_kind: int) -> int:
    """A step stays while its rank is at least the level. Each level keeps every second step of a kind of the last."""
    if number <= FIRST_STEPS:
        return _HIGHEST + FIRST_STEPS - number
    if earlier_of_its_kind == 0:
        return _HIGHEST
    return (earlier_of_its_kind & -earlier_of_its_kind).bit_length() + _WORTH.get(event, 0)


def thinned(items: Sequence[Item], size_of: Callable[[Item], int], room: int, level: int = 0) -> tuple[list[Item], int]:
    """The items of the lowest level at which they fit, and that level. The last item always stays."""
    sized = [(item, size_of(item)) for item in items[:-1] if item.rank >= level]
    while sized and sum(size for _, size in sized) + size_of(items[-1]) > room:
        level += 1
        sized = [(item, size) for item, size in sized if item.rank >= level]
    return [*(item for item, _ in sized), *items[-1:]], level
