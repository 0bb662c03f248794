"""A table in somebody else's JSON: a list of objects, with a key for each column."""

import json
from typing import Any

from ... import limits
from ..text import Line
from .grid import Grid, Row
from .headings import meaning_of


class Entry(Line):
    """A part of a JSON file. It has no line of its own, so its text is its place."""

    @property
    def place(self) -> str:
        return self.text


def entry_at(place: str) -> Entry:
    return Entry(0, place, ".")


def are_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(entry, dict) for entry in value)


def grid_of(name: str, records: list[dict[str, Any]] | dict[str, Any], most_rows: int = limits.LOCATIONS) -> Grid:
    """A single object is a table of one row."""
    places = [name] if isinstance(records, dict) else [f"{name}[{index}]" for index in range(len(records))]
    limits.require_at_most(len(places), most_rows, "locations" if most_rows == limits.LOCATIONS else "rows")
    entries = list(map(_flat, [records] if isinstance(records, dict) else records))
    keys = list(dict.fromkeys(key for entry in entries for key in entry))
    limits.require_at_most(len(keys), limits.COLUMNS, f"different keys in {name[:40]}")
    limits.require_at_most(len(keys) * len(entries), limits.CELLS, "cells")
    cells = ([cell_of(entry.get(key)) for key in keys] for entry in entries)
    return Grid(name, keys, [Row(entry_at(place), row) for place, row in zip(places, cells, strict=True)])


def _flat(entry: dict[str, Any]) -> dict[str, Any]:
    """`"location": {"lat": 1, "lng": 2}` gives two columns, and so does `"window": {"start": 1, "end": 2}`."""
    flat: dict[str, Any] = {}
    for key, value in entry.items():
        inner = {key: value}
        if isinstance(value, dict) and meaning_of(key) == "window":
            inner = {f"window {part}": each for part, each in value.items()}
        elif isinstance(value, dict) and key.lower() in ("location", "position", "coordinates", "coords"):
            inner = value
        flat |= {key: value} if inner.keys() & (entry.keys() | flat.keys()) else inner
    return flat


def cell_of(value: Any) -> str:
    return "" if value is None else value.strip() if isinstance(value, str) else json.dumps(value)
