"""The lines above a table of customers: titles, the instance's name, and the fleet."""

import re
from collections.abc import Sequence

from ..record import Fields
from .headings import join_phrases, meaning_of
from .reading import Reading
from .text import Line, is_number, plain_name, quoted

_WORD = re.compile(r'(?:[^\s,;:="]|(?<=[0-9]),(?=[0-9]))+')
_LIMIT = re.compile(r"\b(max\w*|limit|distance|duration|length|kms?|horizon|capacit\w+|vehicles?|fleet)\b", re.I)


def read_preamble(lines: Sequence[Line], customers: int, reading: Reading) -> Fields:
    """`name`, and `vehicles` and `capacity` where they are stated."""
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
            if len(words) == 1 and not _is_label(words[0]) and meaning_of(words[0]) is None:
                fields.setdefault("name", words[0])
        for label, word in stated:
            _record(fields, line, label, word, reading)
        above = [] if stated else join_phrases(words)
    return {"name": reading.name} | fields


def is_title(line: Line) -> bool:
    """Whether a line can be passed over: it is no row of numbers, and it names no limit."""
    return not is_number(line.words[0]) and not _is_label(line.text)


def _is_label(label: str) -> bool:
    return _fleet_meaning(label) is not None or _LIMIT.search(label.replace("_", " ")) is not None


def _fleet_meaning(label: str) -> str | None:
    meaning = "vehicles" if plain_name(label) == "number" else meaning_of(label)
    return meaning if meaning in ("vehicles", "capacity") else None


def _beside_labels(line: Line, words: list[str]) -> list[tuple[str, str]]:
    """The pairs in a line such as `Vehicles: 25  Capacity: 200`. Other numbers in a title state nothing."""
    pairs = []
    start = 0
    for position, word in enumerate(words):
        if is_number(word):
            pairs.append((" ".join(words[start:position]), word))
            start = position + 1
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
    if fields.setdefault(meaning, line.whole(value, label) if meaning == "vehicles" else value) != value:
        raise line.error(f"states the {meaning} a second time; vehicles of different kinds are not modelled")
