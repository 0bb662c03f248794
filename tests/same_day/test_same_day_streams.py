import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.generators.catalog import generate as generate_by_name
from routeproof.instances.generators.same_day import generate, on_geography, sample_requests

STREAM = "Req\tX_Coor\tY_Coor\tArr\n0\t0\t0\t-1\n1\t20\t10\t14\n2\t5\t0\t19\n3\t20\t10\t500\n"


def read(tmp_path, text, **options):
    (tmp_path / "stream.txt").write_text(text)
    return rp.read(tmp_path / "stream.txt", **options)


@pytest.mark.parametrize(
    ("windows", "rule"),
    [
        ("deadline", lambda release, opens, closes: (opens, closes) == (release, release + 120)),
        ("fixed", lambda release, opens, closes: (opens, closes) == (release + 60, release + 120)),
        ("hourly", lambda release, opens, closes: release <= opens <= 480 and opens % 60 == 0 and closes == opens + 60),
        ("random", lambda release, opens, closes: release <= opens <= 480 and closes == opens + 60),
    ],
)
def test_each_window_type_follows_the_thesis(windows, rule):
    day = generate(windows=windows)
    assert day.requests and all(rule(each.release, *each.window) for each in day.hindsight.customers)
    assert day.latest_return == (600 if windows == "fixed" else 540)
    assert day.network.times[0].max() == 60


def test_requests_come_at_their_rates_and_only_within_the_span():
    arrivals, rng = generate(rates="far").arrivals, np.random.default_rng(0)
    requests = [request for _ in range(300) for request in sample_requests(arrivals, rng, 450, 500)]
    assert len(requests) / 300 == pytest.approx(0.2 * 30, rel=0.08)
    assert {request.release for request in requests} == set(range(451, 481))
    assert np.mean([arrivals.rates[request.location] > 0.002 for request in requests]) == pytest.approx(0.75, abs=0.04)


@pytest.mark.parametrize("kind", ["random", "far", "near", "north"])
def test_heterogeneous_rates_are_high_at_half_of_the_locations(kind):
    day = generate(rates=kind)
    rates = day.arrivals.rates[1:]
    assert sorted(rates) == pytest.approx([0.001] * 50 + [0.003] * 50)
    high, away, north = rates > 0.002, day.network.times[0, 1:], day.network.coordinates[1:, 1] > 35
    assert (away[high].min() >= away[~high].max()) == (kind == "far")
    assert (away[high].max() <= away[~high].min()) == (kind == "near")
    assert (np.mean(high == north) > 0.85) == (kind == "north")


def test_any_geography_will_do():
    day = generate_by_name("same-day", coordinates=[[0, 0], [3, 0], [3, 3]], rate=0.01)
    assert day.network.times[0].tolist() == [0, 30, 60]


def test_a_stream_without_windows_is_cut_off_and_serves_two_types(tmp_path):
    day = read(tmp_path, STREAM)
    assert [(each.location, each.window) for each in day.hindsight.customers] == [(2, (14, 134)), (1, (19, 139))]
    fixed = read(tmp_path, STREAM, overrides=["arrivals.windows=fixed"])
    assert (fixed.hindsight.customers[0].window, fixed.latest_return) == ((74, 134), 600)


@pytest.mark.parametrize(("opens", "windows"), [(120, "hourly"), (125, "random")])
def test_a_stream_with_windows_shows_its_type(tmp_path, opens, windows):
    day = read(tmp_path, f"Req X_Coor Y_Coor Arr E L\n0 0 0 -1 0 500\n1 3 4 14 {opens} {opens + 60}\n")
    assert (day.arrivals.windows, day.horizon, day.requests[0].window) == (windows, 500, (opens, opens + 60))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("\t19", "\t9", "line 4: the request at time 9 follows time 14"), ("\t5\t0", "\t5", "line 4: expected 4 numbers")],
)
def test_a_faulty_stream_names_the_line(tmp_path, old, new, message):
    with pytest.raises(rp.InputError, match=message):
        read(tmp_path, STREAM.replace(old, new))


def test_a_request_outside_the_geography_is_refused(tmp_path):
    with pytest.raises(rp.InputError, match=r"request 1 is at \(20.0, 10.0\)"):
        on_geography(read(tmp_path, STREAM), generate(coordinates=[[0, 0], [5, 0]]))


def test_the_thesis_streams_lie_on_solomons_r_geography(shared):
    geography = rp.read(shared / "data" / "solomon" / "R101.txt")
    files = sorted((shared / "data" / "same_day").glob("*.txt"))
    days = [on_geography(rp.read(file), geography) for file in files]
    # Despite their name, the windows of the TWr files all start on the hour.
    assert [day.arrivals.windows for day in days] == ["deadline"] * 10 + ["hourly"] * 20
    assert days[0].arrivals.rates[1:] == pytest.approx([0.002] * 100)
    # The three kinds of file share their streams, so the cut-off must leave the same requests.
    assert [len(day.requests) for day in days[:10]] == [len(day.requests) for day in days[10:20]]
