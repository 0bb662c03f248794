"""After `routeproof compile`, no solve waits for the compiler."""

import os
import subprocess
import sys

from routeproof.algorithms.engines.kernel_cache import cache_folder

from ..command_line import routeproof
from ..engines import kernel_census

PROGRAM = f"""
from routeproof.cli.main import run
from {kernel_census.__name__} import outermost_kernels

assert run(["compile"]) == 0
print([name for name, kernel in outermost_kernels().items() if not kernel.signatures])
"""


def test_the_samples_reach_every_kernel():
    """If not, extend `SAMPLES` in algorithms/compile_kernels.py."""
    variables = os.environ | {"ROUTEPROOF_ALWAYS_COMPILE": "0", "PYTHONPATH": os.pathsep.join(sys.path)}
    ran = subprocess.run([sys.executable, "-c", PROGRAM], env=variables, capture_output=True, text=True, check=True)
    assert ran.stdout.splitlines() == [f"The kernels are cached in {cache_folder()}", "[]"]


def test_a_misspelt_problem_is_refused_before_anything_is_compiled():
    ran = routeproof("compile", "vrptw", "vrpsdd")
    assert ran.status == 2 and "'vrpsd'" in ran.err and "Compiling" not in ran.err


def test_a_cache_that_cannot_be_written_is_an_error(monkeypatch, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place stops even the superuser")
    monkeypatch.setenv("ROUTEPROOF_CACHE", str(tmp_path / "cache"))
    ran = routeproof("compile", "vrptw")
    assert ran.status == 2 and "ROUTEPROOF_CACHE" in ran.err
