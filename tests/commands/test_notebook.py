"""What a notebook shows: a short `repr`, and tables in which users' text stays text."""

from html.parser import HTMLParser

import pytest
import routeproof as rp
from routeproof.instances.catalog import PROBLEMS
from routeproof.models.report import Table

from ..command_line import SHOPS

NAME = '<script>alert("$x$")</script> & <b>'
TAGS = {"div", "p", "table", "caption", "thead", "tbody", "tr", "th", "td", "details", "summary"}


class Shown(HTMLParser):
    def __init__(self, value):
        super().__init__()
        self.rows, self.tags, self.in_cell = [], set(), False
        self.feed(value._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.in_cell = tag in ("td", "th")
        if tag == "tr":
            self.rows.append([])
        elif self.in_cell:
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self.in_cell = False

    def handle_data(self, text):
        if self.in_cell:
            self.rows[-1][-1] += text


@pytest.fixture(scope="module")
def shops():
    return rp.VRPTW(**SHOPS | {"name": NAME, "customers": [each | {"name": NAME} for each in SHOPS["customers"]]})


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("customers", [6, 70])
def test_an_instance_of_any_size_is_brief(problem, customers):
    instance = rp.generate(problem, customers)
    assert str(instance) == repr(instance) and len(repr(instance)) < 1000 and instance.name in repr(instance)
    assert ["problem", problem] in Shown(instance).rows and len(instance._repr_html_()) < 30_000


def test_an_instance_has_a_row_for_each_customer_up_to_a_limit(shops):
    rows = Shown(shops).rows
    assert ["capacity", "11"] in rows and ["name", NAME] in rows
    assert rows[-3:] == [
        ["", "demand", "service", "window", "name"],
        ["1", "4", "5", "[10, 12]", NAME],
        ["2", "7", "5", "[0, 60]", NAME],
    ]
    assert Shown(rp.generate("vrptw", 70)).rows[-1] == ["… and 20 more"]


def test_a_result_and_a_report_show_their_routes(shops):
    result = rp.solve(shops)
    assert all(row in Shown(result).rows for row in (["status", "optimal"], ["objective", "16"], ["1", "1 2"]))
    assert "routes=[[1, 2]]" in repr(result) and "None" not in repr(result)
    good, bad = rp.check(shops, result), rp.check(shops, [[2, 1]])
    assert repr(good).startswith("Report(feasible=True, objective=16.0, vehicles=1") and len(repr(good)) < 200
    # It reaches customer 1 at 5, waits until 10, and leaves at 15.
    assert [f"1 {NAME}", "10", "12", "5", "10", "15"] in [row[:6] for row in Shown(good).rows]
    assert bad.violations[0].message in repr(bad)
    assert any(bad.violations[0].message in row for row in Shown(bad).rows)


def test_names_stay_text_in_every_kind_of_display(shops, tmp_path):
    rp.write_instance(shops, file := tmp_path / "shops.json")
    robust = rp.generate("robust-vrptw", 3).replace(name=NAME)
    values = [
        *(shops, rp.solve(shops), rp.check(shops, [[2, 1]]), rp.judge(shops, [[2, 1]]), rp.Plan(routes=[[1, 2]])),
        *(rp.validate({NAME: lambda instance: [[1], [2]]}, [shops]), *rp.solve_batch([file])),
        *(rp.simulate(robust, [[1], [2], [3]], days=10), rp.tradeoff(robust, budgets=[1], days=10)),
        Table(NAME, (NAME,), ((NAME,),)),
    ]
    for value in values:
        shown = Shown(value)
        assert shown.rows and shown.tags <= TAGS and len(repr(value)) < 1500, type(value)
