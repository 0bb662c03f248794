"""What users have written or stored keeps working. The files in `version_1` must never be written again."""

import json
import shutil
from pathlib import Path

import pytest
import routeproof as rp
from routeproof.instances.catalog import PROBLEMS
from routeproof.studies.batches.results_file import ResultsFile

from ..command_line import SOLVABLE
from .surface import STORED, surface

FILES = Path(__file__).with_name("version_1")


def stored(name):
    return json.loads((FILES / name).read_text(encoding="utf-8"))


def test_the_public_surface_changes_only_on_purpose():
    assert surface() == STORED.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_stored_instance_opens_whole(problem):
    fields = stored(f"{problem}.json")
    assert {
        name: value for name, value in rp.read(FILES / f"{problem}.json").to_dict().items() if name in fields
    } == fields


@pytest.mark.parametrize("problem", SOLVABLE)
def test_a_stored_plan_keeps_its_value_and_stays_optimal(problem):
    instance, result = rp.read(FILES / f"{problem}.json"), stored(f"{problem}.result.json")
    for name in (f"{problem}.result.json", f"{problem}.sol"):
        assert rp.check(instance, rp.read_plan(FILES / name)).objective == pytest.approx(result["objective"])
    now = rp.solve(instance).to_dict()
    assert now.keys() >= result.keys() and now["objective"] == pytest.approx(result["objective"])


@pytest.mark.parametrize("name", ["results.jsonl", "results.csv"])
def test_a_stored_batch_keeps_every_result(name, tmp_path):
    saved = ResultsFile(Path(shutil.copy(FILES / name, tmp_path)), [])
    assert saved.path.read_bytes() == (FILES / name).read_bytes() and len(saved.rows) == 8
    for job, row in saved.rows.items():
        instance = rp.read(FILES / row["file"])
        result = saved.result_of(job, instance)
        assert rp.check(instance, result).objective == pytest.approx(result.objective)
