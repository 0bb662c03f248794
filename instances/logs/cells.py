"""What the cells of a log mean: days, amounts, durations and moments."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime

import numpy as np

from .. import limits
from ..errors import InputError
from ..fields import LARGEST, Floats, Integers
from ..formats.notices import tell
from ..formats.tables.clock import duration, moment_in
from ..formats.tables.units import MINUTES, ratio
from ..formats.text import Line, is_number, quoted
from .columns import Column
from .directory import key_of

_UNKNOWN = {"", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
_FAILED_FORMULA = re.compile(r"#[A-Z/0]+[!?]|#{3,}")
_DATE = re.compile(r"([0-9]{1,4}([-/.])[0-9]{1,2}\2[0-9]{1,4})(?:[T, ].*)?")
_CLOCK = re.compile(
    r"(?:,? (?:at )?|_|(?<=[0-9])t)[0-2]?[0-9]:[0-5][0-9](?::[0-9.,]+)?(?: ?[ap]m)?(?: ?(?:z|utc|gmt|[+-][0-9:]+))?"
)
_DATE_LAYOUTS = (
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d/%m/%y",
    "%m/%d/%y",
    "%d-%m-%Y",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%d %b %Y",
    "%d %B %Y",
    "%b %d, %Y",
    "%B %d, %Y",
)


def days_in(column: Column) -> tuple[tuple[str, ...], Integers]:
    """The days in their order, and the day of each row. The time in a date-time does not count."""
    for code, text in enumerate(column.texts):
        if text.lower() in _UNKNOWN or _FAILED_FORMULA.fullmatch(text):
            raise column.first_line(code).error(f"has no day, only {quoted(text)}" if text else "has no day")
    labels = [found[1] if (found := _DATE.fullmatch(text)) else _CLOCK.sub("", key_of(text)) for text in column.texts]
    different = list(dict.fromkeys(labels))
    limits.require_at_most(len(different), limits.SCENARIOS, "days")
    readings = set()
    for layout in _DATE_LAYOUTS:
        with suppress(ValueError):
            readings.add(tuple(datetime.strptime(label, layout).date().isoformat() for label in different))
    # Dates that may have the day or the month first stay as they are written, and in the order of the log.
    names = dict(zip(different, readings.pop() if len(readings) == 1 else different, strict=True))
    days = in_order(list(dict.fromkeys(names.values())))
    position = {day: at for at, day in enumerate(days)}
    return days, np.array([position[names[label]] for label in labels])[column.codes]


def in_order(days: Sequence[str]) -> tuple[str, ...]:
    if all(day.isascii() and day.isdigit() for day in days):
        return tuple(sorted(days, key=lambda day: (len(day), day)))
    return tuple(sorted(days) if all(re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", day) for day in days) else days)


def amounts_in(column: Column, unit: str | None) -> Floats:
    """By row, with NaN for a cell that says nothing. `unit` is that of the instance's loads, where it is known."""
    factors = ratio(column.unit, unit)
    if factors is None:
        raise InputError(f"its demands are in {column.unit}, which cannot be converted to the table's {unit}")
    return _values(column, Line.value) * factors[0] / factors[1]


def spans_in(column: Column, unit: str | None) -> Floats:
    return _times(column, unit, lambda line, cell: duration(line, cell) or 0.0)


def moments_in(column: Column, unit: str | None) -> Floats:
    def minutes(line: Line, cell: str) -> float:
        if (moment := moment_in(cell)) is None:
            raise line.error(f"expected a number or a clock time such as 8:30, found {quoted(cell)}")
        return moment.minutes

    return _times(column, unit, minutes)


def _times(column: Column, unit: str | None, minutes: Callable[[Line, str], float]) -> Floats:
    """In `unit`, that of the instance's times. Where that is unknown, numbers stay as they are."""
    stated = "min" if column.unit == "m" else None if column.unit == "clock" else column.unit
    if stated is not None and stated not in MINUTES:
        raise InputError(f"its times are in {stated}, which is no unit of time: use s, min or h")
    if unit is None and stated not in (None, "min"):
        tell(f"its times are in {stated}, and the instance's are taken to be so too")
    times, by = ratio(stated, unit) or (1.0, 1.0)
    per_minute = 1 / MINUTES[unit or stated or "min"]
    return _values(
        column,
        lambda line, cell: line.value(cell) * times / by if is_number(cell) else minutes(line, cell) * per_minute,
    )


def _values(column: Column, value_of: Callable[[Line, str], float]) -> Floats:
    line, values = column.line_of(0), np.empty(len(column.texts))
    for code, text in enumerate(column.texts):
        try:
            values[code] = math.nan if text.lower() in _UNKNOWN else value_of(line, text)
        except InputError:
            value_of(column.first_line(code), text)  # the same error, with the line that it is in
    for code in np.flatnonzero((values < 0) | (values > LARGEST))[:1]:
        raise column.first_line(code).error(f"{quoted(column.texts[code])} must be from 0 to {LARGEST:g}")
    return values[column.codes]
