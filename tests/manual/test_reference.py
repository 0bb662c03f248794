"""Every public name is in the reference, and every public function has an example that runs as written."""

import doctest
import inspect
import re
from pathlib import Path

import pytest
import routeproof as rp

PAGES = "".join(
    page.read_text(encoding="utf-8") for page in (Path(__file__).parents[2] / "docs/reference").glob("*.md")
)
FUNCTIONS = [name for name in rp.__all__ if inspect.isfunction(getattr(rp, name))]


def example_of(name):
    return doctest.DocTestParser().get_doctest(getattr(rp, name).__doc__ or "", {"rp": rp}, name, None, None)


def test_every_public_name_is_in_the_reference_once():
    assert sorted(re.findall(r"^::: routeproof\.(\w+)$", PAGES, re.MULTILINE)) == sorted(rp.__all__)


def test_every_public_function_has_an_example_that_calls_it():
    assert [
        name for name in FUNCTIONS if not any(f"rp.{name}(" in each.source for each in example_of(name).examples)
    ] == []


@pytest.mark.parametrize("name", [name for name in rp.__all__ if example_of(name).examples])
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    differences = []
    doctest.DocTestRunner(verbose=False).run(example_of(name), out=differences.append)
    assert not differences, "".join(differences)
