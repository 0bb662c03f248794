"""The lines above a table of customers: titles, the instance's name, and the fleet."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...record import Fields
from ..notices import tell
from ..reading import Reading
from ..text import Line, is_number, plain_name, quoted
from .headings import FLEET, join_phrases, meaning_of, unit_in
from .units import split_unit, unit_of

_WORD = re.compile(r'(?:[^\s,;:="]|(?<=[0-9]),(?=[0-9]))+')
_BOUND = re.compile(r"\b(max(imum|imal)?\b.+|max$|maximum|limits?|at most|horizon|capacit(y|ies))\b")
_MEASURE = re.compile(r"\b(max\w*|distance|duration|length|kms?|vehicles?|fleet)\b")
_FILLER = re.compile(r"\b(of|per|the|an?|each|no|nr|number|size|time|total|route|trip|tour|available|allowed|in)\b")
_RESULT = re.compile(r"\b(best|optim\w+|bks|known|solution|result|objective)\b", re.IGNORECASE)
_SETTING = re.compile(r"\b(speed|shift|trucks?|vans?|drivers?|start|service)\b", re.IGNORECASE)
_NAMED_NUMBER = re.compile(r"[^\W\d]\s?[:=]\s*[0-9]")
_WITH_UNIT = re.compile(r"([0-9.,]++)([^0-9].*)")
_JOINS = ("", "x", "×", "*", "+", "/", "-", "and", "or", "to")
CAPACITY_UNIT = "unit of the capacity"


class _Statement(NamedTuple):
    label: str
    number: str
    unit: str | None = None


def read_preamble(lines: Sequence[Line], customers: int, reading: Reading) -> Fields:
    """`name`, and `vehicles` `capacity` and its unit where they are stated."""
    fields: Fields = {}
    above: list[str] = []
    for line in lines:
        if line.text.lower().startswith("sep="):  # Excel's note of the separator, which is no name
            continue
        words = _words(line)
        if len(words) == 1 and len(above) > 1:
            words = words[0].split(",")  # a row of a CSV file, under its labels
        if words and all(map(is_number, words)):
            stated = _under_labels(line, above, words, customers, reading)
        else:
            stated = _beside_labels(line, words)
            if not stated and any(map(is_number, words)) and _may_state_something(line.text):
                tell(f"{line.place}: {quoted(line.text)} is taken as a title, which sets nothing")
            if len(words) == 1 and not _is_label(words[0]) and meaning_of(words[0]) is None:
                fields.setdefault("name", words[0])
        for statement in stated:
            _record(fields, line, statement, reading)
        above = [] if stated else join_phrases(words)
    return {"name": reading.name} | fields


def states_limits(line: Line) -> bool:
    """Whether a line is a label and a number, such as `Capacity 200` or `Capacity 200 kg`."""
    words = _words(line)
    words = words[:-1] if words and unit_of(words[-1]) else words
    return 2 <= len(words) <= 6 and is_number(words[-1]) and _is_label(" ".join(words[:-1])) and not is_title(line)


def is_title(line: Line) -> bool:
    """Whether a line can be passed over: it is no row of numbers, and it names no limit."""
    return not is_number(line.words[0]) and (_RESULT.search(line.text) is not None or not _is_label(line.text))


def _is_label(label: str) -> bool:
    """Whether the words name a limit: by saying so, or by naming a measure and nothing else."""
    words = " ".join(re.findall(r"[^\W\d_]+", split_unit(label)[0][:200].lower()))
    only_measures = _MEASURE.search(words) and not _FILLER.sub("", _MEASURE.sub("", words)).strip()
    return _fleet_meaning(label) is not None or bool(_BOUND.search(words) or only_measures)


def _may_state_something(title: str) -> bool:
    return bool(_MEASURE.search(title.lower()) or _SETTING.search(title) or _NAMED_NUMBER.search(title))


def _fleet_meaning(label: str) -> str | None:
    meaning = "vehicles" if plain_name(label) == "number" else meaning_of(label)
    return meaning if meaning in FLEET else None


def _words(line: Line) -> list[str]:
    """A unit is a word of its own, also in `90km`."""
    words: list[str] = []
    for word in _WORD.findall(line.text):
        joined = _WITH_UNIT.fullmatch(word)
        words += joined.groups() if joined and is_number(joined[1]) and unit_of(joined[2]) else [word]
    return words


def _beside_labels(line: Line, words: list[str]) -> list[_Statement]:
    """What a line such as `Vehicles: 25  Capacity: 200 kg` states. Other numbers in a title state nothing."""
    found: list[_Statement] = []
    start = 0
    for position, word in enumerate(words):
        if is_number(word):
            unit = unit_of("".join(words[position + 1 : position + 2]))
            found.append(_Statement(" ".join(words[start:position]), word, unit))
            start = position + 1 + (unit is not None)
    if _RESULT.search(line.text):  # what somebody's plan achieves limits no other
        return [each for each in found if _fleet_meaning(each.label) == "capacity"]
    # Neither `Capacity 1 200` nor `Capacity 2 x 500` means its first number.
    goes_on = any(_fleet_meaning(one.label) and other.label.lower() in _JOINS for one, other in pairwise(found))
    if goes_on or (found and _is_label(" ".join(words[start:]))):
        raise line.error(f"cannot tell what {quoted(line.text)} states; write 'vehicles: 25' or 'capacity: 200'")
    stated = [each for each in found if _is_label(each.label)]
    for each in found if stated else ():
        if each not in stated:
            tell(f"{line.place}: {quoted(f'{each.label} {each.number}')} is taken as a title, which sets nothing")
    return stated


def _under_labels(
    line: Line, labels: list[str], words: list[str], customers: int, reading: Reading
) -> list[_Statement]:
    if any(map(_fleet_meaning, labels)):
        if len(labels) != len(words):
            raise line.error(f"expected a number for each of {quoted(' '.join(labels))}, found {len(words)}")
        return list(map(_Statement, labels, words))
    values = [line.value(word) for word in words]
    # A first number that counts the customers does no harm as a fleet size, since no plan needs more vehicles.
    if len(values) == 2 and (values[0] == customers or values[0] < values[1]):
        return [_Statement("vehicles", words[0]), _Statement("capacity", words[1])]
    if len(values) == 1 and values[0] not in (customers, customers + 1):
        tell(f"{line.place}: the bare number {words[0]} is taken as the capacity")
        return [_Statement("capacity", words[0])]
    if "capacity" in reading.overrides:
        return []
    raise line.error(
        f"cannot tell what {quoted(line.text)} states; add --set capacity=NUMBER, and --set vehicles=NUMBER if limited"
    )


def _record(fields: Fields, line: Line, statement: _Statement, reading: Reading) -> None:
    label, word, unit = statement
    meaning = _fleet_meaning(label)
    if meaning is None or reading.ignores(label):
        reading.refuse_unless_ignored(line.place, label, "states a limit that is not modelled")
        return
    value = line.value(word)
    if meaning == "capacity" and (unit := unit or unit_in(label)):
        fields[CAPACITY_UNIT] = unit
    if fields.setdefault(meaning, line.whole(value, label) if meaning == "vehicles" else value) != value:
        raise line.error(f"states the {meaning} a second time; give vehicles of different kinds a sheet of their own")
