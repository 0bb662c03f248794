"""Lets a command take a group of options as one argument. Typer knows only flat signatures."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from inspect import Parameter, signature
from typing import Any


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """The command with each argument that is a dataclass replaced by that class's fields."""
    groups: dict[str, Any] = {}
    flat: list[Parameter] = []
    for name, parameter in signature(command).parameters.items():
        if isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            flat += signature(parameter.annotation).parameters.values()
        else:
            flat.append(parameter)

    @wraps(command)
    def regrouped(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    keywords = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in flat]
    regrouped.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    regrouped.__dict__["__signature__"] = signature(command).replace(parameters=keywords)
    return regrouped
