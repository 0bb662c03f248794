"""Numbers of very different sizes, as when 1e9 stands for a forbidden arc, never lead to a wrong claim."""

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.catalog import build_instance

from .vrptw_reference import assert_agrees, optimum, random_fields


def forbid(fields, name, share, rng):
    matrix = np.array(fields["network"][name])
    fields["network"][name] = np.where(rng.random(matrix.shape) < share, rng.choice([1e9, 1e12]), matrix).tolist()


def mostly_forbidden_distances(fields, rng):
    forbid(fields, "distance", 0.55, rng)


def forbidden_times_and_open_windows(fields, rng):
    forbid(fields, "travel_time", 0.2, rng)
    fields.pop("horizon", None)
    for customer in fields["customers"][::2]:
        customer.pop("window", None)


def seconds_since_1970(fields, rng):
    fields.pop("horizon", None)
    for customer in fields["customers"]:
        customer["window"] = [1.7e9 + time for time in customer.get("window", (0, 90))]


@pytest.mark.parametrize("method", ["milp", "branch-and-cut", "branch-and-price"])
@pytest.mark.parametrize("distort", [mostly_forbidden_distances, forbidden_times_and_open_windows, seconds_since_1970])
def test_mixed_scales(distort, method):
    for seed in range(12):
        fields = random_fields(seed, 4 + seed % 2, robust=seed % 3 == 0)
        distort(fields, np.random.default_rng(seed))
        result = rp.solve(build_instance(fields), method, options={"warm_start": False})
        if (method, distort) == ("milp", seconds_since_1970) and result.status != "infeasible":
            assert result.bound is None
            assert "beyond a proof" in result.reason
        else:
            assert_agrees(result, fields, optimum(fields))
