"""Fills the kernel cache ahead of time, by solving samples that between them reach every kernel."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..instances.catalog import known_problem
from ..instances.generators.catalog import generate
from ..models.user_rule import Rule
from .catalog import SOLVERS
from .engines.kernel_cache import cache_folder, require_writable_cache
from .solve import solve

WORK_LIMIT = 200_000  # of each solve
_ANY_ROUTE = Rule((0,), lambda state, i, j: (state, 0.0), monotone=True, compile=False)


class Sample(NamedTuple):
    settings: dict[str, Any]  # for the generator, with too many customers to be interpreted
    methods: tuple[str, ...] = ()  # those with kernels that `auto` may not reach
    rule: Rule | None = None


_WITH_WINDOWS = [
    Sample({"customers": 30, "window_width": 150}, ("branch-and-cut", "branch-and-price")),
    Sample({"customers": 12, "sizes": 2}),
    Sample({"customers": 11}, rule=_ANY_ROUTE),
]
SAMPLES = {
    "vrptw": _WITH_WINDOWS,
    "robust-vrptw": _WITH_WINDOWS,
    "chance-vrptw": [Sample({"customers": 11}, ("milp", "branch-and-price"))],
    "vrprdl": [Sample({"customers": 20}, ("branch-and-cut",)), Sample({"customers": 11}, rule=_ANY_ROUTE)],
    "stochastic-vrprdl": [Sample({"customers": 11, "scenarios": 5, "max_stops": 3}, ("l-shaped",))],
    "mttoptw": [Sample({"customers": 25}, ("branch-and-price",))],
    "ptsptw": [
        Sample({"customers": 12}, ("l-shaped",)),
        Sample({"customers": 14, "window_width": 200}, ("enumeration",)),
    ],
    "ss-vrptw-cr": [Sample({"customers": 11, "sites": 3}, ("l-shaped", "enumeration"))],
    "vrpsd": [
        Sample({"customers": 11}, ("l-shaped", "branch-and-price")),
        Sample({"customers": 11, "recourse": "restock", "load_factor": None}, ("enumeration",)),
    ],
}
_SOLVED_AS = {"same-day": "mttoptw"}


def compile_kernels(*problems: str, progress: Callable[[str], None] | None = None) -> str:
    """Compile and cache the kernels of these problems, by default of all, and return the cache's folder.

    `progress` is called with each problem's name before its turn.

    Examples:
        >>> folder = rp.compile_kernels("ptsptw", progress=print)
        ptsptw
    """
    names = [_SOLVED_AS.get(name, name) for name in map(known_problem, problems or SAMPLES)]
    if any("branch-and-price" in SOLVERS[name].methods for name in names):
        names.insert(0, "vrptw")  # its sample is hard enough to need the cuts that they all share
    require_writable_cache()
    for problem in dict.fromkeys(names):
        if progress:
            progress(problem)
        for settings, methods, rule in SAMPLES[problem]:
            instance = generate(problem, **settings)
            solve(instance, method="auto", work_limit=WORK_LIMIT, rule=rule)
            for method in methods:  # without a first plan, which could settle the search before a kernel's turn
                solve(instance, method=method, work_limit=WORK_LIMIT, options={"warm_start": False})
    return str(cache_folder())
