"""Whom a label in a log means: a name, a number in the customer table, or a number as plans have them."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from ..base import Instance
from ..errors import InputError
from ..fields import Integers
from ..formats.text import quoted
from .columns import Column

NOBODY = -1  # an empty cell
_SEVERAL = -2
_WHOLE = re.compile(r"0*([0-9]+?)(?:[.,]0*)?")


def key_of(label: str) -> str:
    """Letter case and runs of spaces do not count, and `07` and `7.0` are `7`."""
    whole = _WHOLE.fullmatch(label) if len(label) < 30 else None
    return whole[1] if whole else " ".join(normalize("NFKC", label).casefold().split())


class Directory(NamedTuple):
    """Three ways to say who or what is meant, each by key."""

    names: dict[str, int]
    table_numbers: dict[str, int]
    plan_numbers: dict[str, int]
    what: str

    def resolve(self, *columns: Column) -> list[Integers]:
        """By row. One way serves for the whole log, though numbers may stand beside names that they cannot be."""
        keys = {key_of(text) for column in columns for text in column.texts} - {""}
        depot = {"depot": 0}
        ways = [depot | self.names, depot | self.table_numbers, depot | self.plan_numbers]
        mixed = [_by_key([*way.items(), *self.names.items()]) for way in ways[1:]]
        known = min([*ways, *mixed], key=lambda way: len(keys - way.keys()))
        return [
            np.array([self._find(column, code, known) for code in range(len(column.texts))])[column.codes]
            for column in columns
        ]

    def _find(self, column: Column, code: int, known: dict[str, int]) -> int:
        text = column.texts[code]
        found = known.get(key_of(text)) if text else NOBODY
        if found is None:
            nearest = get_close_matches(key_of(text), self.names, n=1)
            hint = f"did you mean {quoted(nearest[0])}?" if nearest else "if it is the depot, add --observed-depot NAME"
            raise column.first_line(code).error(f"{quoted(text)} is not the name or number of a {self.what}; {hint}")
        if found == _SEVERAL:
            raise column.first_line(code).error(f"{quoted(text)} fits more than one {self.what}; use their numbers")
        return found


def _by_key(labels: Iterable[tuple[str | None, int]]) -> dict[str, int]:
    found: dict[str, int] = {}
    for label, meant in labels:
        if label and found.setdefault(key_of(label), meant) != meant:
            found[key_of(label)] = _SEVERAL
    return found


def places_of(instance: Instance, labels: Sequence[tuple[str, str]], depot: str | None) -> Directory:
    """Gives locations. `labels` holds a table's own number and name for each of them."""
    customers = getattr(instance, "customers", ())
    homes: Sequence[int] = getattr(instance, "locations", ())
    numbers = {location: location for location in range(instance.network.size) if location not in homes}
    numbers |= dict(enumerate(homes))
    names = [(depot, 0), *((name, location) for location, (_, name) in enumerate(labels))]
    for number, customer in enumerate(customers, start=1):
        stops = [homes[number]] if homes else [stop.location for stop in customer.itinerary]
        names += [(customer.name, location) for location in stops]
    in_table = _by_key((number, location) for location, (number, _) in enumerate(labels))
    return Directory(_by_key(names), in_table, _by_key((str(key), at) for key, at in numbers.items()), "place")


def customers_of(instance: Instance, labels: Sequence[tuple[str, str]], depot: str | None) -> Directory:
    """Gives customers' numbers, and 0 for a depot. A table has customer k at location k."""
    customers = getattr(instance, "customers", None)
    if customers is None:
        raise InputError(f"{instance.problem} has no customers for this log to name")
    rows = [(number, name, at if at <= len(customers) else 0) for at, (number, name) in enumerate(labels)]
    names = [(depot, 0), *((name, at) for _, name, at in rows), *((c.name, at) for at, c in enumerate(customers, 1))]
    numbers = {str(number): number for number in range(len(customers) + 1)}
    return Directory(_by_key(names), _by_key((number, at) for number, _, at in rows), numbers, "customer")
