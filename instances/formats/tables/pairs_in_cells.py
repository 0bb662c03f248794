"""Cells that hold two values: opening hours such as `9:00-17:00`, and positions such as `52.37, 4.89`."""

import re

from ..text import Line, plain_name, quoted
from .cells import is_value
from .clock import DAY, moment_in

_BETWEEN_TIMES = re.compile(r"\s*(?:[-–—~/;]|\.\.|\bto\b|\buntil\b|,)\s*", re.IGNORECASE)
_ANY_TIME = {"24h", "247", "24hours", "open24hours", "any", "anytime", "allday", "always"}
_BETWEEN_DEGREES = (re.compile(r"\s*;\s*|,\s+"), re.compile(","), re.compile(r"\s+"))
_LONGEST = 120


def split_window(line: Line, cell: str) -> tuple[str, str]:
    if plain_name(cell) in _ANY_TIME and cell[:3] != "2-4":
        return "", ""
    text = re.sub(r'[\[\]()"]', "", cell[:_LONGEST]).strip()
    for between in _BETWEEN_TIMES.finditer(text):  # a date has dashes of its own
        opens, closes = text[: between.start()], text[between.end() :]
        if is_value(opens) and (is_value(closes) or closes == "null"):
            _require_clear_half(line, cell, opens, closes)
            return opens, closes.removesuffix("null")
    if len(re.findall(r"[0-9][-–]|[0-9m] [-–] ", text)) > 1 or cell.startswith("[["):
        raise line.error(f"{quoted(cell)} gives several windows, which we do not model; keep one")
    raise line.error(f"expected a window such as 9:00-17:00, found {quoted(cell)}")


def _require_clear_half(line: Line, cell: str, opens: str, closes: str) -> None:
    """`9:00-5:00 PM` opens in the morning, but in `2:00-4:00 PM` the PM may hold for both."""
    start, end = moment_in(opens), moment_in(closes)
    shares_half = "p" in closes.lower() and not re.search("[ap]", opens.lower())
    if start and end and shares_half and start.minutes >= 60 and start.minutes + DAY / 2 <= end.minutes:
        raise line.error(f"{quoted(cell)} may open in the morning or the afternoon; add AM or PM to both times")


def split_position(line: Line, cell: str) -> tuple[str, str]:
    for between in _BETWEEN_DEGREES:
        if len(parts := between.split(cell[:_LONGEST].strip("[]() "))) == 2:
            return parts[0], parts[1]
    raise line.error(f"expected a latitude and a longitude such as '52.37, 4.89', found {quoted(cell)}")
