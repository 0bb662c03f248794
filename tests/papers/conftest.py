import re
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture(autouse=True)
def benchmarks_on_the_path(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)


@pytest.fixture
def study(capsys, tmp_path):
    """Runs `papers.py` at its small size, and gives each table that it prints as a list of rows by column."""

    def run(*words):
        import papers

        papers.main([str(tmp_path / "no data"), *map(str, words), "--small"])
        tables = []
        for block in re.findall(r"(?:^\|.*\n)+", capsys.readouterr().out, re.MULTILINE):
            head, _, *rows = [[cell.strip() for cell in line[1:-1].split("|")] for line in block.splitlines()]
            tables.append([dict(zip(head, row, strict=True)) for row in rows])
        return tables

    return run
