"""Runs one task for each of many scenarios: in the search's own thread, or in batches on an executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, wait
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..limits import Limits, Stopped
from ..mixed import DecisionSearch
from ..search import Search

Item = TypeVar("Item")
Given = TypeVar("Given")
Answer = TypeVar("Answer")

_MOST_BATCHES = 32


class _Done(NamedTuple):
    answers: list[Any]
    items: list[Any]  # another process has worked on copies
    work: float
    stopped: str | None


def for_each(
    task: Callable[[Item, Given, Search[Any]], Answer],
    items: list[Item],
    given: Given,
    search: Search[Any],
    executor: Executor | None,
    positions: Sequence[int] | None = None,
) -> list[Answer]:
    """The answers for the items at these positions, or for all. What a task changes in its item is kept."""
    chosen = np.arange(len(items)) if positions is None else np.array(positions, np.int64)
    if executor is None or len(chosen) == 0:
        return [task(items[position], given, search) for position in chosen.tolist()]
    batches = [batch.tolist() for batch in np.array_split(chosen, min(len(chosen), _MOST_BATCHES))]
    seconds, work = search.limits.seconds_left, search.limits.work_limit - search.limits.work
    futures = []
    try:
        for batch in batches:
            members = [items[position] for position in batch]
            futures.append(executor.submit(_work, task, members, given, seconds, work, search.halt))
        while wait(futures, timeout=0.05).not_done:
            if search.stopped:
                raise Stopped
        done = [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()
    for cause in filter(None, (each.stopped for each in done)):
        search.stop(cause)
    search.checkpoint(sum(each.work for each in done))
    for batch, each in zip(batches, done, strict=True):
        for position, item in zip(batch, each.items, strict=True):
            items[position] = item
    return [answer for each in done for answer in each.answers]


def _work(
    task: Callable[[Item, Given, Search[Any]], Answer],
    items: list[Item],
    given: Given,
    seconds: float,
    work: float,
    halt: NDArray[np.int8],
) -> _Done:
    """A thread shares the search's flag `halt`. Another process has a copy, and stops by the limits alone."""
    search = DecisionSearch(limits=Limits(seconds, work), halt=halt if halt.flags.writeable else halt.copy())
    try:
        return _Done([task(item, given, search) for item in items], items, search.limits.work, None)
    except Stopped:
        out_of_work = search.limits.work > work
        return _Done([], [], search.limits.work, search.stopped or ("work limit" if out_of_work else None))
