"""What all tests share: the benchmark data and repeatable Hypothesis runs."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

TESTS = Path(__file__).resolve().parent

# Most instances here are tiny, and would otherwise never meet the machine code.
os.environ.setdefault("ROUTEPROOF_ALWAYS_COMPILE", "1")

# No deadline, as the first example of a run may have to compile a kernel.
settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def shared() -> Path:
    """The folder with third-party benchmark files under `data`, which the repository may not hold."""
    folder = Path(os.environ.get("ROUTEPROOF_SHARED", TESTS.parents[1] / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip("needs the benchmark files: set ROUTEPROOF_SHARED to the folder that holds data/")
    return folder
