"""What an instance refuses, how its scenarios are drawn, and the paper's settings."""

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.generators import vrprdl
from routeproof.instances.generators.stochastic_vrprdl import generate, with_paper_settings
from routeproof.instances.stochastic_vrprdl import StochasticVRPRDL
from routeproof.studies.simulate import simulate

NETWORK = {"travel_time": [[0, 10, 20], [30, 0, 40], [50, 60, 0]]}


def build(*stops, **fields):
    itinerary = [{"location": location, "window": window} for location, window in stops]
    return StochasticVRPRDL(network=NETWORK, customers=[{"itinerary": itinerary}], **fields)


@pytest.mark.parametrize(
    ("stops", "fields", "message"),
    [
        (
            [(1, [0, 9]), (2, [8, 20])],
            {"disruption": {}},
            r"customer 1.*opens at 8, before the previous stop closes at 9",
        ),
        ([(1, [0, 9]), (1, [9, 20])], {"disruption": {}}, "location 1 is used twice"),
        ([(1, [0, 9])], {"scenarios": [np.zeros((3, 3)), np.zeros((2, 2))]}, r"scenarios\[1\]: must be 3 by 3"),
        ([(1, [0, 9])], {"scenarios": []}, "at least one matrix"),
        ([(1, [0, 9])], {}, "either scenarios or disruption"),
        ([(1, [0, 9])], {"scenarios": [np.zeros((3, 3))], "disruption": {}}, "not both"),
        ([(1, [0, 9])], {"disruption": {"count": 0}}, "count must be at least 1"),
        ([(1, [0, 9])], {"disruption": {}, "recourse": "R1"}, "R1 as skip-next"),
    ],
)
def test_bad_input_names_its_cause(stops, fields, message):
    with pytest.raises(rp.InputError, match=message):
        build(*stops, **fields)


def test_defaults():
    instance = build((2, [0, 9]), (1, [9, 20]), disruption={})
    assert instance.penalties == {1: 700}
    assert (instance.charges_travel, instance.replace(recourse="optimal").charges_travel) == (False, True)


def test_scenarios_are_drawn_in_the_documented_order():
    source, times = np.random.RandomState(np.random.PCG64(7)), NETWORK["travel_time"]
    expected = [[[t + source.standard_gamma(4) * 0.35 * t / 4 for t in row] for row in times] for _ in range(2)]
    drawn = list(build((1, [0, 9]), disruption={"count": 2, "seed": 7}).each_scenario())
    assert np.allclose(drawn, expected)
    assert drawn[1][2, 1] == pytest.approx(76.3172074697, abs=1e-9)


def test_delays_have_the_stated_mean_and_variation():
    instance = build((1, [0, 9]), disruption={"congestion": 0.5, "cv2": 2, "count": 20_000})
    delays = np.array([scenario[1, 2] - 40 for scenario in instance.each_scenario()])
    assert (delays.mean(), delays.var() / delays.mean() ** 2) == pytest.approx((20, 2), rel=0.06)
    assert next(build((1, [0, 9]), disruption={"cv2": 0}).each_scenario())[1, 2] == pytest.approx(54)


def test_the_papers_settings_keep_distances_windows_and_mean_times():
    source = vrprdl.generate(4).replace(network={"travel_time": vrprdl.generate(4).network.times})
    instance = with_paper_settings(source)
    assert np.array_equal(instance.network.distances, source.network.distances)
    assert np.allclose(instance.network.times * 1.35, source.network.times)
    assert instance.windows == source.windows


def test_simulation_agrees_with_a_large_sample():
    instance = generate(4, 3, recourse="skip-next", scenarios=1500)
    routes = rp.solve(vrprdl.generate(4, 3), "warm-start", work_limit=20_000).routes
    found = simulate(instance, routes, days=1500, confidence=0.9999).estimates["objective"]
    report = rp.check(instance, routes)
    assert report.figures["distance"] < found.low < report.objective < found.high
