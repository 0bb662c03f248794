"""Units in headings, such as `Service (min)`, `service_minutes` and `Demand in kg`."""

import re

from ..text import plain_name

MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0}
LENGTHS = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048}
# The units of each kind, as multiples of the smallest, so that most conversions are exact.
_KINDS = (
    {"s": 1.0, "min": 60.0, "h": 3600.0},
    LENGTHS,
    {"g": 1.0, "kg": 1000.0, "t": 1e6, "lb": 453.59237},
    {"l": 1.0, "m3": 1000.0},
)
_SPELLINGS = {
    "s": "s sec secs second seconds sek",
    "min": "min mins minute minutes minuten minutos",
    "h": "h hr hrs hour hours std",
    "m": "m metre metres meter meters",
    "km": "km kms kilometre kilometres kilometer kilometers",
    "mi": "mi mile miles",
    "ft": "ft foot feet",
    "g": "g gram grams",
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "t": "t tonne tonnes",
    "lb": "lb lbs pound pounds",
    "l": "l litre litres liter liters",
    "m3": "m3 cbm",
    "degrees": "° deg degree degrees",
    "clock": "hhmm hmm hhmmss 24h",
    "pallets": "pallet pallets",
    "boxes": "box boxes",
    "units": "unit units pcs pieces items",
}
_UNIT_OF = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_IN_BRACKETS = re.compile(r"([^(\[]+?)\s*[(\[]\s*(?:in )?([^()\[\]]+)[)\]]\W*")
_LAST_WORD = re.compile(r"(.+?)(?:[\s_]in)?(?:[\s_/,-]+|(?<=[a-z])(?=[A-Z][a-z]))([^\s_/,-]+)")
_LONGEST_HEADING = 100


def unit_of(word: str) -> str | None:
    return _UNIT_OF.get(plain_name(word))


def split_unit(heading: str) -> tuple[str, str | None]:
    """The heading without its unit, and the unit. Whatever stands in brackets is one, even if we do not know it."""
    if len(heading) <= _LONGEST_HEADING:
        if found := _IN_BRACKETS.fullmatch(heading):
            return found[1], unit_of(found[2]) or plain_name(found[2])
        if (found := _LAST_WORD.fullmatch(heading)) and (unit := unit_of(found[2])):
            return found[1], unit
    return heading, None


def unit_named_in(title: str) -> str | None:
    """The one unit of time or length that a title names. A single letter counts only in brackets."""
    words = re.findall(r"(?<=[(\[])\w(?=[)\]])|[^\W_]{2,}", title[:1000])
    units = {unit for unit in map(unit_of, words) if unit in MINUTES or unit in LENGTHS}
    return units.pop() if len(units) == 1 else None


def ratio(unit: str | None, target: str | None) -> tuple[float, float] | None:
    """What to multiply and divide by, or None for units of different kinds. An unstated unit is the other one."""
    if unit is None or target is None or unit == target:
        return 1.0, 1.0
    return next(((sizes[unit], sizes[target]) for sizes in _KINDS if unit in sizes and target in sizes), None)
