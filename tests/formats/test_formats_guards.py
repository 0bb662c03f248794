"""What holds however an instance or a file is made: size limits, permissions, and fields of other problems."""

import os
import stat

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.formats.write import replacing
from routeproof.instances.network import Network

PAIR = {"coordinates": [[0, 0], [3, 4]]}
MANY_POINTS = np.zeros((5001, 2))
ROAMING = {"network": {"coordinates": np.zeros((1000, 2))}, "customers": [{"itinerary": [{"location": 1}]}]}


@pytest.mark.parametrize(
    ("build", "what"),
    [
        (lambda: rp.VRPTW(network={"coordinates": MANY_POINTS}, customers=[{}]), "locations"),
        (lambda: rp.VRPTW(network=Network(coordinates=MANY_POINTS), customers=[{}]), "locations"),
        (lambda: rp.VRPTW(network={"distance": np.broadcast_to(1.0, (10**6, 10**6))}, customers=[]), "locations"),
        (lambda: rp.VRPTW(network=PAIR, customers=({"location": 1} for _ in range(5001))), "customers"),
        (lambda: rp.VRPTW(network=PAIR, customers=[{}]).replace(customers=[{"location": 1}] * 5001), "customers"),
        (lambda: rp.StochasticVRPRDL(**ROAMING, disruption={"count": 10**9}), "scenarios"),
        (lambda: rp.StochasticVRPRDL(**ROAMING, disruption={"count": 101}), "travel times"),
        (lambda: rp.generate("chance-vrptw", 2000, days=10_000), "travel times"),
    ],
)
def test_size_limits_hold_in_python(build, what):
    with pytest.raises(rp.InputError, match=f"too many {what}"):
        build()


@pytest.mark.parametrize(
    ("problem", "change", "owner"),
    [
        ("chance-vrptw", {"demand_uncertainty": {"budget": 1}}, "robust-vrptw"),
        ("chance-vrptw", {"time_uncertainty": {"relative_deviation": 0.1}}, "robust-vrptw"),
        ("robust-vrptw", {"risk": 0.1}, "chance-vrptw"),
        ("vrptw", {"customers": [{"probability": 0.5}]}, "ptsptw"),
        ("ptsptw", {"capacity": 5}, "vrptw"),
    ],
)
def test_a_field_of_another_problem_is_not_taken_for_a_slip_of_the_pen(problem, change, owner):
    with pytest.raises(rp.InputError, match=f"is not modelled by this problem; it is a field of {owner}") as raised:
        rp.generate(problem, 3).replace(**change)
    assert "did you mean" not in str(raised.value)


def test_a_slip_of_the_pen_still_gets_the_nearest_name():
    with pytest.raises(rp.InputError, match="did you mean 'time_uncertainty'"):
        rp.generate("chance-vrptw", 3).replace(time_uncertanty={})


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_file_is_made_in_an_ordinary_folder_whose_permissions_it_may_inherit(tmp_path):
    (tmp_path / "ordinary").mkdir()
    with replacing(tmp_path / "new.txt") as scratch:
        assert mode_of(scratch.parent) == mode_of(tmp_path / "ordinary")
        scratch.write_text("new")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["new.txt", "ordinary"]


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
def test_a_private_file_stays_private_while_it_is_replaced(tmp_path):
    (tmp_path / "own.txt").touch(0o600)
    with replacing(tmp_path / "own.txt") as scratch:
        scratch.write_text("new")
        assert mode_of(scratch) == 0o600
    assert mode_of(tmp_path / "own.txt") == 0o600
