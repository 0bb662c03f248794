"""The JSON Schema of our instance format. Run this module to print it."""

import json
from typing import Any

from pydantic.json_schema import models_json_schema

from ..catalog import PROBLEMS, instance_type


def schema() -> dict[str, Any]:
    """The shape of each field. Rules between fields, such as the sizes of matrices, are tested only by `read`."""
    types = [instance_type(problem) for problem in PROBLEMS]
    _, found = models_json_schema([(kind, "validation") for kind in types])
    definitions = found["$defs"]
    for kind in types:
        definition = definitions[kind.__name__]
        definition["required"] = ["problem", *definition["required"]]
        definition["properties"]["$schema"] = {"type": "string"}
    for definition in definitions.values():
        for field in definition.get("properties", {}).values():
            field.pop("title", None)  # it only repeats the name
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A routeproof instance",
        "oneOf": [{"$ref": f"#/$defs/{kind.__name__}"} for kind in types],
        "$defs": definitions,
    }


if __name__ == "__main__":
    print(json.dumps(schema(), indent=2, allow_nan=False))
