"""Each of the checker's tests has a proof or an instance that only it rejects."""

import ast
import gzip
import shutil
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from routeproof.verifier import checker

from ..command_line import saved
from .proofs import TRIANGLE, checked, text_of

SOURCE = Path(checker.__file__).read_text(encoding="utf-8")
HEAD = {"format": "routeproof", "version": 1, "status": "optimal", "routes": [[1, 2], [3]], "bound": 22}
TRIPLE = {"customers": [1, 2, 3], "price": 8}
CLOSE = {"step": "close", "prices": [10, 10, 10], "triples": [TRIPLE]}
WEAK = {"prices": [6, 6, 6]}  # they add up to 18, and no reduced cost is negative
LIST = {"step": "list", **WEAK}
BRANCH = {"step": "branch", "link": [1, 2]}
BLANKS = gzip.compress(b" " * 10**6)
PROOF = [HEAD, CLOSE]
ONE = {"demand": 1}
ROBUST = TRIANGLE | {"problem": "robust-vrptw"}
ROAMING = TRIANGLE | {"problem": "vrprdl", "customers": [{"itinerary": [{"location": 1}]}] * 2}


def first_customer(**fields):
    return TRIANGLE | {"customers": [ONE | fields, ONE, ONE]}


def network(**fields):
    return TRIANGLE | {"network": TRIANGLE["network"] | fields}


def closing(**fields):
    return [HEAD, CLOSE | fields]


def claiming(**fields):
    return [HEAD | fields, CLOSE]


