"""Cells that hold two values: opening hours such as `9:00-17:00`, and positions such as `52.37, 4.89`."""

import re

from ..text import Line, plain_name, quoted
from .cells import is_value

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
            return opens, closes.removesuffix("null")
    if len(re.findall(r"[0-9][-–]|[0-9m] [-–] ", text)) > 1 or cell.startswith("[["):
        raise line.error(f"{quoted(cell)} gives several windows, which we do not model; keep one")
    raise line.error(f"expected a window such as 9:00-17:00, found {quoted(cell)}")


def split_position(line: Line, cell: str) -> tuple[str, str]:
    for between in _BETWEEN_DEGREES:
        if len(parts := between.split(cell[:_LONGEST].strip("[]() "))) == 2:
            return parts[0], parts[1]
    raise line.error(f"expected a latitude and a longitude such as '52.37, 4.89', found {quoted(cell)}")
