"""`routeproof generate`"""

from typing import Annotated, Any

import typer

from . import options
from .outputs import put_instance, require_writable

EXAMPLE = "robust-vrptw --customers 12 --option deviation=0.1 -o mine.json"
NEXT = """Next, `routeproof solve mine.json` proves its optimum.

For chance-vrptw, --option constraint=mixed makes every other customer critical, and --set sample.days=10000 tests
routes by sampling alone; add --set sample.delta=0.01 for the adaptive test.

For ss-vrptw-cr, --option window_multiplier=2 doubles every window. To anneal from coarse to fine, give solve
--option scales=[5,2,1] --option wait_multiples=[60,30,10], on an instance with wait_multiple=10.

For same-day on a benchmark's locations, use `routeproof convert FILE --problem same-day --set locations=100
--set rates=far`."""


Customers = Annotated[
    int | None,
    options.option(
        "--customers", "N", "The number of customers; for same-day, of locations. Each problem has a default."
    ),
]
Settings = Annotated[
    list[str] | None,
    options.option(
        "--option", "NAME=VALUE", "Set an argument of the generator; an unknown name lists them. Repeatable."
    ),
]


def command(
    *,
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help=f"One of {options.PROBLEM_NAMES}.")],
    customers: Customers = None,
    seed: options.Seed = 0,
    settings: Settings = None,
    overrides: options.Overrides = None,
    output: options.InstanceOutput = None,
) -> None:
    """Write a random instance in our JSON format."""
    from ..instances.formats.read import overridden
    from ..instances.generators.catalog import generate

    require_writable("--output", output, (".json",), [])
    given: dict[str, Any] = {"customers": customers, "seed": seed}
    instance = generate(problem, **given | options.assignments("--option", settings))
    put_instance(overridden(instance, overrides), output)
