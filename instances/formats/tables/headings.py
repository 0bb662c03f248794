"""What the headings of a customer table mean."""

from collections.abc import Iterable, Mapping, Sequence

from ...errors import InputError, suggestion
from ..text import plain_name, quoted
from .units import split_unit

_SPELLINGS = {
    "number": "# id no nr number index node nodeid cust custno custid customer customerno customerid customernumber "
    "customercustno client cliente clientes clientid stop stopid stopno locationid",
    "x": "x xcoord xcord xcoor xcoordinate coordx easting",
    "y": "y ycoord ycord ycoor ycoordinate coordy northing",
    "demand": "demand demands quantity load demanda demandas qty weight volume pallets boxes parcels delivery",
    "ready": "ready readytime earliest earliesttime open opens twstart twearly windowstart a e opening openingtime "
    "opentime opensat openfrom windowopen windowfrom twopen twfrom timewindowstart timewindowfrom earliestarrival "
    "earlieststart earliestdelivery",
    "due": "due duedate duetime latest latesttime close closes twend twlate windowend b l closing closingtime "
    "closetime closesat openuntil windowclose windowto twclose twto timewindowend timewindowto latestarrival "
    "lateststart latestdelivery deadline",
    "service": "service servicetime serviceduration servicio duration stoptime dwelltime unloadingtime unloading",
    "release": "release releasetime releasedate availtime availabletime",
    "longitude": "longitude lon lng long",
    "latitude": "latitude lat",
    "capacity": "capacity vehiclecapacity",
    "vehicles": "vehicles vehiclenr vehiclenumber vehiclecount numvehicles numberofvehicles",
    "name": "name label customername instance clientname stopname locationname sitename location site place shop store",
    "note": "note notes comment comments remark remarks address description city phone telephone email contact",
    "role": "role type kind category nodetype stoptype locationtype depot isdepot",
    "window": "window timewindow deliverywindow tw hours openinghours openingtimes businesshours",
    "position": "latlon latlng latlong latitudelongitude gps",
    "pickup": "pickup pickups backhaul",
    "penalty": "penalty",
}
MEANINGS = tuple(_SPELLINGS)
_MEANING_OF = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# These could mean much else, and so count only over clock times.
OVER_CLOCK_TIMES = dict.fromkeys(("from", "start", "starttime", "timefrom", "after"), "ready")
OVER_CLOCK_TIMES |= dict.fromkeys(("to", "until", "till", "end", "endtime", "timeto", "before", "by"), "due")
SOLOMON_ORDER = ["number", "x", "y", "demand", "ready", "due", "service"]
FLEET = ("vehicles", "capacity")


def meaning_of(heading: str) -> str | None:
    return _MEANING_OF.get(plain_name(heading)) or _MEANING_OF.get(plain_name(split_unit(heading)[0]))


def unit_in(heading: str) -> str | None:
    """None also for a heading that is known as a whole, such as `opening hours`."""
    return None if plain_name(heading) in _MEANING_OF else split_unit(heading)[1]


def has_coordinates(headings: Iterable[str]) -> bool:
    meanings = set(map(meaning_of, headings))
    return "position" in meanings or {"x", "y"} <= meanings or {"longitude", "latitude"} <= meanings


def join_phrases(words: Sequence[str]) -> list[str]:
    """Headings from words that only spaces separate: `READY TIME DUE DATE` is two."""
    headings = []
    start = 0
    while start < len(words):
        phrases = {length: meaning_of("".join(words[start : start + length])) for length in (3, 2)}
        length = next((length for length, meaning in phrases.items() if meaning not in (None, "role", "position")), 1)
        headings.append(" ".join(words[start : start + length]))
        start += length
    return headings


def parse_columns(columns: Mapping[str, str] | Iterable[str] | None) -> dict[str, str]:
    """Meanings, with any unit, by plain heading: from a mapping or from `heading=meaning` strings."""
    if not isinstance(columns, Mapping):
        texts = [columns] if isinstance(columns, str) else columns or ()
        columns = {heading: meaning for heading, _, meaning in (text.rpartition("=") for text in texts)}
    meanings = {}
    for heading, word in columns.items():
        if not heading:
            raise InputError(f"--column: expected HEADING=MEANING, found {quoted(word)}")
        if meaning_of(word) is None:
            raise InputError(f"--column: unknown meaning {quoted(word)}: {suggestion(word, MEANINGS)}")
        meanings[plain_name(heading)] = word
    return meanings
