from dataclasses import replace
from pathlib import Path

import pytest
import routeproof as rp


def test_a_second_run_solves_nothing(study, tmp_path, monkeypatch):
    first = study("hu-robust", "--journal", tmp_path)
    monkeypatch.setattr(rp, "solve", None)
    assert study("hu-robust", "--journal", tmp_path) == first != [[]]


def test_only_a_stopped_run_is_repeated_under_a_higher_limit(tmp_path):
    from journal import Journal
    from paper_studies import Session
    from paper_studies.solving import solved

    session, limits = Session(Path(), Journal(tmp_path / "journal")), []

    def solve(limit):
        limits.append(limit)
        stopped = "interrupt" if len(limits) == 1 else None
        return rp.Result("", "vrptw", "auto", "optimal" if limit >= 20 else "feasible", stopped=stopped)

    with pytest.raises(KeyboardInterrupt):
        solved(replace(session, cap=10), ["key"], 100, solve)
    for cap in 10, 10, 5, 20, 40:
        solved(replace(session, cap=cap), ["key"], 100, solve)
    assert limits == [10, 10, 20]


def test_slips_are_named(study, tmp_path, capsys):
    import papers

    with pytest.raises(SystemExit):
        study("nobody")
    assert "no study 'nobody'" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        study("hu", "--cap", "-1")
    assert "--cap must be above 0" in capsys.readouterr().err
    with pytest.raises(SystemExit, match=r"R101\.txt is missing"):
        papers.main([str(tmp_path), "hu-robust", "--journal", str(tmp_path)])
