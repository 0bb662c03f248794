import json
import re

import pytest
import routeproof as rp
from routeproof.cli.main import run
from routeproof.instances.generators.same_day import generate
from routeproof.studies.dispatch.comparison import days_to_play, dispatch, hindsight
from routeproof.studies.dispatch.policies import Myopic
from scipy import stats

POLICIES = {"myopic": Myopic(work_limit=4000), "patient": Myopic(delay=True, work_limit=4000)}
OWN_POLICY = """
from routeproof.models.same_day.process import Decision

class Idle:
    def decide(self, state):
        print("thinking")
        return Decision()

class Reckless:
    def decide(self, state):
        return Decision({0: [999]})

class Broken:
    def decide(self, state):
        return 1 / 0
"""


@pytest.fixture
def city():
    return generate(8, windows="random", rate=0.008, cutoff=150, vehicles=2)


@pytest.fixture
def command(city, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "city.json").write_text(json.dumps(city.to_dict()))
    (tmp_path / "own.py").write_text(OWN_POLICY)
    return lambda *words: (run(["dispatch", "city.json", *words]), *capsys.readouterr())


def test_policies_are_compared_on_the_same_days_and_against_hindsight(city):
    found = dispatch(city, POLICIES, days=4, seed=5)
    days, (first, second) = days_to_play([city], 4, 5), found.policies
    for day, bound, *played in zip(days, found.hindsight, first.days, second.days, strict=True):
        assert bound.served == bound.bound
        for each in played:
            assert rp.check(day, each.plan).objective == each.served <= bound.bound
    shares = [[day.served / day.requests for day in each.days] for each in (first, second)]
    assert (second.gain.low, second.gain.high) == pytest.approx(stats.ttest_rel(*shares[::-1]).confidence_interval())
    gaps = [1 - day.served / bound.bound for day, bound in zip(first.days, found.hindsight, strict=True)]
    assert first.gap.mean == pytest.approx(sum(gaps) / 4)


def test_a_hindsight_solve_that_is_stopped_still_gives_a_bound():
    day = generate(cutoff=150)
    stopped, full = hindsight(day, 3000), hindsight(day)
    assert stopped.served <= full.served == full.bound < stopped.bound


def test_a_day_without_requests_is_harmless(city):
    (result,) = dispatch(city.replace(requests=[]), {"myopic": Myopic()}).policies
    assert (result.share.mean, result.proven, result.seconds_per_decision) == (0, None, None)


def test_solve_points_to_dispatch(city):
    with pytest.raises(rp.InputError, match="routeproof dispatch"):
        rp.solve(city)


def test_the_command_prints_a_table(command):
    status, out, err = command("--policy", "myopic", "--policy", "own.py:Idle", "--days", "2")
    assert status == 0
    assert "own.py:Idle" in out and "hindsight bound" in out and "thinking" not in out
    assert "6 of 6 runs done" in err


def test_workers_play_the_same_days(command):
    words = (
        "--policy",
        "myopic-delay",
        "--policy",
        "own.py:Idle",
        "--option",
        "work_limit=1000",
        "--hindsight-work",
        "0",
        "--json",
    )
    alone, shared_out = (json.loads(command(*words, "--jobs", jobs)[1])["policies"] for jobs in "12")
    assert alone[0]["days"][0]["trips"] == shared_out[0]["days"][0]["trips"] != []
    assert shared_out[1]["share"]["mean"] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--policy", "own.py:Reckless"], "sending vehicle 0 to [999]: request 999 is not open"),
        (["--policy", "own.py:Broken"], "ZeroDivisionError"),
        (["--policy", "own.py:Missing"], "has no 'Missing'"),
        (["--policy", "miopic"], "did you mean 'myopic'"),
        (["--option", "scenarios=0"], "scenarios: must be a whole number from 1"),
        (["--option", "senarios=5"], "did you mean 'scenarios'"),
        (["--days", "0"], "days: must be a whole number from 1"),
        (["--set", "requests=null"], "has no recorded day"),
        (["--problem", "mttoptw"], "is a mttoptw instance"),
    ],
)
def test_bad_input_gets_one_line(command, words, message):
    status, out, err = command(*words)
    assert (status, out) == (2, "")
    assert message in err and "Traceback" not in err


def test_the_hindsight_bound_of_two_days_has_no_interval(command):
    out = command("--policy", "myopic", "--days", "2")[1]
    assert re.search(r"On the 2 days played, no policy can serve more than [\d.]+% on average", out)
    assert not re.search(r"\d to \d", out) and "at least 5 days" in out


def test_equal_policies_may_still_differ_in_either_direction(city):
    twins = {"one": Myopic(work_limit=4000), "other": Myopic(work_limit=4000)}
    gain = dispatch(city, twins, days=3, hindsight_work=None).policies[1].gain
    assert gain.mean == 0 and gain.low == pytest.approx(-gain.high) and gain.high > 0


def test_scenario_planning_waits_for_the_request_that_it_expects():
    """A trip takes 100 minutes of the day's 130, so there is time for one. The neighbours order every few minutes."""
    day = rp.SameDay(
        network={"coordinates": [[0, 0], [50, 0], [50, 0]]},
        vehicles=1,
        horizon=130,
        arrivals={"rates": [0, 0, 0.3], "cutoff": 10, "service": 0},
        requests=[{"location": 1, "release": 0}, {"location": 2, "release": 8}],
    )
    unforeseen = day.replace(arrivals=day.arrivals.to_dict() | {"rates": [0, 0, 0]})
    policies = {"myopic": Myopic(), "scenarios": rp.ScenarioPlanning(scenarios=9)}
    hasty, expectant = (each.days[0] for each in dispatch(day, policies, hindsight_work=None).policies)
    assert (hasty.served, hasty.trips[0].leaves) == (1, 0)
    assert expectant.served == 2 and expectant.trips[0].leaves >= 8
    assert dispatch(unforeseen, policies, hindsight_work=None).policies[1].days[0].trips == hasty.trips
