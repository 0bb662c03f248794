"""How a file was saved changes nothing; what cannot be read for certain is refused with its place and cause."""

import re

import pytest
from routeproof import InputError
from routeproof.instances.formats.read import read

from .format_samples import FOLDER, INSTANCES, SAME_INSTANCE, content, edited, sample, saved

TEXT_FILES = [name for name in INSTANCES if not name.endswith(".json")]
EXPECTED = {
    "version": 1,
    "problem": "vrptw",
    "name": "",
    "network": {"coordinates": [[0, 0], [3, 4], [-6.5, 8.125], [41.5, -12]], "rounding": "none"},
    "horizon": 1236,
    "vehicles": 2,
    "capacity": 20,
    "customers": [
        {"demand": 10, "service": 2, "window": [5, 50]},
        {"demand": 7, "service": 2.5, "window": [20, 90]},
        {"demand": 9, "service": 3, "window": [0, 1100]},
    ],
    "objective": "distance",
}
RETYPINGS = {
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "lower case": str.lower,
    "upper case": str.upper,
    "blank rows": lambda text: "\n \n" + text.replace("\n", "\n\t\n;;;\n"),
    "title rows": lambda text: "Deliveries of week 12\nExported by the planning office\n" + text,
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "typeset minus": lambda text: text.replace("-", "−"),
}


@pytest.mark.parametrize("name", SAME_INSTANCE)
def test_every_format_gives_the_same_instance(name):
    assert content(FOLDER / name) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encoding_changes_nothing(tmp_path, encoding):
    for name in INSTANCES:
        assert read(saved(tmp_path, sample(name).encode(encoding), name)) == read(FOLDER / name)


@pytest.mark.parametrize("how", RETYPINGS)
def test_retyping_changes_nothing(tmp_path, how):
    for name in TEXT_FILES:
        assert content(saved(tmp_path, RETYPINGS[how](sample(name)))) == content(FOLDER / name), name


@pytest.mark.parametrize("name", ["solomon.txt", "coordinates.vrp", "triangle.vrp", "toptw.txt", "reyes.txt"])
def test_decimal_commas_change_nothing(tmp_path, name):
    assert content(saved(tmp_path, re.sub(r"(?<=\d)\.(?=\d)", ",", sample(name)))) == content(FOLDER / name)


@pytest.mark.parametrize(("separator", "mark"), [(";", ","), (";", "."), ("\t", ","), ("|", "."), (", ", ".")])
def test_any_separator_will_do(tmp_path, separator, mark):
    text = edited("table.csv", '"Müller, Nord"', "Nord").replace(",", separator).replace(".", mark)
    assert content(saved(tmp_path, text)) == EXPECTED


@pytest.mark.parametrize(
    "top",
    [
        "vehicles: 2\ncapacity: 20\nid,x,y,demand,ready,due,service",
        "Vehicles,2,,,,,\nCapacity,20,,,,,\nid,x,y,demand,ready,due,service",
        "NUMBER,CAPACITY\n2,20\nCUST NO.,XCOORD.,YCOORD.,DEMAND,READY TIME,DUE DATE,SERVICE TIME",
        "CAPACITY VEHICLES\n20 2",
        "VEHICLE NUMBER 2\nVEHICLE CAPACITY 20",
        "name\n2 20",
    ],
)
def test_the_fleet_can_be_stated_above_the_table(tmp_path, top):
    rows = "0,0,0,0,0,1236,0\n1,3,4,10,5,50,2\n2,-6.5,8.125,7,20,90,2.5\n3,41.5,-12,9,0,1100,3"
    assert content(saved(tmp_path, top + "\n" + (rows if "," in top else rows.replace(",", " ")))) == EXPECTED


def test_empty_cells_between_tabs_keep_their_places(tmp_path):
    instance = read(saved(tmp_path, "ready\tx\ty\tdue\n\t0\t0\t90\n\t3\t4\t50\n7\t5\t6\t\n"))
    assert instance.network.coordinates.tolist() == [[0, 0], [3, 4], [5, 6]]
    assert [customer.window for customer in instance.customers] == [(0, 50), (7, float("inf"))]


