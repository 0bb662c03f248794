"""A cache for what is slow to derive from an instance and is needed again, such as its graph with shortest paths."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from ..instances.base import Instance

Problem = TypeVar("Problem", bound=Instance)
View = TypeVar("View")


def once_per_instance(derive: Callable[[Problem], View]) -> Callable[[Problem], View]:
    """Remember the result for the most recent instance. Callers share it, so they must not change it."""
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
