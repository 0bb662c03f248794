"""The rows of one log, and the travel times and demands of its days with the gaps filled in."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .. import limits
from ..base import Instance
from ..errors import InputError
from ..fields import Flags, Floats, Integers
from ..network import shortest_paths

_VALUES_AT_ONCE = 4_000_000
_FORBIDDING = 1000  # an instance's time that is so many times the usual ones stands for "forbidden"


class Log(NamedTuple):
    """Rows in the order of their days. `key` is an arc (from × locations + to), a customer or a location."""

    file: str
    days: tuple[str, ...]
    day: Integers
    key: Integers
    value: Floats  # a travel time, a demand or the time of a request; NaN where the cell says nothing
    due: Floats | None = None  # of a request

    def where(self, kept: Flags | Integers) -> "Log":
        due = None if self.due is None else self.due[kept]
        return self._replace(day=self.day[kept], key=self.key[kept], value=self.value[kept], due=due)

    def on(self, days: Collection[str]) -> "Log":
        """Nothing of the other days is left in it."""
        kept = np.array([day in days for day in self.days], np.bool_)
        log = self.where(kept[self.day])
        return log._replace(days=tuple(day for day in self.days if day in days), day=(np.cumsum(kept) - 1)[log.day])

    def rows_of(self, day: int) -> slice:
        return slice(*np.searchsorted(self.day, [day, day + 1]).tolist())


class TravelTimes:
    """A missing time is the arc's usual time × the day's pace, which keeps slow days slow on every arc.

    The usual time is the arc's mean in the log. The pace is the sum of the day's logged times over the sum of the
    usual times of the same arcs. An arc that the instance forbids by a huge time keeps that, unless it is seen.
    """

    def __init__(self, log: Log, instance: Instance) -> None:
        self.log, self.size = log, instance.network.size
        self.needed = ~np.eye(self.size, dtype=np.bool_)
        for arc in getattr(instance, "closed_arcs", ()):
            self.needed[tuple(arc)] = False
        counts = np.bincount(log.key, minlength=self.size**2).reshape(self.size, self.size)
        sums = np.bincount(log.key, log.value, self.size**2).reshape(counts.shape)
        means, seen, given = sums / np.maximum(counts, 1), counts > 0, instance.network.times
        is_marked = _marked_as_forbidden(given, seen, means.max())
        self.forbidden = (is_marked & ~seen).ravel()
        self.needed &= seen | ~is_marked
        self.never_seen = int(np.sum(self.needed & ~seen))
        self.usual = np.where(self.forbidden, given.ravel(), self._usual(means, seen, given, seen & ~is_marked).ravel())
        driven, expected = (np.bincount(log.day, each, len(log.days)) for each in (log.value, self.usual[log.key]))
        self.pace = np.divide(driven, expected, out=np.ones(len(log.days)), where=expected > 0)

    def _usual(self, means: Floats, seen: Flags, given: Floats, compared: Flags) -> Floats:
        """An arc that is never seen takes the time of the way back, or else the instance's own, scaled to the log."""
        if given[compared].any():
            others = given * (means[compared].sum() / given[compared].sum())
        elif np.all(seen | seen.T | ~self.needed) or given.any():
            others = given
        else:  # a table with neither coordinates nor a matrix
            others = shortest_paths(np.where(seen, means, np.where(seen.T, means.T, np.inf)))
            for tail, head in np.argwhere(np.isinf(others))[:1]:
                raise InputError(
                    f"{self.log.file}: its arcs do not lead from location {tail} to {head}, and the table has no "
                    "distances to fall back on; add coordinates or --matrix FILE"
                )
        return np.where(seen, means, np.where(seen.T, means.T, others))

    def on_day(self, day: int) -> Floats:
        times: Floats = np.where(self.forbidden, self.usual, self.usual * self.pace[day])
        rows = self.log.rows_of(day)
        times[self.log.key[rows]] = self.log.value[rows]
        return times.reshape(self.size, self.size)

    def every_day(self) -> Floats:
        entries = len(self.log.days) * self.size**2
        limits.require_at_most(entries, limits.SCENARIO_ENTRIES, "travel times on all days together")
        return self._block(0, self.size**2).reshape(-1, self.size, self.size)

    def means(self) -> Floats:
        return np.concatenate([block.mean(axis=0) for block in self._blocks()]).reshape(self.size, self.size)

    def quantiles(self, level: float) -> Floats:
        found = [np.quantile(block, level, axis=0) for block in self._blocks()]
        return np.concatenate(found).reshape(self.size, self.size)

    def gaps_on(self, days: Sequence[int]) -> str | None:
        wanted = len(days) * int(self.needed.sum())
        filled = wanted - int(np.sum(np.isin(self.log.day, days) & self.needed.ravel()[self.log.key]))
        never = f"; {self.never_seen:,} of the arcs are never seen" if self.never_seen else ""
        return f"filled in {filled:,} of the {wanted:,} travel times of {len(days):,} days{never}" if filled else None

    def _blocks(self) -> Iterator[Floats]:
        step = max(1, _VALUES_AT_ONCE // len(self.log.days))
        return (self._block(first, min(first + step, self.size**2)) for first in range(0, self.size**2, step))

    def _block(self, first: int, end: int) -> Floats:
        """By day and arc, for some of the arcs."""
        times, log = np.outer(self.pace, self.usual[first:end]), self.log
        times[:, self.forbidden[first:end]] = self.usual[first:end][self.forbidden[first:end]]
        rows = (first <= log.key) & (log.key < end)
        times[log.day[rows], log.key[rows] - first] = log.value[rows]
        return times


def _marked_as_forbidden(given: Floats, seen: Flags, longest: float) -> Flags:
    """The instance's times that dwarf both the log's longest and, as units may differ, its own on logged arcs."""
    driven = given[seen & (given > 0)]
    ordinary = max(longest, np.quantile(driven, 0.5, method="lower") if len(driven) else 0.0)
    return given > _FORBIDDING * (ordinary or np.inf)


class Demands:
    """A customer with no row on a day ordered nothing. A row without an amount gets the mean of their other orders.

    A customer with no amount on any day keeps the instance's demand.
    """

    def __init__(self, log: Log, instance: Instance) -> None:
        given = np.array(_demands_of(instance), np.float64)
        limits.require_at_most(len(log.days) * len(given), limits.SCENARIO_ENTRIES, "demands on all days together")
        self.listed = np.zeros((len(log.days), len(given)), np.bool_)
        self.listed[log.day, log.key - 1] = True
        amounts = np.zeros(self.listed.shape)
        amounts[log.day, log.key - 1] = log.value
        self.blank = np.isnan(amounts)
        orders = np.sum(self.listed & ~self.blank, axis=0)
        self.never_seen = orders == 0
        usual = np.where(self.never_seen, given, np.nansum(amounts, axis=0) / np.maximum(orders, 1))
        self.is_filled = self.blank | self.never_seen
        self.by_day: Floats = np.where(self.is_filled, usual, amounts)

    def gaps_on(self, days: Sequence[int]) -> str | None:
        seen = np.ix_(np.asarray(days), np.flatnonzero(~self.never_seen))
        counts = {
            f"of the demands of {len(days):,} days have no row and count as 0": np.sum(~self.listed[seen]),
            "empty amounts are filled in": np.sum(self.blank[seen]),
            "of the customers are never seen, and keep their demand": np.sum(self.never_seen),
        }
        return "; ".join(f"{count:,} {what}" for what, count in counts.items() if count) or None


def _demands_of(instance: Instance) -> Sequence[float]:
    means: Sequence[float] | None = getattr(instance, "mean_demands", None)
    return means[1:] if means else [customer.demand for customer in getattr(instance, "customers", ())]
