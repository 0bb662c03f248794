"""The layout of a VRPLIB file: `KEYWORD : value` lines and sections of numbers, in any order."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from .text import Line, quoted

SECTION = re.compile(r"(\w+_SECTION)[\s:;]*", re.IGNORECASE)
_KEYWORD = re.compile(r"([A-Za-z]\w*)[\s;]*:(.*)")
_COLON_LEFT_OUT = re.compile(r"\w+[\s;=]+[0-9.,]+[\s;]*|TYPE\b.*|EDGE_WEIGHT.*", re.IGNORECASE)


class Part(NamedTuple):
    """A keyword with its value, or a section with its rows."""

    line: Line
    value: str
    rows: list[Line]

    def number(self) -> float:
        return self.line.value(self.value)

    def whole(self) -> int:
        return self.line.whole(self.number(), "the value")


def split_parts(lines: Sequence[Line]) -> dict[str, Part]:
    """The parts by their names, in capitals."""
    parts: dict[str, Part] = {}
    rows: list[Line] | None = None
    ended = False
    for line in lines:
        if line.text.startswith("#"):
            continue
        if ended:
            raise line.error("stands after EOF; keep one instance in a file")
        if found := SECTION.fullmatch(line.text) or _KEYWORD.fullmatch(line.text):
            name = found[1].upper()
            if name in parts and name != "COMMENT":
                raise line.error(f"{quoted(name)} is given twice")
            parts[name] = Part(line, found[2].strip("; \t") if found.re is _KEYWORD else "", [])
            rows = parts[name].rows if found.re is SECTION else None
        elif line.text.upper().rstrip("; \t") == "EOF":
            ended = True
        elif rows is not None:
            rows.append(line)
        elif parts or line.is_numeric or _COLON_LEFT_OUT.fullmatch(line.text):  # anything else is a title
            raise line.error(f"expected 'KEYWORD : value' or a section, found {quoted(line.text)}")
    return parts


def required(parts: dict[str, Part], name: str, why: str = "") -> Part:
    if name not in parts:
        raise InputError(f"{name} is missing{why}")
    return parts[name]


def rows_by_node(part: Part, nodes: range, width: int | None, what: str = "node") -> list[tuple[Line, list[float]]]:
    """The row of each node, or vehicle, in order: its line, and the `width` numbers after its own."""
    keyword = "DIMENSION" if what == "node" else "VEHICLES"
    found: dict[int, tuple[Line, list[float]]] = {}
    for line in part.rows:
        number, *values = line.numbers(None if width is None else 1 + width)
        node = line.whole(number, f"a {what}'s number")
        if node not in nodes:
            raise line.error(f"there is no {what} {number:g}: {keyword} allows {nodes.start} to {nodes.stop - 1}")
        if node in found:
            raise line.error(f"{what} {node} is given twice")
        found[node] = line, values
    for node in nodes:
        if node not in found:
            raise part.line.error(f"this section has no row for {what} {node}, though {keyword} is {len(nodes)}")
    return [found[node] for node in nodes]
