"""`--scheduler`, against a real Dask scheduler and two worker processes on loopback."""

import signal
import threading
import time

import psutil
import pytest
import routeproof as rp
from routeproof.studies.cluster import stoppable

from ..command_line import SHOPS, routeproof, saved

distributed = pytest.importorskip("distributed", reason="needs the dask extra")


@pytest.fixture(scope="module")
def cluster():
    # Dask opens an HTTP port for health checks even with no dashboard, by default on every interface.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        worker_dashboard_address=None,
        scheduler_kwargs=quiet,
        memory_limit=None,
    ) as running:
        processes = [psutil.Process(), *psutil.Process().children()]
        sockets = [found for process in processes for found in process.net_connections() if found.status == "LISTEN"]
        assert {found.laddr.ip for found in sockets} == {"127.0.0.1"}
        yield running


def on_cluster(cluster, *words):
    """The command's JSON lines, having made sure that the cluster did the work."""
    before = cluster.scheduler.n_tasks
    ran = routeproof(*words, "--json", "--scheduler", cluster.scheduler_address)
    assert cluster.scheduler.n_tasks > before, ran.err
    return ran


def without_times(value):
    if isinstance(value, dict):
        return {key: without_times(entry) for key, entry in value.items() if "seconds" not in key}
    return [without_times(entry) for entry in value] if isinstance(value, list) else value


def test_a_batch_keeps_its_order_and_goes_on_past_a_bad_file(cluster, tmp_path):
    contents = [SHOPS, "{", SHOPS | {"capacity": 10}, SHOPS | {"capacity": 1}]
    files = [saved(tmp_path / f"{index}.json", content) for index, content in enumerate(contents)]
    ran = on_cluster(cluster, "solve", *files, "-o", tmp_path / "results.jsonl")
    found = [(line["status"], line["objective"]) for line in ran.lines]
    assert found == [("optimal", 16), ("error", None), ("optimal", 22), ("infeasible", None)]
    assert ran.status == 2 and len((tmp_path / "results.jsonl").read_text().splitlines()) == 4


def test_saa_gives_the_same_answer_as_in_one_process(cluster, tmp_path):
    file = saved(tmp_path / "roaming.json", rp.generate("stochastic-vrprdl", 3).to_dict())
    words = ["saa", file, "--fixed", "--sample-size", 2, "--replications", 3, "--evaluation-size", 50]
    here = routeproof(*words, "--json")
    assert here.status == 0 and without_times(on_cluster(cluster, *words).lines) == without_times(here.lines)


def test_dispatch_gives_the_same_answer_as_in_one_process(cluster, tmp_path):
    files = [saved(tmp_path / f"{seed}.json", rp.generate("same-day", 5, seed).to_dict()) for seed in range(2)]
    words = ["dispatch", *files, "--policy", "myopic"]
    here = routeproof(*words, "--json")
    assert here.status == 0 and without_times(on_cluster(cluster, *words).lines) == without_times(here.lines)


@pytest.mark.parametrize("through", ["a batch", "a study that shows no plans"])
def test_ctrl_c_stops_the_solves_on_the_cluster_and_leaves_it_working(cluster, tmp_path, through):
    large, started = rp.generate("vrptw", 200), tmp_path / "started"
    files = [saved(tmp_path / f"{index}.json", large.to_dict()) for index in range(4)]
    outcomes, workers = [], set(cluster.scheduler.workers)

    def progress(now):
        if now.objective is not None:
            started.touch()

    def press_ctrl_c():
        while not started.exists():
            time.sleep(0.02)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with distributed.Client(cluster.scheduler_address, set_as_default=False) as client:
        executor, settings = client.get_executor(pure=False), {"method": "milp", "progress": progress}
        with pytest.raises(KeyboardInterrupt):
            if through == "a batch":
                rp.solve_batch(files, executor=executor, on_outcome=outcomes.append, **settings)
            with stoppable(executor) as used:
                used.submit(rp.solve, large, **settings).result()
        signal.signal(signal.SIGINT, before)
        # The solves have no limit and each worker has one thread, so these run only if the solves have stopped.
        assert [client.submit(abs, -1, workers=[each], pure=False).result(60) for each in workers] == [1, 1]
    assert all(outcome.result.stopped == "interrupt" for outcome in outcomes)
    assert any(outcome.result.routes for outcome in outcomes) == (through == "a batch")


def test_validate_runs_heuristics_and_proofs_on_the_cluster(cluster, tmp_path):
    code = saved(tmp_path / "mine.py", "def plan(instance, seed): return [[1], [2]] if seed else [[1, 2]]")
    ran = on_cluster(cluster, "validate", f"{code}:plan", saved(tmp_path / "shops.json", SHOPS), "--seeds", "0,1")
    assert [(line["objective"], line["optimum"]) for line in ran.lines] == [(16, 16), (22, 16)]
