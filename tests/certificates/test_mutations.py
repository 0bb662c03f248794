"""True proofs are altered, and their instances loosened. The checker may accept only what brute force bears out."""

import copy
import gzip
import json
import random
from collections import Counter, defaultdict
from pathlib import Path

import pytest
from routeproof.verifier import checker

from .proofs import TRIANGLE, TYPES, Truth, certified, instance_of, read, text_of

JUNK = [None, True, "1", [], {}, [[1]], -1, 0, 0.5, 10**40, float("inf")]
FIELDS = "format version status routes vehicles_bound bound step prices vehicle sets triples customers price memory"
FIELDS += " least arcs neighbours halfway loads vehicles stop link"
STORED = Path(__file__).with_name("version_1")


def true_proofs(problem):
    """An instance with a fractional relaxation, and proofs that the solver once wrote. They must go on holding."""
    files = sorted(STORED.glob(f"{problem}.*.jsonl"))
    proofs = [[json.loads(line) for line in file.read_bytes().splitlines()] for file in files]
    return json.loads((STORED / f"{problem}.json").read_bytes()), proofs


def looser(fields, plan):
    """Instances in which the plan stays feasible at the same cost, and a better one may have appeared."""
    yield fields | {"capacity": 2 * fields["capacity"]}
    yield fields | {"horizon": 999, "customers": [each | {"service": 0} for each in fields["customers"]]}
    yield {name: value for name, value in fields.items() if not name.endswith("uncertainty")}
    wide = copy.deepcopy(fields)
    for customer in wide["customers"]:
        for stop in customer.get("itinerary", [customer]):
            stop["window"] = [0, 80]
    yield wide
    driven = {arc for route in plan for arc in zip([0, *route], [*route, 0], strict=True)}
    for tail in range(3):
        shorter = copy.deepcopy(fields)
        row = shorter["network"]["distance"][tail]
        row[:] = [length if (tail, head) in driven else max(0, length - 4) for head, length in enumerate(row)]
        yield shorter


def places(value, path=()):
    entries = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, entry in entries:
        yield (*path, key)
        yield from places(entry, (*path, key))


def mutants(lines, rng, each):
    """For each kind of field, and for whole lines, some copies of the proof with one of them altered."""
    kinds = defaultdict(list)
    for path in places(lines):
        kinds[next((key for key in reversed(path) if isinstance(key, str)), "line")].append(path)
    for kind, paths in kinds.items():
        for _ in range(each):
            *parents, key = rng.choice(paths)
            mutant = holder = json.loads(json.dumps(lines))
            for parent in parents:
                holder = holder[parent]
            value, change = holder[key], rng.random()
            if change < 0.15:
                del holder[key]
            elif change < 0.3:
                holder[key] = rng.choice(JUNK)
            elif isinstance(value, bool | str):
                words = ["close", "drop", "list", "order", "branch"] if kind == "step" else ["infeasible", "feasible"]
                holder[key] = rng.choice([*words, not value])
            elif isinstance(value, int | float):
                holder[key] = rng.choice([value + 1, value - 1, value + 3, -value, 2 * value + 1])
            else:
                holder[key] = holder[rng.choice(list(holder) if isinstance(holder, dict) else [0, -1])]
            yield kind, mutant


def holds(instance, lines):
    """Any other exception than Rejected fails the test."""
    try:
        return bool(checker.Checker(instance).check(text_of(lines)))
    except checker.Rejected as error:
        assert str(error).startswith(("line ", "the file "))
        return False


def test_no_false_claim_survives_whatever_is_altered():
    rng, altered, false_instances = random.Random(0), Counter(), 0
    for problem in TYPES:
        fields, proofs = true_proofs(problem)
        instance, truth = read(fields), Truth(fields)
        loosened = [(read(each), Truth(each)) for each in looser(fields, proofs[0][0]["routes"])]
        spoilt = [(other, its_truth) for other, its_truth in loosened if not its_truth.bears_out(proofs[0][0])]
        false_instances += len(spoilt)
        for lines in proofs:
            assert holds(instance, lines) and truth.bears_out(lines[0])
            assert all(its_truth.bears_out(lines[0]) or not holds(other, lines) for other, its_truth in loosened)
            for kind, mutant in mutants(lines, rng, each=3):
                altered[kind] += 1
                for other, its_truth in (instance, truth), *rng.sample(spoilt, min(1, len(spoilt))):
                    assert not holds(other, mutant) or its_truth.bears_out(mutant[0]), (problem, kind, mutant)
    assert set(altered) == {"line", *FIELDS.split()} and false_instances >= 2 * len(TYPES)


@pytest.mark.parametrize("problem", TYPES)
def test_no_part_of_a_tree_can_be_left_out_or_claim_more(problem):
    fields, proofs = true_proofs(problem)
    instance = read(fields)
    for head, *steps in proofs:
        assert not any(holds(instance, [head, *steps[:count]]) for count in range(len(steps)))
        assert not holds(instance, [head | {"bound": head["bound"] + 1e-6}, *steps])


def test_a_damaged_file_is_rejected_or_unharmed():
    instance, rng = read(TRIANGLE), random.Random(0)
    packed = gzip.compress(text_of(certified(instance_of(TRIANGLE))[1]))
    assert holds(instance, packed) and not any(holds(instance, packed[:length]) for length in range(len(packed)))
    for place in range(10, len(packed)):  # the first ten bytes hold a date and the like
        damaged = packed[:place] + bytes([packed[place] ^ rng.randrange(1, 256)]) + packed[place + 1 :]
        assert not holds(instance, damaged) or gzip.decompress(damaged) == gzip.decompress(packed)
