"""Small files of our own in every format, random tables, and ways to damage and read them."""

import re
import warnings
from contextlib import suppress
from pathlib import Path

from hypothesis import strategies as st
from routeproof import VRPTW, InputError
from routeproof.instances.formats.read import read

FOLDER = Path(__file__).parent / "samples"
SAME_INSTANCE = ["instance.json", "solomon.txt", "table.csv", "records.json", "coordinates.vrp"]
OTHER_INSTANCES = [
    "triangle.vrp",
    "dumas_matrix.txt",
    "dumas_coordinates.txt",
    "toptw.txt",
    "same_day.txt",
    "reyes.txt",
]
INSTANCES = SAME_INSTANCE + OTHER_INSTANCES


def sample(name):
    return (FOLDER / name).read_text(encoding="utf-8")


def edited(name, old, new):
    assert old in sample(name)
    return sample(name).replace(old, new)


def saved(folder, content, name="file"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def content(path, **options):
    """What a file says, apart from its name and those of its customers."""
    fields = read(path, **options).replace(name="").to_dict()
    for customer in fields.get("customers", ()):
        customer.pop("name", None)
    return fields


amounts = st.integers(0, 10**6).map(lambda hundredths: hundredths / 100)
places = st.floats(-1e6, 1e6)
rows = st.tuples(places, places, amounts, amounts, amounts, amounts).map(lambda r: (*r[:3], *sorted(r[3:5]), r[5]))
tables = st.tuples(places, places, amounts, st.lists(rows, max_size=5)).map(
    lambda drawn: [(drawn[0], drawn[1], 0, 0, drawn[2], 0), *drawn[3]]
)


def described(table):
    customers = [{"demand": row[2], "window": row[3:5], "service": row[5]} for row in table[1:]]
    network = {"coordinates": [row[:2] for row in table]}
    return VRPTW(network=network, horizon=table[0][4], vehicles=3, capacity=50, customers=customers)


ODD_WORDS = [
    *(
        "",
        "0",
        "1",
        "-1",
        "2.5",
        "1,5",
        "1,500",
        "999",
        "1e11",
        "1e300",
        "-1e308",
        "1e999",
        "9" * 5000,
        "nan",
        "²",
        "٣",
    ),
    *("\n", "\t", ";", ",", ":", '"', "#", "[", "]", "{", "}", "\0", "\x1c", "\u2028", "null", "true", "[]", "{}"),
    *("EOF", "DEPOT_SECTION", "SCALE : 0", "capacity", "Route #1:", "Cost", "x", "!!"),
]


@st.composite
def damaged(draw, text):
    pieces = re.findall(draw(st.sampled_from([r"[\w.-]+|.", r"[^\n]*\n"])), text, re.DOTALL)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(pieces)))
        length = draw(st.sampled_from([0, 1, 1, 1, 2, len(pieces)]))
        pieces[start : start + length] = [draw(st.sampled_from(ODD_WORDS) | st.sampled_from(pieces or [""]))]
    return "".join(pieces)


def read_or_refuse(reader, *arguments, **options):
    """Any other error, or a warning from arithmetic, fails the test."""
    with warnings.catch_warnings(), suppress(InputError):
        warnings.simplefilter("error", RuntimeWarning)
        return reader(*arguments, **options)
