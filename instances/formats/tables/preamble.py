"""The lines above a table of customers: titles, the instance's name, and the fleet."""

import re
from collections.abc import Sequence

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
CAPACITY_UNIT = "unit of the capacity"


def read_preamble(lines: Sequence[Line], customers: int, reading: Reading) -> Fields:
    """`name`, and `vehicles` `capacity` and its unit where they are stated."""
    fields: Fields = {}
    above: list[str] = []
    for line in lines:
        if line.text.lower().startswith("sep="):  # Excel's note of the separator, which is no name
            continue
        words = _WORD.findall(line.text)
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
        for label, word in stated:
            _record(fields, line, label, word, reading)
        if stated and _fleet_meaning(stated[-1][0]) == "capacity" and (unit := unit_of(words[-1])):
            fields[CAPACITY_UNIT] = unit
        above = [] if stated else join_phrases(words)
    return {"name": reading.name} | fields


def states_limits(line: Line) -> bool:
    """Whether a line is a label and a number, such as `Capacity 200`."""
    words = _WORD.findall(line.text)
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
    return bool(_MEASURE.search(title.lower()) or _SETTING.search(title))


def _fleet_meaning(label: str) -> str | None:
    meaning = "vehicles" if plain_name(label) == "number" else meaning_of(label)
    return meaning if meaning in FLEET else None


def _beside_labels(line: Line, words: list[str]) -> list[tuple[str, str]]:
    """The pairs in a line such as `Vehicles: 25  Capacity: 200`. Other numbers in a title state nothing."""
    pairs = []
    start = 0
    for position, word in enumerate(words):
        if is_number(word):
            pairs.append((" ".join(words[start:position]), word))
            start = position + 1
    if _RESULT.search(line.text):  # what somebody's plan achieves limits no other
        return [(label, word) for label, word in pairs if _fleet_meaning(label) == "capacity"]
    if pairs and _is_label(" ".join(words[start:])):
        raise line.error(f"cannot tell what {quoted(line.text)} states; write 'vehicles: 25' or 'capacity: 200'")
    return [(label, word) for label, word in pairs if _is_label(label)]


def _under_labels(
    line: Line, labels: list[str], words: list[str], customers: int, reading: Reading
) -> list[tuple[str, str]]:
    if any(map(_fleet_meaning, labels)):
        if len(labels) != len(words):
            raise line.error(f"expected a number for each of {quoted(' '.join(labels))}, found {len(words)}")
        return list(zip(labels, words, strict=True))
    values = [line.value(word) for word in words]
    # A first number that counts the customers does no harm as a fleet size, since no plan needs more vehicles.
    if len(values) == 2 and (values[0] == customers or values[0] < values[1]):
        return [("vehicles", words[0]), ("capacity", words[1])]
    if len(values) == 1 and values[0] not in (customers, customers + 1):
        return [("capacity", words[0])]
    if "capacity" in reading.overrides:
        return []
    raise line.error(
        f"cannot tell what {quoted(line.text)} states; add --set capacity=NUMBER, and --set vehicles=NUMBER if limited"
    )


def _record(fields: Fields, line: Line, label: str, word: str, reading: Reading) -> None:
    meaning = _fleet_meaning(label)
    if meaning is None or reading.ignores(label):
        reading.refuse_unless_ignored(line.place, label, "states a limit that is not modelled")
        return
    value = line.value(word)
    if meaning == "capacity" and (unit := unit_in(label)):
        fields[CAPACITY_UNIT] = unit
    if fields.setdefault(meaning, line.whole(value, label) if meaning == "vehicles" else value) != value:
        raise line.error(f"states the {meaning} a second time; give vehicles of different kinds a sheet of their own")