@pytest.mark.parametrize("text", [",x,y\n0,5,6\n1,7,8", "\tx\ty\n0\t5\t6\n1\t7\t8", "x,y\n5,6,\n7,8,"])
def test_an_index_column_or_a_last_separator_changes_nothing(tmp_path, text):
    assert read(saved(tmp_path, text)).network.coordinates.tolist() == [[5, 6], [7, 8]]


def test_a_quoted_cell_may_hold_line_breaks(tmp_path):
    assert content(saved(tmp_path, edited("table.csv", "Müller, Nord", 'Müller\n""Nord""\n12, Quay'))) == EXPECTED


def test_a_row_of_totals_is_refused_without_its_label_too(tmp_path):
    with pytest.raises(InputError, match="line 7: this is a row of totals"):
        read(saved(tmp_path, "x,y,due\n0,0,90\n1,2,10\n3,4,20\n5,6,30\n7,8,40\n16,20,190"))


def test_headings_decide_the_order_of_columns(tmp_path):
    instance = read(saved(tmp_path, edited("solomon.txt", "XCOORD.   YCOORD.", "YCOORD.   XCOORD.")))
    assert instance.network.coordinates[1].tolist() == [4, 3]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("solomon.txt", "41.5", "4l.5", "line 13: expected a number, found '4l.5'"),
        ("solomon.txt", "41.5", "", "line 13: expected 7 numbers, found 6"),
        ("solomon.txt", "41.5", "nan", "line 13: expected a number"),
        ("solomon.txt", "1236", "1,236", "line 10: 1,236 is ambiguous: write 1236, or 1,2360"),
        ("solomon.txt", "    3     41.5", "    5     41.5", "line 13: expected number 3, found 5"),
        ("solomon.txt", " 50 ", " 4 ", "line 11: the window closes at 4, before it opens at 5"),
        ("solomon.txt", "  2         20\n", "", "--set capacity=NUMBER"),
        ("solomon.txt", "  2         20\n", "2 20\nNUMBER CAPACITY\n1 30\n", "different kinds"),
        ("solomon.txt", "CUSTOMER\n", "Max distance: 90\n", "line 7: 'Max distance' states a limit"),
        ("solomon.txt", "SERVICE   TIME", "PRIZE", "line 8: 'PRIZE' is a heading that we do not know"),
        ("table.csv", "Dépôt,0,0,0,0,1236,0,20,2\n", "", "is the depot's row missing"),
        ("table.csv", "Quay", "Depot", "line 5: the depot has demand 9"),
        ("table.csv", "1100,3,,", "1100,3,30,", "the capacity must be one number"),
        ("table.csv", "1100,3,,", "1100,3,,\nTotal,38,0.125,26,25,2476,7.5,,", "line 6: this is a row of totals"),
        ("table.csv", "x,y", "lon,lat", "windows cannot be judged; add --speed"),
        ("table.csv", "ready time", "release", "--problem mttoptw"),
        ("table.csv", "ready time", "latest", "'due date' gives the due, as 'latest' does"),
        ("table.csv", "-6.5", "-6,5", "line 4: expected 9 cells"),
        ("records.json", '"x": 3,', '"x": "east",', r"customers\[1\]: expected a number"),
        ("records.json", '"capacity"', '"max_km"', "'max_km' is not modelled"),
        ("instance.json", '"horizon"', '"horizn"', "did you mean 'horizon'"),
        ("instance.json", '"horizon"', '"capacity"', "'capacity' is given twice"),
        ("instance.json", "1236", "NaN", "horizon: must be"),
        ("instance.json", "1236,", "1236", "line 2, column 55: not valid JSON"),
        ("coordinates.vrp", "VEHICLES : 2", "DISTANCE : 90", "line 4: DISTANCE limits travel and service but not"),
        ("coordinates.vrp", "VEHICLES : 2", "VEHICLES 2", "line 4: expected 'KEYWORD : value'"),
        ("coordinates.vrp", "EXACT_2D", "GEO", "'GEO' are not supported"),
        ("coordinates.vrp", "1\n-1", "1\n2\n-1", "node 2: the depot has demand"),
        ("coordinates.vrp", "VRPTW", "PDPTW", "'PDPTW', a problem that we do not model"),
        ("coordinates.vrp", "4 9\n", "", "line 12: this section has no row for node 4"),
        ("coordinates.vrp", "4 9\n", "3 9\n", "line 16: node 3 is given twice"),
        ("coordinates.vrp", "DIMENSION : 4", "DIMENSION : 3", "there is no node 4"),
        ("triangle.vrp", "5.5 0", "5.5", "needs 3 numbers, but this section has 2"),
        ("triangle.vrp", "DEMAND_SECTION\n1 0\n2 3\n3 4\nEOF\n", "", "DEMAND_SECTION is missing"),
        ("plan.sol", "Cost", "Cost", "holds a plan, not an instance"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, name, old, new, message):
    path = saved(tmp_path, edited(name, old, new))
    with pytest.raises(InputError, match=message) as caught:
        read(path)
    assert str(caught.value).startswith(f"{path}: ")


