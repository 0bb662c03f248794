"""`routeproof convert`"""

from . import options
from .outputs import put_instance, require_writable

EXAMPLE = "R101.txt --first 25 --problem robust-vrptw -o robust.json"
NEXT = "Edit the file as you like, and pass it to `routeproof solve`. `routeproof schema` lists the fields."


def command(
    *,
    file: options.File,
    output: options.InstanceOutput = None,
    reading: options.Reading,
) -> None:
    """Write an instance in our JSON format."""
    require_writable("--output", output, (".json",), [], [file])
    instance = reading.read(file)
    put_instance(instance, output)
