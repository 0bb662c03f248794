"""Finds a dispatch policy by the name that a command line gives."""

import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from typing import Any

from pydantic import ConfigDict

from ...instances.errors import InputError, suggestion
from ...instances.record import Document
from ...models.same_day.process import Decision, Policy, State
from ..user_code import described, load
from .policies import WORK_LIMIT, Myopic, ScenarioPlanning

SHIPPED = ("myopic", "myopic-delay", "scenarios", "scenarios-delay")


class Settings(Document):
    """Of the shipped policies."""

    model_config = ConfigDict(allow_inf_nan=False)

    work_limit: float = WORK_LIMIT
    scenarios: int = ScenarioPlanning.scenarios
    lookahead: float = ScenarioPlanning.lookahead
    pause: float = ScenarioPlanning.pause


def policy_named(name: str, settings: Mapping[str, Any] | None = None) -> Policy:
    """A shipped policy, or a user's as `FILE.py:NAME` or `MODULE:NAME`."""
    chosen = Settings(**(settings or {}))
    if ":" in name:
        _load(name)
        return _UsersPolicy(name)
    if name not in SHIPPED:
        raise InputError(f"--policy: unknown policy {name!r}: {suggestion(name, SHIPPED)} (or write FILE.py:CLASS)")
    delay = name.endswith("-delay")
    if name.startswith("myopic"):
        return Myopic(delay, chosen.work_limit)
    return ScenarioPlanning(delay, **chosen.to_dict())


@dataclass
class _UsersPolicy:
    """Travels to a worker as a name, and is loaded afresh for each day."""

    name: str
    _day: tuple[object, Policy] | None = field(default=None, repr=False)

    def decide(self, state: State) -> Decision:
        with redirect_stdout(sys.stderr):  # what the policy prints stays out of our results
            if self._day is None or self._day[0] is not state.rng:
                self._day = state.rng, _load(self.name)
            try:
                return self._day[1].decide(state)
            except Exception as error:
                raise InputError(f"policy {self.name} failed at time {state.time:g}: {described(error)}") from error


def _load(name: str) -> Policy:
    with redirect_stdout(sys.stderr):
        found = load(name)
        try:
            policy: Policy = found() if isinstance(found, type) else found
        except (Exception, SystemExit) as error:
            raise InputError(f"{name}: must be a class that needs no arguments: {described(error)}") from None
    if not callable(getattr(policy, "decide", None)):
        raise InputError(f"{name}: has no method decide(state); give it one that returns a Decision")
    return policy
