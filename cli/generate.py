"""`routeproof generate`"""

from typing import Annotated, Any

import typer

from . import options
from .outputs import put_instance, require_writable

Customers = Annotated[int | None, typer.Option("--customers", metavar="N", help="The size of the instance.")]
Settings = Annotated[list[str] | None, typer.Option("--option", metavar="NAME=VALUE", help="A generator's setting.")]


def command(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help="Such as vrptw or robust-vrptw.")],
    customers: Customers = None,
    seed: options.Seed = 0,
    settings: Settings = None,
    overrides: options.Overrides = None,
    output: options.InstanceOutput = None,
) -> None:
    """Write a random instance in our JSON format."""
    from ..instances.catalog import build_instance
    from ..instances.formats.first import fields_of
    from ..instances.formats.overrides import parse_overrides, with_overrides
    from ..instances.generators.catalog import generate
    from ..instances.limits import require_within_limits

    require_writable("--output", output, (".json",), [])
    given: dict[str, Any] = {"customers": customers, "seed": seed}
    instance = generate(problem, **given | options.assignments("--option", settings))
    fields = with_overrides(fields_of(instance), parse_overrides(overrides))
    require_within_limits(fields)
    put_instance(build_instance(fields), output)
