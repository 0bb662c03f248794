"""A table for a paper, as plain text, CSV, Markdown, HTML or LaTeX. Users' text stays text in each."""

import csv
import io
import os
import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from rich.cells import cell_len

from ..instances.display import html_table
from ..instances.errors import InputError
from ..instances.formats.escaping import printable, spreadsheet_text
from ..instances.formats.write import write_text
from .text import Cell

_LATEX = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*`"},  # they have a meaning at the start of a row, or in a ligature
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


class Column(NamedTuple):
    title: str
    decimals: int | None = None  # None for a column of words
    group: str = ""

    @property
    def full_title(self) -> str:
        return f"{self.group}: {self.title}" if self.group else self.title

    def shown(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return "-" if cell is None else printable(cell)
        if isinstance(cell, int):
            return str(cell)
        return f"{round(cell, self.decimals or 0) + 0.0:.{self.decimals or 0}f}"


class Sheet(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    footer: Sequence[Sequence[Cell]] = ()

    def as_text(self) -> str:
        titles = [printable(column.title) for column in self.columns]
        body, footer = self._shown(self.rows), self._shown(self.footer)
        widths = [max(map(cell_len, cells)) for cells in zip(titles, *body, *footer, strict=True)]
        above, start = [], 0
        for group, count in self._groups():
            span = sum(widths[start : start + count]) + 2 * (count - 1)
            widths[start] += max(0, cell_len(group) - span)
            above.append(group + " " * (span - cell_len(group)))
            start += count

        def line(cells: Sequence[str]) -> str:
            gaps = (" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True))
            parts = zip(self.columns, cells, gaps, strict=True)
            return "  ".join(cell + gap if column.decimals is None else gap + cell for column, cell, gap in parts)

        rule = "─" * (sum(widths) + 2 * (len(widths) - 1))
        lines = ["  ".join(above), line(titles), rule, *map(line, body), *[rule] * bool(footer), *map(line, footer)]
        return "\n".join(filter(None, map(str.rstrip, lines)))

    def as_csv(self) -> str:
        page = io.StringIO()
        for row in ([column.full_title for column in self.columns], *self.rows, *self.footer):
            cells = (spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row)
            csv.writer(page, lineterminator="\n").writerow(cells)
        return page.getvalue()

    def as_markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return "| " + " | ".join(re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", cell) for cell in cells) + " |\n"

        titles = line([printable(column.full_title) for column in self.columns])
        rule = "|" + "".join(":---|" if column.decimals is None else "---:|" for column in self.columns) + "\n"
        return titles + rule + "".join(map(line, self._shown([*self.rows, *self.footer])))

    def as_html(self) -> str:
        titles, rows = [printable(column.title) for column in self.columns], self._shown([*self.rows, *self.footer])
        groups = self._groups() if any(column.group for column in self.columns) else ()
        return html_table("", titles, rows, groups, most_rows=None)

    def as_latex(self) -> str:
        """A `tabular` that needs no package."""

        def line(cells: Sequence[str]) -> str:
            return " & ".join(map(_latex, cells)) + r" \\"

        sides = "".join("l" if column.decimals is None else "r" for column in self.columns)
        lines = [rf"\begin{{tabular}}{{{sides}}}", r"\hline"]
        if any(column.group for column in self.columns):
            spans = (rf"\multicolumn{{{count}}}{{c}}{{{_latex(group)}}}" for group, count in self._groups())
            lines.append(" & ".join(spans) + r" \\")
        lines += [line([printable(column.title) for column in self.columns]), r"\hline"]
        for rows in filter(None, (self.rows, self.footer)):
            lines += [*map(line, self._shown(rows)), r"\hline"]
        return "\n".join([*lines, r"\end{tabular}", ""])

    def write(self, path: str | os.PathLike[str]) -> None:
        layouts = {".csv": self.as_csv, ".md": self.as_markdown, ".tex": self.as_latex}
        if (layout := layouts.get(Path(path).suffix.lower())) is None:
            raise InputError(f"{path}: a table's name must end in {' or '.join(layouts)}")
        write_text(path, layout())

    def without_empty_columns(self) -> "Sheet":
        kept = [index for index in range(len(self.columns)) if any(row[index] is not None for row in self.rows)] or [0]
        rows, footer = ([[row[index] for index in kept] for row in part] for part in (self.rows, self.footer))
        return Sheet([self.columns[index] for index in kept], rows, footer)

    def _shown(self, rows: Sequence[Sequence[Cell]]) -> list[list[str]]:
        return [[column.shown(cell) for column, cell in zip(self.columns, row, strict=True)] for row in rows]

    def _groups(self) -> list[tuple[str, int]]:
        return [(printable(group), len(list(same))) for group, same in groupby(self.columns, lambda each: each.group)]


def decimals_for(values: Sequence[Cell]) -> int:
    """Two for costs in the hundreds, and four for smaller ones."""
    return 2 if max((abs(value) for value in values if isinstance(value, int | float)), default=0) >= 100 else 4


def _latex(text: str) -> str:
    return re.sub(r"-(?=-)", "-{}", "".join(_LATEX.get(sign, sign) for sign in text))
