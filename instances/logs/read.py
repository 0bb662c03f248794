"""Read long logs of travel times, demands and requests, by the names or numbers in an instance."""

import os
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..arguments import whole
from ..base import Instance
from ..catalog import known_problem
from ..errors import InputError
from ..fields import Flags, Integers
from ..formats.read import read_file
from ..formats.reading import Reading
from ..formats.text import FilePath, naming
from .cells import amounts_in, days_in, moments_in, spans_in
from .columns import Column, read_columns
from .days import Log
from .directory import NOBODY, Directory, customers_of, places_of
from .estimation import require_use, without_uncertainty
from .logs import Logs


def _spellings(words: str) -> list[str]:
    return [word + ending for ending in ("", "name", "id", "no", "number", "node") for word in words.split()]


_DAY = _spellings("day date servicedate deliverydate orderdate scenario timestamp datetime")
_WHO = _spellings("customer client name location stop store shop node id number no")
_TIMES = {
    "day": _DAY,
    "from": _spellings("from origin source fromcustomer fromlocation fromstop src start i"),
    "to": _spellings("to destination target tocustomer tolocation tostop dest dst end j"),
    "time": _spellings("traveltime drivingtime drivetime duration minutes seconds hours time"),
}
_DEMANDS = {"day": _DAY, "customer": _WHO, "demand": _spellings("demand quantity qty amount load weight volume units")}
_REQUESTS = {
    "day": _DAY,
    "customer": _WHO,
    "time": _spellings("reveal revealtime requesttime ordertime release time timestamp"),
    "due": _spellings("due duetime deadline latest"),
}


def read_logs(
    source: Instance | FilePath,
    *,
    observed_times: FilePath | None = None,
    observed_demands: FilePath | None = None,
    observed_requests: FilePath | None = None,
    observed_depot: str | None = None,
    bin_width: int | None = None,
    problem: str | None = None,
    **reading: Any,
) -> Logs:
    """Logs of observed days for an instance, or for a file that is read with the further keywords of `read`.

    The logs are tables of day, from, to and time; of day, customer and demand; and of day, customer and time.
    `observed_depot` is what they call the depot, unless that is `depot`, 0 or its name in the customer table.
    `bin_width` is the time within which requests count as simultaneous, by default 15.

    Examples:
        >>> from pathlib import Path
        >>> shop = rp.VRPTW(network={"coordinates": [[0, 0], [3, 4]]}, customers=[{}], capacity=10)
        >>> _ = Path("orders.csv").write_text("day,customer,demand\\n1,1,4\\n2,1,8\\n")
        >>> logs = rp.read_logs(shop, observed_demands="orders.csv")
        >>> logs.estimate().customers[0].demand
        6.0
    """
    files = {"times": observed_times, "demands": observed_demands, "requests": observed_requests}
    kinds = [kind for kind, file in files.items() if file is not None]
    if not kinds:
        raise InputError("there is no log: add --observed-times, --observed-demands or --observed-requests")
    if bin_width is not None and observed_requests is None:
        raise InputError("--bin-width: applies to --observed-requests")
    if isinstance(source, Instance):
        for name in reading:
            raise InputError(f"{name}: applies to a file, and not to an instance")
        whole_source, instance, facts = source, source, Reading()
        if problem not in (None, source.problem):
            instance = without_uncertainty(kinds, source, known_problem(problem), {})[0]
    else:
        convert = partial(without_uncertainty, kinds)
        whole_source, instance, facts = read_file(source, convert, "times" in kinds, problem=problem, **reading)
    require_use(instance.problem, kinds)
    is_unfinished = bool(facts.labels) or instance.problem != whole_source.problem
    logs = Logs(
        instance, bin_width=whole("--bin-width", 15 if bin_width is None else bin_width, 1), is_unfinished=is_unfinished
    )
    reader = _Reader(logs, whole_source, facts, observed_depot)
    return replace(
        logs,
        times=None if observed_times is None else reader.times(os.fspath(observed_times)),
        demands=None if observed_demands is None else reader.demands(os.fspath(observed_demands)),
        requests=None if observed_requests is None else reader.requests(os.fspath(observed_requests)),
    )


