"""Words and numbers for the terminal. Users' text is never read as markup or as control codes."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..instances.display import number as number
from ..instances.formats.escaping import json_ready, printable

Cell = str | float | None
_PIPED_WIDTH = 120


def console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else _PIPED_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def say(text: str, style: str = "") -> None:
    console().print(Text(printable(text), style), soft_wrap=True)


def complain(message: str) -> None:
    print(f"routeproof: {printable(message)}", file=sys.stderr, flush=True)


def print_json(fields: dict[str, Any]) -> None:
    print(json.dumps(json_ready(fields), allow_nan=False), flush=True)


def percent(share: float | None) -> str:
    return "-" if share is None else f"{number(100 * share, 2)}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def table(columns: Sequence[str], rows: Iterable[Sequence[Cell]], decimals: int = 2) -> Table:
    """Text to the left and numbers to the right. A narrow terminal folds cells, and never cuts them."""
    rows = list(rows)
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, name in enumerate(columns):
        words = any(isinstance(row[position], str) for row in rows)
        grid.add_column(Text(printable(name)), justify="left" if words else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(printable(cell) if isinstance(cell, str) else number(cell, decimals)) for cell in row))
    return grid


def show_table(columns: Sequence[str], rows: Iterable[Sequence[Cell]], title: str = "", decimals: int = 2) -> None:
    screen = console()
    screen.line()
    if title:
        say(title, "bold")
    screen.print(table(columns, rows, decimals))
    screen.line()
