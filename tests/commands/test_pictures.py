"""What a picture draws, and what it says about it."""

import dataclasses
import subprocess
import sys
from xml.etree import ElementTree

import pytest
import routeproof as rp

POINTS = {"coordinates": [[0, 0], [3, 4], [6, 0], [0, 8], [9, 9]], "rounding": "round"}
# Customers 1 and 2 share a location, and location 4 has nobody.
TRIPS = rp.MTTOPTW(network=POINTS, vehicles=1, customers=[{"location": place} for place in (1, 1, 2, 3)])


def marks(axes, label):
    return [point for found in axes.collections if found.get_label() == label for point in found.get_offsets().tolist()]


def texts(axes):
    return {text.get_text(): text for text in axes.texts if text.get_text()}


def test_a_location_without_a_customer_is_left_out():
    route_map = rp.plot(TRIPS, [[1, 2, 3]]).axes[0]
    assert marks(route_map, "not visited") == [[0, 8]]
    assert marks(rp.plot(TRIPS).axes[0], "location") == [[3, 4], [6, 0], [0, 8]]


def test_a_customer_left_out_does_not_share_the_label_of_one_served():
    labels = texts(rp.plot(TRIPS, [[1, 3]]).axes[0])
    assert labels["1"].xy == labels["2"].xy
    assert labels["1"].get_color() != labels["2"].get_color() == labels["4"].get_color()


def test_trips_can_be_told_apart():
    route_map, timeline = rp.plot(TRIPS, [[1, 0, 3, 4]]).axes
    first, second = route_map.lines
    assert second.get_xydata().tolist() == [[0, 0], [6, 0], [0, 8], [0, 0]]
    assert first.get_linestyle() != second.get_linestyle()
    assert {"trip 1", "trip 2"} <= texts(route_map).keys()
    assert [row.get_text() for row in timeline.get_yticklabels()] == [
        "route 1:  1",
        "depot",
        "trip 2:  3",
        "4",
        "depot",
    ]


def test_the_arrow_points_along_the_longest_leg():
    (arrow,) = (text for text in rp.plot(TRIPS, [[3, 4]]).axes[0].texts if text.arrow_patch)
    assert arrow.xy == pytest.approx((2.4, 4.8))
    assert arrow.xy[1] > arrow.xyann[1]


def test_an_itinerary_is_joined_up_and_its_visit_names_the_customer():
    customers = [{"itinerary": [{"location": 1}, {"location": 3}]}, {"itinerary": [{"location": 2}]}]
    route_map = rp.plot(rp.VRPRDL(network=POINTS, customers=customers), [[3, 2]]).axes[0]
    (itineraries,) = (found for found in route_map.collections if found.get_label() == "itinerary")
    assert [line.tolist() for line in itineraries.get_segments()] == [[[3, 4], [0, 8]]]
    assert texts(route_map).keys() == {"3 (1)", "2 (2)", "1"}
    assert "location (customer)" in route_map.get_title("left")


def test_requests_and_unused_sites_have_their_own_marks():
    requests = [{"location": 3, "reveal": 5, "probability": 0.5}]
    instance = rp.SSVRPTWCR(network=POINTS, horizon=60, sites=[1, 2], requests=requests)
    route_map = rp.plot(instance, {"routes": [[1]], "waits": [[20]]}).axes[0]
    assert marks(route_map, "possible request") == [[0, 8]]
    assert marks(route_map, "unused waiting site") == [[6, 0]]


def test_a_city_shows_its_recorded_day_or_else_where_requests_may_appear():
    city = rp.SameDay(network=POINTS, vehicles=1, arrivals={"rates": [0, 0.1, 0, 0.1, 0]})
    route_map = rp.plot(city).axes[0]
    assert marks(route_map, "possible request") == [[3, 4], [0, 8]]
    route_map = rp.plot(city.replace(requests=[{"location": 3, "release": 5}])).axes[0]
    assert (marks(route_map, "location"), marks(route_map, "possible request")) == ([[0, 8]], [])


@pytest.mark.parametrize(("problem", "means"), [("ptsptw", True), ("chance-vrptw", True), ("robust-vrptw", False)])
def test_a_timeline_of_means_says_so(problem, means):
    timeline = rp.plot(rp.generate(problem, 3), [[1, 2, 3]]).axes[1]
    assert ("means over" in timeline.get_title("left")) == means


def test_labels_cover_the_lines_and_stay_text(tmp_path):
    route_map = rp.plot(TRIPS, [[1, 2]], tmp_path / "map.svg").axes[0]
    label = texts(route_map)["1, 2"]
    assert label.get_bbox_patch() and label.get_zorder() > route_map.lines[0].get_zorder()
    assert "1, 2" in ElementTree.parse(tmp_path / "map.svg").getroot().itertext()


def test_a_picture_shows_itself_in_a_notebook_without_pyplot():
    script = r"""
import sys, routeproof as rp
picture = rp.plot(rp.generate("vrptw", 3).replace(name="$\\frac{$ \u5009"))
assert picture._repr_png_().startswith(b"\x89PNG") and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", script], check=True)


def test_the_axis_of_a_search_does_not_magnify_rounding():
    result = rp.solve(rp.VRPTW(network=POINTS, customers=[{}] * 4))
    result = dataclasses.replace(result, history=[(0.0, result.objective, result.objective - 1e-9)])
    low, high = rp.plot(rp.VRPTW(network=POINTS, customers=[{}] * 4), result).axes[-1].get_ylim()
    assert low < result.objective < high and high - low > 0.009 * result.objective