class _Reader:
    """Labels are looked up in the whole source, so that a customer whom `--first` cuts off is no error."""

    def __init__(self, logs: Logs, source: Instance, facts: Reading, depot: str | None) -> None:
        self.logs, self.instance = logs, logs.instance
        self.places = partial(places_of, source, facts.labels, depot)
        self.customers = partial(customers_of, source, facts.labels, depot)
        self.time_unit = "min" if self.instance.network.clock else facts.units.get("time")
        self.load_unit = facts.units.get("load")

    def times(self, file: str) -> Log:
        columns, size = read_columns(file, _TIMES, needed=4), self.instance.network.size
        with naming(file):
            tails, heads = self.places().resolve(columns["from"], columns["to"])
            _refuse(columns["from"], (tails == NOBODY) | (heads == NOBODY), "needs both a from and a to")
            log = Log(file, *days_in(columns["day"]), tails * size + heads, spans_in(columns["time"], self.time_unit))
        is_cut, is_loop = np.maximum(tails, heads) >= size, tails == heads
        self._count(log, is_cut, "name customers beyond --first, and are left out")
        self._count(log, is_loop & ~is_cut & (log.value > 0), "lead from a place to itself, and are left out")
        merged, counts = self._merged(log.where(~is_cut & ~is_loop & ~np.isnan(log.value)), "count by their mean")
        if not len(counts):
            raise InputError(f"{file}: has no travel time between two places of the instance")
        timed = {merged.days[day] for day in np.unique(merged.day)}
        if len(timed) < len(log.days):
            self.logs.note(log, f"{len(log.days) - len(timed):,} of the days have no travel time, and are left out")
        return merged._replace(value=merged.value / counts).on(timed)

    def demands(self, file: str) -> Log:
        columns = read_columns(file, _DEMANDS, needed=3)
        with naming(file):
            (who,), amounts = (
                self.customers().resolve(columns["customer"]),
                amounts_in(columns["demand"], self.load_unit),
            )
            _refuse(columns["customer"], (who <= 0) & (amounts > 0), "has a demand, but for the depot or for nobody")
            log = Log(file, *days_in(columns["day"]), who, amounts)
        return self._merged(self._of_customers(log), "are added up")[0]

    def requests(self, file: str) -> Log:
        is_timed = self.instance.problem == "ss-vrptw-cr"
        columns = read_columns(file, _REQUESTS if is_timed else {"day": _DAY, "customer": _WHO}, needed=2)
        with naming(file):
            directory: Directory = self.places() if is_timed else self.customers()
            (who,) = directory.resolve(columns["customer"])
            log = Log(file, *days_in(columns["day"]), who, np.ones(len(who)))
            if not is_timed:
                _refuse(columns["customer"], who == 0, "names the depot, which is no customer")
                return _by_day(self._of_customers(log))
            stamps = columns["day"]._replace(texts=[text if ":" in text else "" for text in columns["day"].texts])
            log = log._replace(value=moments_in(columns.get("time", stamps), self.time_unit))
            _refuse(
                columns["day"], (who != NOBODY) & np.isnan(log.value), "needs the time of the request, in a column time"
            )
            if "due" in columns:
                log = log._replace(due=(due := moments_in(columns["due"], self.time_unit)))
                _refuse(columns["due"], due < log.value, "is due before it is made")
        is_cut = who >= self.instance.network.size
        self._count(log, is_cut, "name customers beyond --first, and are left out")
        return _by_day(log.where((who != NOBODY) & ~is_cut))

    def _of_customers(self, log: Log) -> Log:
        is_cut = log.key > len(getattr(self.instance, "customers", ()))
        self._count(log, is_cut, "name customers beyond --first, and are left out")
        return log.where((log.key > 0) & ~is_cut)

    def _merged(self, log: Log, rule: str) -> tuple[Log, Integers]:
        """One row for each day and key, with the sum of the values, and how many rows each stands for."""
        span = int(log.key.max(initial=0)) + 1
        pairs, which, counts = np.unique(log.day * span + log.key, return_inverse=True, return_counts=True)
        if repeats := len(which) - len(pairs):
            self.logs.note(log, f"{repeats:,} of the rows repeat another of their day; such rows {rule}")
        sums = np.bincount(which, np.nan_to_num(log.value), len(pairs)).astype(np.float64)
        sums[np.bincount(which, ~np.isnan(log.value), len(pairs)) == 0] = np.nan
        return log._replace(day=pairs // span, key=pairs % span, value=sums), counts

    def _count(self, log: Log, rows: Flags, what: str) -> None:
        if rows.any():
            self.logs.note(log, f"{rows.sum():,} of the rows {what}")


def _by_day(log: Log) -> Log:
    return log.where(np.argsort(log.day, kind="stable"))


def _refuse(column: Column, rows: Flags, cause: str) -> None:
    if rows.any():
        raise column.line_of(int(rows.argmax())).error(cause)
