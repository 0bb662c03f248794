"""Clock times, date-times and durations, in minutes."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from ..text import Line, is_number, quoted
from .units import MINUTES, unit_of

DAY = 24 * 60
_TIME = re.compile(
    r"(?P<h>[0-9]{1,3})(?:(?:\s?[:h]\s?|\.(?=[0-9]{2}\s?[a-z]))(?P<m>[0-5][0-9])(?::(?P<s>[0-5][0-9](?:[.,][0-9]+)?))?)?"
    r"\s?(?:(?P<half>[ap])\.?\s?m\.?|h|hrs|uhr)?"
)
_DATED = re.compile(
    r"(?P<date>[0-9]{1,4}(?P<mark>[-/.])[0-9]{1,2}(?P=mark)[0-9]{1,4})(?:t|,? )(?P<time>.+?)"
    r"\s?(?P<zone>z|utc|gmt|[+-][0-9]{2}(?::?[0-9]{2})?)?"
)
_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_AMOUNT = re.compile(r"([0-9]+(?:[.,][0-9]+)?)\s?([a-z]+)\.?\s?")
_LONGEST = 50


class Moment(NamedTuple):
    minutes: float  # after midnight
    day: str = ""  # as it is written
    zone: int | None = None  # minutes ahead of UTC


def moment_in(cell: str) -> Moment | None:
    """None for anything but a clock time or a date-time, and so for a bare number."""
    if len(cell) > _LONGEST or not cell[:1].isalnum() or is_number(cell):
        return None
    text, day, zone = " ".join(cell.lower().split()), "", None
    if dated := _DATED.fullmatch(text):
        text, day, zone = dated["time"], dated["date"], _offset(dated["zone"])
    found = _TIME.fullmatch(_WORDS.get(text, text))
    if found is None or text.isdigit():
        return None
    hours = int(found["h"])
    if found["half"]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (found["half"] == "p")
    return Moment(60 * hours + int(found["m"] or 0) + float((found["s"] or "0").replace(",", ".")) / 60, day, zone)


def _offset(zone: str | None) -> int | None:
    if zone is None or zone.isalpha():
        return None if zone is None else 0
    digits = zone[1:].replace(":", "")
    return (60 * int(digits[:2]) + int(digits[2:] or 0)) * (-1 if zone[0] == "-" else 1)


def duration(line: Line, cell: str) -> float | None:
    """The minutes in `0:15`, `00:15:00`, `15 min` or `1 h 30 min`. None for a bare number."""
    if is_number(cell):
        return None
    text = cell.lower()[: _LONGEST + 1].removeprefix("pt").removeprefix("0 days ")  # as ISO and pandas write them
    amounts = [(number, unit_of(word) if word != "m" else "min") for number, word in _AMOUNT.findall(text)]
    if amounts and not _AMOUNT.sub("", text) and all(unit in MINUTES for _, unit in amounts):
        return sum(line.value(number) * MINUTES[unit or ""] for number, unit in amounts)
    moment = moment_in(text)
    if moment is None or moment.day:
        raise line.error(f"expected a number, or a duration such as 0:15 or 15 min, found {quoted(cell)}")
    return moment.minutes


class Clock:
    """The moments of one file, in minutes after the midnight that starts its first day."""

    def __init__(self, cells: Iterable[tuple[Line, str]]) -> None:
        found = [(line, cell, moment) for line, cell in cells if (moment := moment_in(cell))]
        _, example, first = found[0]
        for line, cell, moment in found:
            for what, mine, other in ("date", moment.day, first.day), ("time zone", moment.zone, first.zone):
                if (mine in ("", None)) != (other in ("", None)):
                    raise line.error(f"only one of {quoted(cell)} and {quoted(example)} has a {what}; give all one")
        self.has_dates, self.example = bool(first.day), example
        days = _days({moment.day: line for line, _, moment in found}) if first.day else {"": 0}
        self.minutes = {
            cell: DAY * days[moment.day] + moment.minutes + (first.zone or 0) - (moment.zone or 0)
            for _, cell, moment in found
        }
        start = DAY * (min(self.minutes.values()) // DAY) if first.day else 0
        self.minutes = {cell: minutes - start for cell, minutes in self.minutes.items()}


def _days(written: dict[str, Line]) -> dict[str, int]:
    """Each date as a count of days. 01/02 and 02/02 may be a day or a month apart, and then we do not guess."""
    readings = []
    for month_first in (False, True):
        with suppress(ValueError):
            days = {text: _date(text, month_first).toordinal() for text in written}
            readings.append({text: day - min(days.values()) for text, day in days.items()})
    if not readings or readings[0] != readings[-1]:
        text = next((text for text in written if not _is_date(text)), list(written)[-1])
        cause = "may have the day or the month first" if readings else "cannot be read like the others"
        raise written[text].error(f"the date {quoted(text)} {cause}; write dates as in 2025-01-31")
    return readings[0]


def _is_date(text: str) -> bool:
    for month_first in (False, True):
        with suppress(ValueError):
            return bool(_date(text, month_first))
    return False


def _date(text: str, month_first: bool) -> date:
    first, second, third = re.split("[-/.]", text)
    if len(first) == 4:
        return date(int(first), int(second), int(third))
    day, month = (second, first) if month_first and "." not in text else (first, second)
    return date(int(third) + 2000 * (len(third) == 2), int(month), int(day))