# The start of the message, the instance, the proof, and any limits lowered so that they are met sooner.
REJECTED = [
    ("the problem 'chance-vrptw' is not", TRIANGLE | {"problem": "chance-vrptw"}, PROOF),
    ("the objective is not covered", TRIANGLE | {"objective": "time"}, PROOF),
    ("the rounding is not covered", network(rounding="ceil"), PROOF),
    ("degrees without distances", TRIANGLE | {"network": {"coordinates": [[0, 0]] * 4, "degrees": True}}, PROOF),
    ("the vehicle type: 'open' is not", TRIANGLE | {"vehicle_types": [{"open": True}]}, PROOF),
    ("vehicle_types, to be covered, must be of length 1", TRIANGLE | {"vehicle_types": [{}, {}]}, PROOF),
    ("line 1: the plan has too many routes", TRIANGLE | {"vehicle_types": [{"count": 1}]}, PROOF),
    ("line 1: route 1 is late at location 0", TRIANGLE | {"vehicle_types": [{"shift": [1, 12]}]}, PROOF),
    ("line 2: a route's reduced cost is too low", TRIANGLE | {"vehicle_types": [{"capacity": 3}]}, PROOF),
    ("the instance: 'pickups_last' is not", TRIANGLE | {"pickups_last": True}, PROOF),
    ("the instance: 'version' is not", TRIANGLE | {"version": 2}, PROOF),
    ("the instance: 'time_uncertainty' is not", TRIANGLE | {"time_uncertainty": {}}, PROOF),
    ("customer 1: 'penalty' is not", first_customer(penalty=0), PROOF),
    ("customer 1: 'pickup' is not", first_customer(pickup=1), PROOF),
    ("customer 1: 'vehicle_types' is not", first_customer(vehicle_types=[]), PROOF),
    ("service: a number is out of range", first_customer(service=-1), PROOF),
    ("time_uncertainty: one size, one budget", ROBUST | {"time_uncertainty": {"budget": 1}}, PROOF),
    ("location 1 is in two itineraries", ROAMING, PROOF),
    ("more than 2 stops", TRIANGLE, PROOF, {"MOST_STOPS": 2}),
    ("more than 2 stops", ROAMING | {"customers": [{"itinerary": []}] * 3}, PROOF, {"MOST_STOPS": 2}),
    ("the file cannot be taken in: Compressed file ended", TRIANGLE, gzip.compress(text_of(PROOF))[:-9]),
    ("the file cannot be taken in: the proof has more than 999 bytes", TRIANGLE, BLANKS, {"MOST_BYTES": 999}),
    ("the file cannot be taken in: the proof has more than 1 lines", TRIANGLE, PROOF, {"MOST_LINES": 1}),
    ("the file cannot be taken in: a line is longer", TRIANGLE, PROOF, {"MOST_LINE_BYTES": 50}),
    ("line 1: not valid JSON", TRIANGLE, b"[" * 100_000),
    ("line 1: not valid JSON", TRIANGLE, b"\xff\xfe\xfd"),
    ("line 1: a number is too long", TRIANGLE, text_of(PROOF).replace(b"22", b"22e00000")),
    ("line 1: a number is too long", TRIANGLE, text_of(PROOF).replace(b"22", b"22e9999")),
    ("line 1: a field is given twice", TRIANGLE, text_of(PROOF).replace(b'"bound"', b'"bound": 99, "bound"')),
    ("line 1: route 1 is over the capacity", TRIANGLE, claiming(compared=[[[1], [2], [3]], [[1, 2, 3]]])),
    ("line 1: the plan does not serve every", TRIANGLE, claiming(compared=[[[1, 2]]])),
    ("line 1: the line must be an object", TRIANGLE, [[]]),
    ("line 1: not a certificate of version 1", TRIANGLE, claiming(version=2)),
    ("line 1: bound: expected a number", TRIANGLE, claiming(bound=float("nan"))),
    ("line 1: routes must be a list", TRIANGLE, claiming(routes="12")),
    ("line 1: a route: expected a whole number", TRIANGLE, claiming(routes=[[1, 2.5], [3]])),
    ("line 1: route 3 is empty or unknown", TRIANGLE, claiming(routes=[[1, 2], [3], []])),
    ("line 1: the plan does not serve every", TRIANGLE, claiming(routes=[[1, 2], [1]])),
    ("line 1: the plan has too many routes", TRIANGLE | {"vehicles": 1}, PROOF),
    ("line 1: route 1 is over the capacity", TRIANGLE | {"capacity": 2 - 2e-9}, PROOF),
    ("line 1: route 1 is over", ROBUST | {"demand_uncertainty": {"deviation": [0, 1, 0], "budget": 1}}, PROOF),
    ("line 1: route 1 is late at location 1", first_customer(window=[0, 5]) | {"opens": 2e-9}, PROOF),
    ("line 1: route 1 is late at location 0", TRIANGLE | {"horizon": 11}, PROOF),
    ("line 1: route 1 drives a closed arc", TRIANGLE | {"closed_arcs": [[1, 2]]}, PROOF),
    ("line 1: the plan and the bounds amount to 'feasible'", TRIANGLE, claiming(routes=[[1], [2], [3]])),
    ("line 1: the plan and the bounds amount to 'feasible'", TRIANGLE | {"objective": "vehicles-then-distance"}, PROOF),
    ("line 1: the plan and the bounds amount to 'unknown'", TRIANGLE, claiming(routes=None, status="infeasible")),
    ("line 2: the proof ends before", TRIANGLE, [HEAD]),
    ("line 2: the proof goes on", TRIANGLE, [*PROOF, CLOSE]),
    ("line 2: there is no such step", TRIANGLE, closing(step="trust")),
    ("line 2: prices must be of length 3", TRIANGLE, closing(prices=[10, 10, 10, 99])),
    ("line 2: the prices add up to less", TRIANGLE, [HEAD, {"step": "close", **WEAK}]),
    ("line 2: a route's reduced cost is too low", TRIANGLE, closing(triples=[TRIPLE | {"price": 0}], prices=[8, 8, 8])),
    ("line 2: a route's reduced cost is too low", TRIANGLE | {"capacity": 3}, PROOF),
    ("line 2: price: a number is out of range", TRIANGLE, closing(sets=[{"customers": [1], "price": -1}])),
    ("line 2: a triple must have three", TRIANGLE, closing(triples=[TRIPLE | {"customers": [1, 2, 2]}])),
    ("line 2: the step has more than 0 triples", TRIANGLE, PROOF, {"MOST_CUTS": 0}),
    ("line 2: the step needs more labels", TRIANGLE, PROOF, {"MOST_LABELS": 1}),
    ("line 2: least: a number is out of range", TRIANGLE, [HEAD, LIST | {"least": 1}, CLOSE]),
    ("line 2: arc (1, 2) lies on a route", TRIANGLE, [HEAD, {"step": "drop", **WEAK, "arcs": [[1, 2]]}, CLOSE]),
    ("line 2: the tree is deeper than 1", TRIANGLE, [HEAD, BRANCH, CLOSE, CLOSE], {"MOST_DEPTH": 1}),
    ("line 3: a listed route's reduced cost", TRIANGLE, [HEAD, LIST, {"step": "close", "prices": [8, 8, 8]}]),
    ("line 3: an order repeats a customer", TRIANGLE, [HEAD, LIST, {"step": "order", "routes": [[1, 2, 1]]}, CLOSE]),
]


def message_of(monkeypatch, fields, proof, limits=None):
    checker.decimal.cache_clear()
    with monkeypatch.context() as patch:
        for name, limit in (limits or {}).items():
            patch.setattr(checker, name, limit)
        try:
            return f"verified: {checked(fields, proof).message}"
        except checker.Rejected as error:
            return str(error)


