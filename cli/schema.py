"""`routeproof schema`"""


def command() -> None:
    """Print the JSON Schema of our instance format."""
    from ..instances.formats.schema import schema
    from ..instances.formats.write import json_text

    print(json_text(schema()), end="")
