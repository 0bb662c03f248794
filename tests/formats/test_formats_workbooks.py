"""Workbooks: cells of every type, titles, several sheets, and files that are damaged or too large."""

import io
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof import InputError, read
from routeproof.instances import limits
from routeproof.instances.formats.tables.files import read_grid

from .format_samples import content, damaged, described, read_or_refuse, saved, tables

STOPS = [["Name", "x", "y", "Demand"], ["Depot", 0, 0, 0], ["A", 3, 4, 5], ["B", 6, 8.125, 7]]
SQUARE = [[None, "Depot", "A", "B"], ["Depot", 0, 1, 2], ["A", 3, 0, 4], ["B", 5, 6, 0]]
FREE = {"overrides": ["capacity=20"]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("workbooks")


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def repacked(data, change, part="xl/worksheets/sheet1.xml"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if name == part else old.read(name))
    return buffer.getvalue()


@settings(max_examples=15)
@given(tables, st.integers(0, 2), st.booleans())
def test_a_sheet_gives_the_instance_wherever_its_table_stands(folder, table, margin, titled):
    table = [[round(value, 6) for value in row] for row in table]
    rows = [["Vehicles", 3], ["Capacity", 50], [], ["x", "y", "demand", "ready", "due", "service"], *table]
    rows = [["Deliveries of week 12"], []] * titled + [[None] * margin + row for row in rows]
    path = saved(folder, workbook(Notes=[["Ask Kim about gate 4"]], Stops=rows))
    assert content(path) == described(table).to_dict()


@pytest.mark.parametrize(
    "cell",
    [
        lambda minutes: time(minutes // 60 % 24, minutes % 60),
        lambda minutes: timedelta(minutes=minutes),
        lambda minutes: datetime(2025, 3, 4) + timedelta(minutes=minutes),
        lambda minutes: f"{minutes // 60 % 24}:{minutes % 60:02}",
    ],
)
def test_time_cells_become_minutes(folder, cell):
    rows = [
        ["x", "y", "Open", "Close", "Service"],
        [0, 0, cell(1320), cell(1800)],
        [1, 1, cell(1510), cell(1561), time(0, 7)],
    ]
    instance = read(saved(folder, workbook(Stops=rows)))
    (customer,) = instance.customers
    assert (instance.opens, instance.horizon, customer.window, customer.service) == (1320, 1800, (1510, 1561), 7)


def test_a_merged_cell_holds_for_each_of_its_rows(folder):
    path = saved(folder, workbook(lambda sheet: sheet.merge_cells("D3:D4"), Stops=STOPS))
    assert [customer.demand for customer in read(path, **FREE).customers] == [5, 5]


def test_a_number_typed_as_text_may_group_thousands(folder):
    with pytest.raises(InputError, match=r"row 4: 1\.400 is ambiguous"):
        read(saved(folder, workbook(Stops=[*STOPS[:3], ["B", 6, 8.125, "1.400"]])), **FREE)
    instance = read(saved(folder, workbook(Stops=[*STOPS[:3], ["B", "6,5", 8.125, "1,400"]])), **FREE)
    assert (*instance.network.coordinates[2], instance.customers[1].demand) == (6.5, 8.125, 1.4)


def test_a_formula_counts_by_its_saved_value(folder):
    data = workbook(Stops=[*STOPS[:3], ["B", 6, 8, "=D3*2"]])
    with pytest.raises(InputError, match="cell D4: its formula has no saved value"):
        read(saved(folder, data), **FREE)
    worked_out = repacked(data, lambda xml: xml.replace("<v />", "<v>10</v>").replace("<v></v>", "<v>10</v>"))
    assert read(saved(folder, worked_out), **FREE).customers[1].demand == 10


def test_of_several_tables_one_must_be_named(folder):
    path = saved(folder, workbook(Monday=STOPS, Tuesday=STOPS[:3]))
    with pytest.raises(InputError, match=r"'Monday' and 'Tuesday'.*FILE:Monday"):
        read(path, **FREE)
    assert len(read(f"{path}:tuesday", **FREE).customers) == 1
    with pytest.raises(InputError, match="has no sheet 'Friday'"):
        read(f"{path}:Friday")


def test_other_sheets_give_depots_vehicles_limits_and_distances(folder):
    vehicles = [
        ["Type", "Count", "Capacity", "Fixed cost", "Depot"],
        ["Van", 2, 10, 50, "South"],
        ["Truck", 1, 30, 90, "North"],
    ]
    depots = [["y", "x", "Name"], [1, 2, "North"], [3, 4, "South"]]
    instance = read(saved(folder, workbook(Customers=STOPS[:1] + STOPS[2:], Depots=depots, Vehicles=vehicles)))
    found = [
        (v.name, v.count, v.capacity, v.fixed_cost, *instance.network.coordinates[v.depot]) for v in instance.types
    ]
    assert found == [("Van", 2, 10, 50, 4, 3), ("Truck", 1, 30, 90, 2, 1)]
    names = [[row[0], row[3]] for row in STOPS]
    instance = read(saved(folder, workbook(Stops=names, Settings=[["Vehicles", 2], ["Capacity", 9]], km=SQUARE)))
    assert (instance.vehicles, instance.capacity, instance.network.distances[2, 1]) == (2, 9, 6)


def test_a_sheet_may_hold_a_matrix_alone(folder):
    assert read(saved(folder, workbook(km=SQUARE))).network.distances[2, 1] == 6
    assert read(saved(folder, workbook(km=SQUARE, Settings=[["Vehicles", 2]]))).vehicles == 2


def test_a_matrix_beside_coordinates_is_not_passed_over(folder):
    path = saved(folder, workbook(Stops=STOPS, Roads=SQUARE))
    with pytest.raises(InputError, match="--matrix 'FILE:Roads'"):
        read(path, **FREE)
    assert read(path, matrix=f"{path}:Roads", **FREE).network.distances[2, 1] == 6
    assert read(path, ignore=["Roads"], **FREE).network.distances[0, 1] == 5


def test_the_rows_of_any_table_are_alike_in_every_format(folder):
    rows = [["day", "from", "time"], ["Mon", "A b", 4.5]]
    for data in (
        workbook(Log=[["Log"], *rows]),
        "day;from;time\nMon;A b;4.5",
        '[{"day": "Mon", "from": "A b", "time": 4.5}]',
    ):
        grid = read_grid(saved(folder, data))
        assert [grid.headings, *(row.cells for row in grid.rows)] == [rows[0], ["Mon", "A b", "4.5"]]


def test_a_small_file_cannot_unfold_past_the_limits(folder, monkeypatch):
    data = workbook(Stops=STOPS)
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    monkeypatch.setattr(limits, "LINES", 1000)
    for change, what in (
        (lambda xml: xml + " " * 200_000, "bytes unpacked"),
        (lambda xml: xml.replace('<row r="4"', '<row r="999999999"'), "rows in the workbook"),
    ):
        with pytest.raises(InputError, match=f"too many {what}"):
            read(saved(folder, repacked(data, change)))
    entities = '<!DOCTYPE w [<!ENTITY a "aaaa">]>'
    with pytest.raises(InputError, match="damaged workbook"):
        read(saved(folder, repacked(data, lambda xml: entities + xml.replace("Depot", "&a;"))))


SOUND = workbook(Stops=STOPS, Roads=SQUARE)


@settings(max_examples=40)
@given(st.data(), st.sampled_from(["xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml", "xl/workbook.xml"]))
def test_a_damaged_workbook_is_read_or_refused(folder, data, part):
    read_or_refuse(read, saved(folder, repacked(SOUND, lambda xml: data.draw(damaged(xml)), part)), **FREE)
    read_or_refuse(read, saved(folder, SOUND[: data.draw(st.integers(0, len(SOUND)))]))
