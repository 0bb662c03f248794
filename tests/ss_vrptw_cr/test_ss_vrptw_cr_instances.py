"""What the instance type refuses, and what the generator draws."""

import numpy as np
import pytest
from routeproof.instances.catalog import build_instance
from routeproof.instances.errors import InputError
from routeproof.instances.formats.read import read
from routeproof.instances.generators.ss_vrptw_cr import generate

from .waiting_cases import line_instance


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"reveal": 2.5}, r"requests\[0\].reveal: 2.5 is not a whole number"),
        ({"service": 0.1}, r"requests\[0\].service: 0.1 is not a whole number"),
        ({"window": [5, 9.5]}, r"requests\[0\].window: 9.5 is not a whole number"),
        ({"probability": 1.2}, r"requests\[0\].probability: must be less than or equal to 1"),
        ({"probability": -0.1}, r"requests\[0\].probability: must be greater than or equal to 0"),
        ({"window": [4, 9]}, r"requests\[0\]: the window opens at 4, before the request is revealed at 5"),
        ({"location": 5}, r"requests\[0\]: location 5 is not in the network"),
    ],
)
def test_a_bad_request_is_refused(fault, message):
    with pytest.raises(InputError, match=message):
        line_instance([(1, 5, 9, 0.5, fault)])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"horizon": 10**9}, "horizon: .* too long to evaluate"),
        ({"horizon": 40.5}, "horizon: 40.5 is not a whole number"),
        ({"horizon": None}, "horizon: is required where a request's window never closes"),
        ({"sites": [1, 1]}, "listed twice"),
        ({"sites": [7]}, "not in the network"),
        ({"wait_multiple": 0}, "wait_multiple"),
        ({"network": {"coordinates": [[0, 0], [1, 1], [2, 2]]}}, "from 0 to 1 is 1.414.*rounding"),
    ],
)
def test_a_bad_instance_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        line_instance([(1, 5, None, 0.5)], **changes)


@pytest.mark.parametrize("seed", range(3))
def test_generated_instances_follow_the_paper(seed):
    instance = generate(10, seed)
    assert 12 <= instance.times[1:11, 1:11].sum() / 90 <= 20
    assert 18 <= instance.times[11:, 1:11].mean() <= 24
    assert 15 < instance.expected_requests <= 20 + 1e-9
    assert {request.closes - request.reveal + 1 for request in instance.requests} == {5, 10, 15, 20}
    assert {(request.reveal % 5, request.service) for request in instance.requests} == {(0, 5)}
    assert build_instance(instance.to_dict()) == instance == generate(10, seed)


def test_a_seed_gives_the_same_customers_whatever_the_sites():
    apart, at_customers = generate(6, 3, sites=4), generate(6, 3, sites=None)
    assert (apart.sites, at_customers.sites) == ((7, 8, 9, 10), (1, 2, 3, 4, 5, 6))
    assert apart.requests == at_customers.requests
    assert np.array_equal(apart.times[:7, :7], at_customers.times)


def test_a_road_matrix_must_have_enough_addresses():
    with pytest.raises(InputError, match="need 16 addresses, but there are 4"):
        generate(roads=np.ones((4, 4)))


def test_an_instance_from_the_roads_of_lyon(shared):
    instance = read(shared / "data/roads/lyon/41_0_01_01", problem="ss-vrptw-cr", overrides=["customers=8", "sites=4"])
    assert (instance.network.size, len(instance.sites)) == (13, 4)
    assert not np.array_equal(instance.times, instance.times.T)
