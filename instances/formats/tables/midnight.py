"""Clock times without dates repeat each day. This decides on which day each window of a night shift lies."""

import math
from collections.abc import Collection, Sequence

from ..notices import listed, tell, warn
from ..text import Line
from .clock import DAY

Hours = tuple[float | None, float | None]  # when a location opens and closes; None for an empty cell
_DAWN = 8 * 60
_WITH_DATES = "give dates too, or write a time of the next day as 25:00 for 1:00"


def across_midnight(lines: Sequence[Line], hours: Sequence[Hours], depots: Collection[int]) -> list[Hours]:
    """A window that closes before it opens runs past midnight. In a night shift, early hours are the next day's."""
    hours = [(opens, DAY if closes == 0 and not opens else closes) for opens, closes in hours]  # until midnight
    wraps = [_wraps(line, *pair) for line, pair in zip(lines, hours, strict=True)]
    if not any(wraps):
        return list(hours)
    placed = [
        (opens, (closes or 0) + DAY if wrap else closes) for (opens, closes), wrap in zip(hours, wraps, strict=True)
    ]
    start = min(hours[at][0] or 0.0 for at in depots)
    end = max(math.inf if (closes := placed[at][1]) is None else closes for at in depots)
    is_night = any(wraps[at] for at in depots) or (start > 0 and end == math.inf)
    for at, line in enumerate(lines):
        if at in depots:
            if is_night and not wraps[at] and (hours[at][0] or 0) < max(hours[each][0] or 0 for each in depots):
                raise line.error(f"cannot tell on which day this depot opens; {_WITH_DATES}")
        elif is_night or wraps[at]:
            placed[at] = _within_shift(line, placed[at], start, min(end, start + DAY))
    early = [line.place for line, (_, closes) in zip(lines, placed, strict=True) if (closes or DAY) <= _DAWN]
    if early and start == 0:
        warn(
            f"the hours in {listed(early)} are taken as the first morning's; for a night shift, give the depot's hours"
        )
    later = [line.place for line, (_, closes) in zip(lines, placed, strict=True) if (closes or 0) > DAY]
    if later:
        tell(f"the hours in {listed(later)} end on the next day")
    return placed


def _wraps(line: Line, opens: float | None, closes: float | None) -> bool:
    if opens is None or closes is None or closes >= opens or opens >= DAY:
        return False
    if closes > 0 and opens < DAY / 2 + 60 and closes + DAY / 2 > opens:
        raise line.error(f"the window closes before it opens; if it closes in the afternoon, add PM; or {_WITH_DATES}")
    return True


def _within_shift(line: Line, hours: Hours, start: float, end: float) -> Hours:
    opens, closes = hours
    if closes is None:
        return (opens + DAY if opens and opens + DAY < end and end < start + DAY else opens), None
    if opens is None:
        return None, closes + DAY * (closes < start)
    if closes - opens >= DAY - 1:
        return None, None
    # A depot that opens at 0:00 has no hours of its own, and then the night before is not meant.
    days = [day for day in (-DAY * (start > 0), 0, DAY) if opens + day < end and closes + day > start]
    if len(set(days)) > 1:
        raise line.error(f"these hours fall in the depot's twice, and two windows are not modelled; {_WITH_DATES}")
    day = days[0] if days else DAY * (closes < start and opens + DAY <= end)
    return max(0.0, opens + day), closes + day
