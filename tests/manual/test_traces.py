"""Trace events are the documented ones, and hold plain data."""

import re
from pathlib import Path

import pytest
import routeproof as rp

PAGE = (Path(__file__).parents[2] / "docs" / "reference/traces.md").read_text(encoding="utf-8")
ROWS = dict(re.findall(r"^\| `([a-z ]+)` \|(.*)$", PAGE, re.MULTILINE))


def plain(value):
    return all(map(plain, value)) if type(value) in (list, tuple) else type(value) in (bool, int, float, str)


@pytest.mark.parametrize(
    ("problem", "customers", "method", "options", "expected"),
    [
        ("vrptw", 20, "branch-and-price", {}, {"plan", "node", "relaxation", "duals", "columns"}),
        ("vrptw", 10, "branch-and-cut", {}, {"node", "relaxation", "cut"}),
        ("robust-vrptw", 10, "column-and-row", {"cuts": False}, {"master", "scenario"}),
        ("ptsptw", 5, "l-shaped", {}, {"cut"}),
        ("ptsptw", 12, "enumeration", {}, {"level"}),
        ("chance-vrptw", 5, "auto", {"hybrid": True}, {"sampled"}),
        ("ss-vrptw-cr", 8, "auto", {"warm_start": True, "scales": [2]}, {"plan", "phase"}),
        ("mttoptw", 8, "auto", {}, {"columns"}),
    ],
)
def test_events_are_documented_and_plain(problem, customers, method, options, expected):
    steps, instance = [], rp.generate(problem, customers, seed=1)
    rp.solve(instance, method, options={"warm_start": False, **options}, trace=lambda *step: steps.append(step))
    assert expected <= {event for event, _ in steps}
    for event, details in steps:
        assert all(f"`{name}`" in ROWS[event] and plain(value) for name, value in details.items()), (event, details)