@pytest.mark.parametrize("other", ["0", "2,5"])
def test_a_point_between_semicolons_may_group_thousands(tmp_path, other):
    with pytest.raises(InputError, match=r"line 2: 1\.236 is ambiguous"):
        read(saved(tmp_path, f"x;y;due\n0;0;1.236\n1;{other};50\n"))


def test_the_option_in_a_message_mends_the_file(tmp_path):
    assert content(saved(tmp_path, edited("table.csv", "service time", "Halt")), columns=["halt=service"]) == EXPECTED
    limited = saved(tmp_path, edited("coordinates.vrp", "VEHICLES", "DISTANCE : 90\nVEHICLES"))
    assert content(limited, ignore=["distance"]) == EXPECTED
    bare = saved(tmp_path, edited("solomon.txt", "  2         20\n", ""))
    assert content(bare, overrides=["capacity=20", "vehicles=2"]) == EXPECTED
    assert read(bare, overrides=["capacity=null"]).capacity is None


@pytest.mark.parametrize(
    "matrix",
    [
        sample("matrix.csv"),
        "Minutes by road\n4\n" + sample("matrix.csv").upper(),
        "0 1 2 3\n4 0 5.5 6\n7 8 0 0\n10 11 12 0",
        "0;1;2;3\n0;1;2;3\n4;0;5,5;6\n7;8;0;0\n10;11;12;0",
        "from,4,1,2,3\n2,6,4,0,5.5\n1,3,0,1,2\n3,0,7,8,0\n4,9999,10,11,12",
    ],
)
def test_a_table_takes_its_distances_from_a_matrix(tmp_path, matrix):
    instance = read(FOLDER / "table.csv", matrix=saved(tmp_path, matrix))
    assert instance.network.distances.tolist() == [[0, 1, 2, 3], [4, 0, 5.5, 6], [7, 8, 0, 0], [10, 11, 12, 0]]


def test_a_matrix_that_does_not_fit_is_refused(tmp_path):
    with pytest.raises(InputError, match="has 2 rows, but the table has 4 locations"):
        read(FOLDER / "table.csv", matrix=saved(tmp_path, "0 1\n1 0"))
    with pytest.raises(InputError, match="labels of the matrix"):
        read(FOLDER / "table.csv", matrix=saved(tmp_path, edited("matrix.csv", "Quay", "Pier")))
    with pytest.raises(InputError, match="--matrix goes with a customer table"):
        read(FOLDER / "coordinates.vrp", matrix=FOLDER / "matrix.csv")


def test_excels_line_that_names_the_separator_changes_nothing(tmp_path):
    path, table = tmp_path / "shops.csv", "x;y;due\n0;0;100\n3;4;50\n"
    path.write_text(table, encoding="utf-8")
    clean = read(path)
    path.write_text("sep=;\n" + table, encoding="utf-8")
    assert read(path) == clean and clean.name == "shops"
