"""The one unit in which a table's times are counted, and the conversion of each column to it."""

import re
from collections.abc import Sequence

from ..notices import tell, warn
from ..text import Line, is_number, quoted
from .clock import DAY, Clock, duration, moment_in
from .columns import Column
from .units import MINUTES

_LONG_SERVICE = 5 * 60


class TimeScale:
    """Minutes, if there are clock times, a speed or differing units. Otherwise nothing needs to be converted."""

    def __init__(self, moments: Sequence[Column], spans: Sequence[Column], travel: str | None, has_speed: bool) -> None:
        """`travel` is the unit of the matrix of travel times, where it states one."""
        cells = [pair for column in moments for pair in column.filled()]
        self.clock = Clock(cells) if any(moment_in(cell) for _, cell in cells) else None
        counted = [column for column in (*moments, *spans) if any(is_number(cell) for _, cell in column.filled())]
        stated = {unit for column in counted if (unit := _unit(column))}
        if any(not is_number(cell) for column in spans for _, cell in column.filled()):
            stated.add("min")
        units = stated | {travel} - {None}
        is_anchored = self.clock is not None or has_speed
        self.unit = "min" if is_anchored or len(units) > 1 else next(iter(units), None)
        # Beside `Service (h)`, a bare 480 may be minutes or hours. So may a bare `Due` beside `Ready (h)`.
        for group in (moments, spans) if is_anchored else ([*moments, *spans],):
            columns = [column for column in group if any(column is each for each in counted)]
            bare = [column for column in columns if not _unit(column) and any(map(_is_above_zero, column.cells))]
            if bare and (others := {_unit(column) for column in columns} - {None, "min", self.unit and travel}):
                example = quoted(f"{bare[0].heading}={'due' if bare[0] in moments else 'service'} (min)")
                raise bare[0].error(
                    f"has no unit, beside times in {others.pop()}; add one to the heading, or as in --column {example}"
                )
        if self.unit == travel != "min" and travel and counted and not stated:
            warn(
                f"the table's times state no unit, and are taken to be in {travel} like the travel times; "
                f"if they are not, write a heading as in {quoted(f'{counted[0].heading} (min)')}"
            )
        if units - {self.unit}:
            tell("all times are converted to minutes")
        if self.clock is None and cells and not any(map(_unit, moments)):
            _doubt_hidden_clock_times(cells, counts_minutes=self.unit == "min")

    def moments(self, column: Column) -> list[float | None]:
        """None stands for an empty cell."""
        if self.clock is None:
            for line, cell in column.filled():
                if not is_number(cell):
                    raise line.error(f"expected a number or a clock time such as 8:30, found {quoted(cell)}")
        values = self._numbers(column)
        for at, (line, cell) in enumerate(zip(column.lines, column.cells, strict=True)):
            if self.clock and cell:
                values[at] = self._on_the_clock(self.clock, line, cell, values[at], _unit(column))
        return values

    def spans(self, column: Column) -> list[float | None]:
        values = self._numbers(column)
        for at, (line, cell) in enumerate(zip(column.lines, column.cells, strict=True)):
            if cell and values[at] is None:
                values[at] = duration(line, cell)
        return values

    def services(self, column: Column) -> list[float]:
        values = [value or 0.0 for value in self.spans(column)]
        for line, cell, value in zip(column.lines, column.cells, values, strict=True):
            if ":" in cell and value >= _LONG_SERVICE:
                warn(f"{line.place}: the service time {quoted(cell)} is read as hours and minutes")
                break
        return values

    def _numbers(self, column: Column) -> list[float | None]:
        """The cells that are bare numbers."""
        cells = [cell if is_number(cell) else "" for cell in column.cells]
        if not any(cells):
            return [None] * len(cells)
        values = column._replace(cells=cells, unit=_unit(column)).numbers(0.0, self.unit)
        return [value if cell else None for cell, value in zip(cells, values, strict=True)]

    @staticmethod
    def _on_the_clock(clock: Clock, line: Line, cell: str, number: float | None, unit: str | None) -> float:
        if number is not None and (number == 0 or unit) and not clock.has_dates:
            return number
        if cell not in clock.minutes:
            raise line.error(f"expected a clock time like {quoted(clock.example)}, found {quoted(cell)}")
        return clock.minutes[cell]


def _doubt_hidden_clock_times(cells: list[tuple[Line, str]], counts_minutes: bool) -> None:
    """8, 0.333, 08.00, 0800 and 800 are all somebody's way to write 8:00."""
    texts = [cell for _, cell in cells if _is_above_zero(cell)]
    if not (values := [float(text.replace(",", ".").replace("−", "-")) for text in texts]):
        return
    latest = max(values)
    if len(set(values)) > 1 and 30_000 < latest < min(values) + 7 < 70_000 and any(value % 1 for value in values):
        raise cells[0][0].error("the windows look like a spreadsheet's counts of days; format them as dates and times")
    is_hhmm = all(re.fullmatch(r"[012]?[0-9][.,]?[0-5][0-9]", text) for text in texts) and latest <= 2400
    is_padded = any(re.match(r"0[1-9]", text) for text in texts)
    if (is_hhmm and is_padded) or (counts_minutes and (latest <= 24 or latest > 1e9 or (is_hhmm and latest > DAY))):
        how = "minutes" if counts_minutes else "plain numbers"
        warn(f"windows such as {quoted(texts[-1])} are read as {how}; if they are times of day, write them as 8:30")


def _is_above_zero(cell: str) -> bool:
    return is_number(cell) and bool(cell.strip("0.,"))


def _unit(column: Column) -> str | None:
    """The unit of a column's bare numbers."""
    unit = "min" if column.unit == "m" else column.unit
    if unit is None or unit in MINUTES:
        return unit
    for line, cell in column.filled():
        if _is_above_zero(cell):
            cause = "needs clock times such as 8:30" if unit == "clock" else "has no unit of time: use s, min or h"
            raise line.error(f"{quoted(column.heading)} {cause}, but holds {quoted(cell)}")
    return None
