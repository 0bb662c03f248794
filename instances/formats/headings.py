"""What the headings of a customer table mean."""

from collections.abc import Iterable, Mapping, Sequence

from ..errors import InputError, suggestion
from .text import plain_name, quoted

_SPELLINGS = {
    "number": "# id no nr number index node nodeid cust custno custid customer customerno customerid customernumber "
    "customercustno client cliente clientes",
    "x": "x xcoord xcord xcoor xcoordinate coordx",
    "y": "y ycoord ycord ycoor ycoordinate coordy",
    "demand": "demand demands quantity load demanda demandas",
    "ready": "ready readytime earliest earliesttime open opens twstart twearly windowstart a e",
    "due": "due duedate duetime latest latesttime close closes twend twlate windowend b l",
    "service": "service servicetime serviceduration servicio",
    "release": "release releasetime releasedate availtime availabletime",
    "longitude": "longitude lon lng long",
    "latitude": "latitude lat",
    "capacity": "capacity vehiclecapacity",
    "vehicles": "vehicles vehiclenr vehiclenumber vehiclecount numvehicles numberofvehicles",
    "name": "name label customername instance",
    "note": "note notes comment comments remark remarks address description city",
}
MEANINGS = tuple(_SPELLINGS)
_MEANING_OF = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
SOLOMON_ORDER = ["number", "x", "y", "demand", "ready", "due", "service"]


def meaning_of(heading: str) -> str | None:
    return _MEANING_OF.get(plain_name(heading))


def join_phrases(words: Sequence[str]) -> list[str]:
    """Headings from words that only spaces separate: `READY TIME DUE DATE` is two."""
    headings = []
    start = 0
    while start < len(words):
        length = next((length for length in (3, 2) if meaning_of("".join(words[start : start + length]))), 1)
        headings.append(" ".join(words[start : start + length]))
        start += length
    return headings


def parse_columns(columns: Mapping[str, str] | Iterable[str] | None) -> dict[str, str]:
    """Meanings by plain heading, from a mapping or from `heading=meaning` strings."""
    if not isinstance(columns, Mapping):
        texts = [columns] if isinstance(columns, str) else columns or ()
        columns = {heading: meaning for heading, _, meaning in (text.rpartition("=") for text in texts)}
    meanings = {}
    for heading, word in columns.items():
        if not heading:
            raise InputError(f"--column: expected HEADING=MEANING, found {quoted(word)}")
        meaning = meaning_of(word)
        if meaning is None:
            raise InputError(f"--column: unknown meaning {quoted(word)}: {suggestion(word, MEANINGS)}")
        meanings[plain_name(heading)] = meaning
    return meanings
