"""Every stage of a solve needs the instance's graph, whose shortest paths are slow to work out."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from ..instances.base import Instance

Problem = TypeVar("Problem", bound=Instance)
View = TypeVar("View")


def once_per_instance(derive: Callable[[Problem], View]) -> Callable[[Problem], View]:
    """Keep the view of the last instance, which is frozen. Nobody may change the view's arrays."""
    last: list[tuple[weakref.ref[Problem], View]] = []

    @wraps(derive)
    def remembered(instance: Problem) -> View:
        for known, view in last[:]:
            if known() is instance:
                return view
        view = derive(instance)
        last[:] = [(weakref.ref(instance, lambda _: last.clear()), view)]
        return view

    return remembered
