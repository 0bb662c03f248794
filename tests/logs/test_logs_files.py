"""A log gives the same days however it is saved, and a fault in it is named with its line."""

import csv
import datetime
import json
import re

import openpyxl
import pytest
import routeproof as rp

from ..command_line import SHOPS, saved
from .small_logs import CUSTOMERS, DEMANDS, TIMES, files
from .test_logs_estimates import DAYS

HEADINGS, *ROWS = csv.reader(TIMES.splitlines())


def days_in(folder, log, customers=CUSTOMERS, **keywords):
    path = folder / "log"
    path.write_bytes(log if isinstance(log, bytes) else log.encode())
    instance = rp.read(
        saved(folder / "customers.csv", customers), problem="chance-vrptw", observed_times=path, **keywords
    )
    return instance.time_uncertainty.observations.round(9).tolist()


def rewritten(headings, row, rows=ROWS):
    return "\n".join([headings, *(row(*cells) for cells in rows)]) + "\n"


def by_number(text, *numbers):
    for name, number in zip(("Mill", "Bakery", "Cafe"), numbers, strict=True):
        text = text.replace(name, str(number))
    return text


SPELLINGS = {
    "UTF-16 with Windows line ends": TIMES.replace("\n", "\r\n").encode("utf-16"),
    "titles and empty rows": "Trips of March\n\n" + TIMES.replace("\n2,", "\n,,,\n\n2,"),
    "semicolons and decimal commas": rewritten("Day;From;To;Time", lambda *cells: ";".join(cells) + ",0"),
    "tabs": TIMES.replace(",", "\t"),
    "spaces": TIMES.replace(",", "   "),
    "quotes and other case": rewritten(
        '"DAY","FROM","TO","TIME"', lambda *cells: ",".join(f'"{c.upper()} "' for c in cells)
    ),
    "other columns, in another order": rewritten(
        "time,Travel time (min),driver,destination,origin,date", lambda day, a, b, time: f"8:00,{time},Jo,{b},{a},{day}"
    ),
    "durations": rewritten(",".join(HEADINGS), lambda day, a, b, time: f"{day},{a},{b},0:{int(time):02}:00"),
    "date-times, the last first": rewritten(
        "date,from,to,minutes", lambda day, a, b, time: f"{day}.11.2025 8:{int(time):02},{a},{b},{time}", ROWS[::-1]
    ),
    "numbers": by_number(TIMES, 0, "1.0", 2),
    "names beside numbers": by_number(TIMES, "depot", "Bakery", 2),
    "no headings": TIMES.partition("\n")[2],
    "two logs joined": TIMES.replace("\n3,Mill", "\nday,from,to,time\n3,Mill"),
    "empty times and loops": TIMES + "2,Cafe,Mill,\n3,Cafe,Mill,NA\n3,Cafe,Cafe,0\n",
    "JSON": json.dumps([dict(zip(HEADINGS, [int(day), a, b, float(time)], strict=True)) for day, a, b, time in ROWS]),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_days(tmp_path, spelling):
    assert days_in(tmp_path, SPELLINGS[spelling]) == DAYS


def test_a_workbook_gives_the_same_days(tmp_path):
    book = openpyxl.Workbook()
    for row in (HEADINGS, *([datetime.date(2025, 3, int(day)), a, b, int(time)] for day, a, b, time in ROWS)):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert days_in(tmp_path, (tmp_path / "log.xlsx").read_bytes()) == DAYS


@pytest.mark.parametrize("numbers", [(1, 2, 3), (900, 17, 4), ("W", "A1", "B2")])
def test_a_tables_own_numbers_come_before_those_of_plans(tmp_path, numbers):
    table = by_number(CUSTOMERS.replace("name", "id"), *numbers)
    assert days_in(tmp_path, by_number(TIMES, *numbers), table) == DAYS


def test_a_name_may_hold_separators_and_line_breaks(tmp_path):
    table, log = (text.replace("Cafe", '"Cafe,\nSüd"') for text in (CUSTOMERS, TIMES))
    assert days_in(tmp_path, log, table) == DAYS


def test_times_are_converted_to_the_unit_of_the_table(tmp_path):
    in_seconds = rewritten("day,from,to,time (s)", lambda day, a, b, time: f"{day},{a},{b},{60 * int(time)}")
    assert days_in(tmp_path, in_seconds, CUSTOMERS.replace("due", "due (min)")) == DAYS
    assert days_in(tmp_path, in_seconds, CUSTOMERS.replace("due", "due (s)"))[0][0][1] == 360


def test_the_customers_that_first_cuts_off_are_no_strangers(tmp_path):
    assert [day[0][1] for day in days_in(tmp_path, TIMES, first=1)] == [6, 10, 14]


def test_an_instance_without_the_depots_name_is_told_it(tmp_path):
    shops = rp.VRPTW(**SHOPS | {"customers": [{"name": "Cafe", "location": 2}, {"name": "Bakery", "location": 1}]})
    with pytest.raises(rp.InputError, match=r"'Mill' is not .* --observed-depot"):
        rp.read_logs(shops, observed_times=saved(tmp_path / "log.csv", TIMES))
    for text in (TIMES, by_number(TIMES, 0, 2, 1)):
        logs = rp.read_logs(shops, observed_times=saved(tmp_path / "log.csv", text), observed_depot="Mill")
        assert logs.estimate().network.times[0, 1] == 10


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"times": TIMES + "4,Mill,Bakkery,3\n"}, "line 10: 'Bakkery' is not the name or number of a place; did you"),
        ({"times": TIMES + "4,Mill,3,3\n"}, "line 10: '3' is not the name or number"),
        ({"times": TIMES + "4,Mill,,3\n"}, "line 10: needs both a from and a to"),
        ({"times": TIMES + ",Mill,Cafe,3\n"}, "line 10: has no day"),
        ({"times": TIMES + "NaN,Mill,Cafe,3\n"}, "line 10: has no day, only 'NaN'"),
        ({"demands": DEMANDS + "#REF!,Cafe,3\n"}, "line 8: has no day, only '#REF!'"),
        ({"demands": DEMANDS.replace("\n", "\n-,,-\n", 1)}, "line 2: has no day, only '-'"),
        ({"times": TIMES + "4,Mill,Cafe,-3\n"}, "line 10: '-3' must be from 0"),
        ({"times": TIMES + "4,Mill,Cafe,slow\n"}, "line 10: expected a number, or a duration"),
        ({"times": TIMES + "4,Mill,Ca"}, "line 10: expected 4 cells"),
        ({"times": TIMES.replace(",", ";") + "4;Mill;Cafe;1.250\n"}, "line 10: 1.250 is ambiguous"),
        ({"times": TIMES.replace("time", "time (km)")}, "its times are in km"),
        ({"times": "day,from,to,time\n"}, "has headings, but no rows"),
        ({"times": DEMANDS}, "needs columns with the headings day, from, to and time"),
        ({"times": TIMES, "customers": CUSTOMERS.replace("Cafe", "Bakery")}, "line 4: 'Bakery' fits more than one"),
        ({"demands": DEMANDS + "4,Mill,3\n"}, "line 8: has a demand, but for the depot"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(tmp_path, texts, message):
    customers, logs = files(tmp_path, **texts)
    with pytest.raises(rp.InputError, match=f"^{re.escape(str(*logs.values()))}: {re.escape(message)}"):
        rp.read(customers, **logs)
