"""The repository's root is the package, so the list of packages is kept by hand. These tests keep it whole."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from zipfile import ZipFile

import pytest
from routeproof.algorithms.catalog import SOLVERS
from routeproof.instances import deferred
from routeproof.instances.catalog import PROBLEMS
from routeproof.instances.generators.catalog import GENERATORS
from routeproof.models.catalog import MODELS

ROOT = Path(__file__).parents[1]
LAYERS = ("algorithms", "cli", "instances", "models", "reports", "studies", "verifier")
SOURCES = [*ROOT.glob("*.py"), *(path for layer in LAYERS for path in (ROOT / layer).rglob("*.py"))]
MODULES = {path.relative_to(ROOT) for path in SOURCES}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def test_every_folder_of_modules_is_a_listed_package():
    folders = {module.parent for module in MODULES}
    assert {".".join(("routeproof", *folder.parts)) for folder in folders} == set(
        PROJECT["tool"]["setuptools"]["packages"]
    )
    assert {folder / "__init__.py" for folder in folders} <= MODULES


def test_the_wheel_holds_every_module_and_no_other(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "*venv*"))
    build = "import sys, setuptools.build_meta as backend; backend.build_wheel(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, tmp_path], cwd=source, check=True)
    with ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        names = {name for name in wheel.namelist() if ".dist-info/" not in name}
    others = ["py.typed", "__init__.pyi", *(f"reports/replay/page.{kind}" for kind in ("html", "css", "js"))]
    assert names == {f"routeproof/{path.as_posix()}" for path in (*MODULES, *map(Path, others))}


def test_every_problem_stands_in_every_table():
    assert set(PROBLEMS) == set(GENERATORS) == set(MODELS) == {*SOLVERS, "same-day"}


def test_a_patch_through_a_deferred_module_reaches_it_and_is_undone():
    stand_in, before = deferred.deferred("routeproof.instances", ".deferred"), deferred.Part
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stand_in, "Part", 1)
        patch.setattr(stand_in, "added", 2, raising=False)
        assert (deferred.Part, deferred.added) == (1, 2)
    assert deferred.Part is before and not hasattr(deferred, "added")
