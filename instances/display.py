"""How records show themselves: as a short `repr` anywhere, and as tables in a notebook. Users' text stays text."""

import dataclasses
import html
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

MOST_ROWS = 50
_LONGEST = 200  # characters of one value
_FRAME = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'  # or a notebook would typeset a name with dollar signs


class Displayed:
    """A base for records. A dataclass also needs `repr=False`, or its own `repr` replaces this one."""

    __slots__ = ()

    def _shown(self) -> dict[str, Any]:
        """The values worth showing, by name."""
        record: Any = self
        return {each.name: getattr(self, each.name) for each in dataclasses.fields(record) if each.repr}

    def _html_tables(self) -> Iterator[str]:
        """One table of the single values, and then one for each list of records or of routes."""
        values = dict(_flattened(self._shown()))
        lists = {name: value for name, value in values.items() if _holds_records(value) or name.endswith("routes")}
        single = [(name, value) for name, value in values.items() if name not in lists]
        yield html_table(type(self).__name__, (), single)
        for name, entries in lists.items():
            rows = [
                dict(_flattened(entry._shown())) if isinstance(entry, Displayed) else {"stops": _spaced(entry)}
                for entry in entries
            ]
            columns = list(dict.fromkeys(column for row in rows for column in row))
            numbered = [(position, *map(row.get, columns)) for position, row in enumerate(rows, 1)]
            yield html_table(name, ("", *columns), numbered)

    def __repr__(self) -> str:
        parts = [f"{name}={_brief(value)}" for name, value in self._shown().items() if not _is_absent(value)]
        return f"{type(self).__name__}({', '.join(parts)})"

    def _repr_html_(self) -> str:
        return framed(*self._html_tables())


def number(value: float | None, decimals: int = 4) -> str:
    """A number without trailing zeros, and with three significant digits however small. A dash if there is none."""
    if value is None or not math.isfinite(value):
        return "-"
    if 1e-9 < abs(value) < 10 ** (2 - decimals):
        return f"{value:.3g}"
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


def framed(*parts: str) -> str:
    return _FRAME.format("\n".join(parts))


def html_text(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def html_table(
    title: str,
    columns: Sequence[str],
    rows: Sequence[Sequence[Any]],
    groups: Sequence[tuple[str, int]] = (),
    most_rows: int | None = MOST_ROWS,
) -> str:
    """`groups` are titles above the columns, each with the number of columns that it spans."""
    caption = f'<caption style="text-align:left;font-weight:bold">{html.escape(title)}</caption>' * bool(title)
    above = "".join(f'<th colspan="{span}" style="text-align:center">{html.escape(name)}</th>' for name, span in groups)
    names = "".join(f"<th>{html.escape(name)}</th>" for name in columns)
    head = "".join(f"<tr>{cells}</tr>" for cells in (above, names) if cells)
    body = ["".join(f"<td>{html.escape(_cell(value))}</td>" for value in row) for row in rows[:most_rows]]
    if left_out := len(rows) - len(body):
        body.append(f'<td colspan="{len(rows[0])}">… and {left_out:,} more</td>')
    return f"<table>{caption}<thead>{head}</thead><tbody>{''.join(f'<tr>{row}</tr>' for row in body)}</tbody></table>"


def _is_absent(value: Any) -> bool:
    return value is None or (isinstance(value, str | tuple | list | dict | frozenset) and not value)


def _holds_records(value: Any) -> bool:
    return isinstance(value, tuple | list) and bool(value) and isinstance(value[0], Displayed)


def _flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in values.items():
        if isinstance(value, Displayed | dict):
            yield from _flattened(value._shown() if isinstance(value, Displayed) else value, f"{prefix}{name}.")
        elif not _is_absent(value):
            yield f"{prefix}{name}", value


def _spaced(route: Sequence[int]) -> str:
    return " ".join(map(str, route))


def _brief(value: Any) -> str:
    """The `repr`, or what the value holds if that would be long."""
    if isinstance(value, np.ndarray):
        return f"<{' by '.join(map(str, value.shape))} {'array' if value.ndim > 1 else 'numbers'}>"
    if isinstance(value, Displayed):
        return repr(value)
    if not isinstance(value, tuple | list | dict):
        text = repr(value)
        return text if len(text) <= _LONGEST else text[:_LONGEST] + "…"
    if len(value) < _LONGEST and len(text := repr(value)) <= _LONGEST:
        return text
    if _holds_records(value):
        return f"[{next(iter(value))!r}{f', and {len(value) - 1:,} more' * (len(value) > 1)}]"
    return f"<{len(value):,} {'entry' if len(value) == 1 else 'entries'}>"


def _cell(value: Any) -> str:
    if value is None:
        return "-"
    if isinstance(value, float):
        return "∞" if value == math.inf else number(value)
    if isinstance(value, tuple | list) and len(value) <= 12 and all(isinstance(each, int | float) for each in value):
        return f"[{', '.join(map(_cell, value))}]"
    return _brief(value) if isinstance(value, tuple | list | np.ndarray) else str(value)
