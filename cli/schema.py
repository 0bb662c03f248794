"""`routeproof schema`"""

EXAMPLE = "> instance.schema.json"
NEXT = "Point your editor at the file, to have instances checked as you type them."


def command() -> None:
    """Print the JSON Schema of our instance format."""
    from ..instances.formats.schema import schema
    from ..instances.formats.write import json_text

    print(json_text(schema()), end="")
