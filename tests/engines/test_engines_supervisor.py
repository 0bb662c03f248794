"""Stopping a search, wherever it is."""

import threading
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest
import routeproof as rp
from routeproof.algorithms.engines.kernel import halted, kernel
from routeproof.algorithms.engines.limits import Limits
from routeproof.algorithms.engines.search import Search
from routeproof.algorithms.engines.supervisor import supervise


@kernel
def spin(halt):
    while not halted(halt):
        pass


def spin_in_python(halt):
    while True:
        pass


def spin_in_a_finaliser_first(halt):
    class Stubborn:
        def __del__(self):
            spin_in_python(halt)

    Stubborn()
    spin_in_python(halt)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("loop", [spin, spin_in_python, spin_in_a_finaliser_first])
def test_an_endless_loop_ends_at_the_time_limit(loop):
    search, threads = Search(None, Limits(time_limit=0.05)), []
    supervise(lambda: (threads.append(threading.current_thread()), loop(search.halt)), search, lambda: None)
    threads[0].join(60)
    assert (search.stopped, threads[0].is_alive()) == ("time limit", False)


@pytest.mark.parametrize("method", ["milp", "column-and-row", "branch-and-cut", "branch-and-price"])
def test_an_interrupt_returns_the_best_checked_plan(method):
    def press_control_c(progress):
        if progress.stage == "vehicles":
            raise KeyboardInterrupt

    instance = rp.generate("robust-vrptw", customers=45, window_width=300)
    result = rp.solve(instance, method, progress=press_control_c)
    assert (result.status, result.stopped) == ("feasible", "interrupt")
    assert rp.check(instance, result).objective == result.objective


def test_a_work_limit_stops_at_the_same_point_every_time():
    instance = rp.generate("vrptw", customers=40, window_width=200)
    first, second = (rp.solve(instance, work_limit=60_000) for _ in range(2))
    assert first.stopped == "work limit"
    assert (first.routes, first.bound, first.statistics) == (second.routes, second.bound, second.statistics)


def test_a_solve_works_after_the_user_has_run_highs_with_other_threads():
    def users_own_run():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        highs.run()
        return rp.solve(rp.generate("vrptw", customers=6)).status

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(users_own_run).result() == "optimal"
