"""Switches of a solve. Each problem's package has `Options`, made of those that its methods read."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self

from ..instances.errors import InputError, suggestion
from ..instances.record import Document

_ELSEWHERE = " (limits have flags of their own, and --set changes the instance)"


class OnlyFor(NamedTuple):
    """Marks an option that only one method reads."""

    method: str


class CommonOptions(Document):
    warm_start: bool = True  # run the heuristic before an exact method
    cuts: bool = True  # add the cuts that only tighten a bound

    @classmethod
    def given(cls, options: Mapping[str, Any] | None, method: str | None = None) -> Self:
        """The user's options. One that belongs to another method is refused, as it would spoil a comparison."""
        if not isinstance(options, Mapping | None):
            raise InputError(f'options: must be a mapping such as {{"warm_start": False}}, not {options!r:.40}')
        for name in (options or {}).keys() - cls.model_fields.keys():
            raise InputError(f"unknown option {name!r}: {suggestion(name, cls.model_fields)}{_ELSEWHERE}")
        chosen = cls(**(options or {}))
        for name, field in cls.model_fields.items():
            for mark in field.metadata:
                elsewhere = isinstance(mark, OnlyFor) and method not in (None, mark.method)
                if elsewhere and getattr(chosen, name) != field.default:
                    raise InputError(f"{name}: is an option of {mark.method}, not {method}; choose that method")
        return chosen


class PricingOptions(CommonOptions):
    route_enumeration: Annotated[bool, OnlyFor("branch-and-price")] = True  # list the routes within a small gap


class LShapedOptions(CommonOptions):
    classic_cuts: Annotated[bool, OnlyFor("l-shaped")] = False  # only Laporte and Louveaux's cut, one for each plan
