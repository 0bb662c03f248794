"""`routeproof convert`"""

from . import options
from .outputs import put_instance, require_writable


def command(
    file: options.File,
    output: options.InstanceOutput = None,
    first: options.First = None,
    rounding: options.Rounding = None,
    problem: options.Problem = None,
    overrides: options.Overrides = None,
    columns: options.Columns = None,
    matrix: options.Matrix = None,
    ignore: options.Ignore = None,
) -> None:
    """Write an instance in our JSON format."""
    require_writable("--output", output, (".json",), [], [file])
    instance = options.read_instance(file, first, rounding, problem, overrides, columns, matrix, ignore)
    put_instance(instance, output)
