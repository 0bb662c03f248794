"""The thesis's data sets from a benchmark file: sampled locations, and heterogeneous rates."""

import json

import numpy as np
import pytest
import routeproof as rp


@pytest.fixture
def data_set(tmp_path):
    def read(network=None, **settings):
        points = [[50, 50], *([x, 7 * x % 101] for x in range(40))]
        fields = {"problem": "vrptw", "network": network or {"coordinates": points}, "customers": []}
        (tmp_path / "city.json").write_text(json.dumps(fields))
        return rp.read(tmp_path / "city.json", problem="same-day", overrides=settings)

    return read


def test_locations_are_drawn_from_the_file_and_the_farthest_of_them_is_an_hour_away(data_set):
    whole, some = data_set(), data_set(locations=10, seed=1)
    points = [tuple(point) for point in some.network.coordinates]
    assert points[0] == (50, 50) and len(set(points)) == 11 and set(points) < set(map(tuple, whole.network.coordinates))
    assert some.network.times[0].max() == 60 and some.arrivals.rates.tolist() == [0, *[0.002] * 10]
    assert some == data_set(locations=10, seed=1) != data_set(locations=10, seed=2)
    assert data_set(locations=40) == whole


@pytest.mark.parametrize("rates", ["random", "far", "near", "north"])
def test_half_of_the_locations_call_three_times_as_often(data_set, rates):
    city = data_set(locations=20, rates=rates)
    busy, away = city.arrivals.rates[1:] > 0.002, city.network.times[0, 1:]
    assert sorted(city.arrivals.rates) == pytest.approx([0, *[0.001] * 10, *[0.003] * 10])
    assert (away[busy].min() >= away[~busy].max()) == (rates == "far")
    assert (away[busy].max() <= away[~busy].min()) == (rates == "near")
    assert np.array_equal(city.network.coordinates, data_set(locations=20).network.coordinates)


def test_a_file_of_travel_times_keeps_them(data_set):
    network = {"travel_time": [[10 * row + column for column in range(5)] for row in range(5)]}
    city = data_set(network, locations=2, rates="far", rate=0.01)
    kept = city.network.times[0]
    assert np.array_equal(city.network.times, 10 * kept[:, None] + kept)
    assert city.arrivals.rates == pytest.approx([0, 0.005, 0.015])
    with pytest.raises(rp.InputError, match="'north' needs coordinates"):
        data_set(network, rates="north")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"locations": 41}, "only 40 besides the depot"),
        ({"locations": 0}, "locations: must be a whole number"),
        ({"rates": "fra"}, "unknown type 'fra'"),
        ({"rates": [1]}, "rates: unknown type"),
        ({"rate": -1}, "rate: must be a number"),
    ],
)
def test_bad_settings_are_named(data_set, settings, message):
    with pytest.raises(rp.InputError, match=message):
        data_set(**settings)
