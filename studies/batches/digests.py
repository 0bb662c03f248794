"""Hashes that identify a solve, so that a changed file or setting is never answered with an old result."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...instances.base import Instance
from ...models.user_rule import Rule
from ...models.user_rule_digest import digest_of


def job_digest(file: str, instance: Instance, settings: Mapping[str, Any]) -> str:
    """A solve of one file with these keywords, whose rule is already made for the instance."""
    return digest(str(Path(file).resolve()), _content(instance), settings_given(settings))


def instance_digest(instance: Instance, rule: Rule | None) -> str:
    """All that an optimum depends on: the same for a copy of the file, under any name, method or limit."""
    return digest(_content(instance) | {"name": ""}, rule and digest_of(rule))


def settings_given(settings: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in settings.items() if not callable(value)}
    given.pop("threads", None)  # a batch may be resumed on another machine
    if rule := given.pop("rule", None):
        given["rule"] = rule.name, digest_of(rule)
    return given


def digest(*parts: object) -> str:
    # The letter keeps a spreadsheet from reading the digest as a number.
    return "j" + hashlib.sha256(json.dumps(parts, sort_keys=True, default=_in_full).encode()).hexdigest()[:20]


def _in_full(value: Any) -> Any:
    """The `repr` of a plan or a result leaves out what is long."""
    return value.to_dict() if hasattr(value, "to_dict") else repr(value)


def _content(instance: Instance) -> dict[str, Any]:
    """Without the names of customers and places, on which no result depends."""
    fields = instance.to_dict()
    fields["network"].pop("names", None)
    for customer in fields.get("customers", ()):
        customer.pop("name", None)
    return fields