@pytest.mark.parametrize("case", REJECTED, ids=lambda case: case[0])
def test_a_fault_is_rejected_by_name(case, monkeypatch):
    assert message_of(monkeypatch, *case[1:]).startswith(case[0])


def test_no_test_of_the_checker_can_be_switched_off(monkeypatch):
    require, failed, off = checker.require, [], set()

    def switchable(holds, otherwise):
        line = sys._getframe(1).f_lineno
        failed.extend([] if holds else [line])
        require(holds or line in off, otherwise)

    monkeypatch.setattr(checker, "require", switchable)
    missed = set()
    for start, *case in REJECTED:
        failed.clear()
        off.clear()
        message_of(monkeypatch, *case)
        off.update(failed)
        message = "a crash"
        with suppress(Exception):
            message = message_of(monkeypatch, *case)
        missed |= set() if message.startswith(start) else off
    checks = ast.walk(ast.Module(ast.parse(SOURCE).body[:-1], []))  # the last statement reads the command line
    calls = [node for node in checks if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "require"]
    assert missed == {call.lineno for call in calls}


@pytest.mark.parametrize(
    "steps",
    [
        [CLOSE],
        [{"step": "close", "prices": [2, 2, 2], "vehicle": 8}],
        [{"step": "close", "prices": [2, 2, 2], "sets": [{"customers": [1, 2, 3], "price": 8}]}],
        [LIST, {"step": "close", "prices": [99, 99, 99], "triples": [TRIPLE | {"price": 186}]}],
        [{"step": "branch", "vehicles": 1}, {"step": "close"}, CLOSE],
    ],
)
def test_proofs_made_by_hand_hold(steps):
    claim = checked(TRIANGLE, [HEAD, *steps])
    assert claim[:4] == ("optimal", 22, 22, 2) and claim.message.endswith(
        "optimal, exactly. A limit may be exceeded by 1e-9."
    )


def test_the_gap_of_a_compared_plan_is_rounded_up():
    compared = [[[1], [2], [3]], [[3, 2], [1]]]
    claim = checked(TRIANGLE, claiming(compared=compared))
    assert claim.gaps == [Fraction(8, 30), 0] and "than 30, so its gap is at most 0.266666666666667." in claim.message
    head = HEAD | {"compared": compared, "vehicles_bound": 2}
    claim = checked(TRIANGLE | {"objective": "vehicles-then-distance"}, [head, {"step": "close"}, CLOSE])
    assert claim.gaps == [None, 0] and "than 30, with 3 vehicles." in claim.message


def test_a_limit_exceeded_by_the_tolerance_is_met():
    assert checked(TRIANGLE | {"capacity": 1.999999999, "horizon": 11.999999999}, PROOF).status == "optimal"


def test_a_root_is_rounded_against_the_plan_and_against_the_bound():
    fields = {"problem": "vrptw", "network": {"coordinates": [[0, 0], [0.1, 0.1]]}, "customers": [{}]}
    head = b'{"format": "routeproof", "version": 1, "status": "optimal", "routes": [[1]], "bound": %s}\n'
    close = b'{"step": "close", "prices": [%s]}\n'
    below, above = b"0.282842712474618", b"0.282842712474620"  # twice the root of 0.02 is 0.28284271247461900976
    claim = checked(fields, head % below + close % below)
    assert claim.objective == Fraction(above.decode()) and "within 0.000000000000002." in claim.message
    with pytest.raises(checker.Rejected):
        checked(fields, head % above + close % above)


def test_the_checker_is_short_exact_and_self_contained():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += ["." * node.level + node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert len(SOURCE.splitlines()) <= 600
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Div) or isinstance(getattr(node, "value", 0), float) for node in nodes)
    assert not {"float", "inf", "sqrt"} & {getattr(node, "id", None) for node in nodes}


def test_the_checker_runs_when_copied_away(tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    saved(tmp_path / "true.json", TRIANGLE)
    saved(tmp_path / "looser.json", TRIANGLE | {"capacity": 3})
    (tmp_path / "proof").write_bytes(gzip.compress(text_of(PROOF)))

    def run(*files):
        ran = subprocess.run([sys.executable, "-I", "-S", "checker.py", *files], cwd=tmp_path, capture_output=True)
        return ran.returncode, (ran.stdout + ran.stderr).decode()[:17]

    assert run("true.json", "proof") == (0, "verified: The pla")
    assert run("looser.json", "proof") == (1, "rejected: line 2:")
    assert run("true.json") == (1, "rejected: usage: ")
