"""Switches of a solve. Each problem's package has `Options`, made of those that its methods read."""

from typing import Annotated, NamedTuple

from ..instances.errors import InputError
from ..instances.record import Document


class OnlyFor(NamedTuple):
    """Marks an option that only one method reads."""

    method: str


class CommonOptions(Document):
    warm_start: bool = True  # run the heuristic before an exact method
    cuts: bool = True  # add the cuts that only tighten a bound

    def require_read_by(self, method: str) -> None:
        """An option that is silently passed over would spoil a comparison of settings."""
        for name, field in type(self).model_fields.items():
            for mark in field.metadata:
                if isinstance(mark, OnlyFor) and mark.method != method and getattr(self, name) != field.default:
                    raise InputError(f"{name}: is an option of {mark.method}, not {method}; choose that method")


class PricingOptions(CommonOptions):
    route_enumeration: Annotated[bool, OnlyFor("branch-and-price")] = True  # list the routes within a small gap


class LShapedOptions(CommonOptions):
    classic_cuts: Annotated[bool, OnlyFor("l-shaped")] = False  # only Laporte and Louveaux's cut, one for each plan
