"""A customer table in somebody else's JSON: a list of flat objects, the depot first, alone or under `customers`."""

import json
from typing import Any

from .. import limits
from ..record import Fields
from .columns import Row, Table, table_fields
from .headings import meaning_of
from .reading import Reading
from .text import Line, is_number, quoted


class _Entry(Line):
    """An object in the list. It has no line of its own to name in a message."""

    @property
    def place(self) -> str:
        return f"customers[{self.number}]"


class _Outside(Line):
    """A field beside the list."""

    @property
    def place(self) -> str:
        return self.text


def recognises(document: Any) -> bool:
    if isinstance(document, dict):
        document = None if document.keys() & {"problem", "network", "version"} else document.get("customers")
    return isinstance(document, list) and bool(document) and all(isinstance(entry, dict) for entry in document)


def parse(document: Any, reading: Reading) -> Fields:
    outside = dict(document) if isinstance(document, dict) else {"customers": document}
    entries = outside.pop("customers")
    limits.require_at_most(len(entries), limits.LOCATIONS, "locations")
    keys = list(dict.fromkeys(key for entry in entries for key in entry))
    limits.require_at_most(len(keys), limits.COLUMNS, "different keys among the customers")
    rows = [Row(_Entry(index, "", "."), [_cell(entry.get(key)) for key in keys]) for index, entry in enumerate(entries)]
    stated: Fields = {"name": reading.name}
    for key, value in outside.items():
        meaning = meaning_of(key)
        if value is None or meaning == "note" or reading.ignores(key):
            continue
        if meaning == "name":
            stated[meaning] = _cell(value)
        elif meaning in ("vehicles", "capacity") and is_number(_cell(value)):
            stated[meaning] = _Outside(0, key, ".").value(_cell(value))
        else:
            reading.refuse_unless_ignored("top level", key, f"with the value {quoted(_cell(value))} is not modelled")
    return table_fields(Table("customers", keys, rows, reading), stated, reading)


def _cell(value: Any) -> str:
    return "" if value is None else value.strip() if isinstance(value, str) else json.dumps(value)
