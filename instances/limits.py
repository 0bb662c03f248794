"""How large an input may be. Each limit is far above real use, and is tested before the memory is asked for.

The problems that count time in whole steps limit their horizon in their own types.
"""

from collections.abc import Mapping, Sized
from typing import Any

from .errors import InputError

FILE_BYTES = 128 * 2**20
LINES = 2_000_000
NESTING = 32
LOCATIONS = 5_000
COLUMNS = 1_000
CELLS = 30_000_000  # in a workbook
BATCH = 1_000_000  # instances or plans in one file
SCENARIOS = 100_000
SCENARIO_ENTRIES = 100_000_000  # scenarios × locations², as 8-byte numbers


def require_at_most(found: float, limit: int, what: str) -> None:
    if found > limit:
        raise InputError(f"too many {what}: the limit is {limit:,}")


def require_within_limits(fields: Mapping[str, Any]) -> None:
    """Refuse the fields of an instance that is too large. A field of the wrong kind is left to validation."""
    locations = max(_length(_part(fields, "network", name)) for name in ("coordinates", "distance", "travel_time"))
    require_at_most(locations, LOCATIONS, "locations")
    require_at_most(_length(fields.get("customers")), LOCATIONS, "customers")
    scenarios = max(
        _length(fields.get("scenarios")),
        _length(_part(fields, "time_uncertainty", "observations")),
        _number(_part(fields, "disruption", "count")),
    )
    require_at_most(scenarios, SCENARIOS, "scenarios")
    if fields.get("problem") == "vrpsd":
        require_at_most(scenarios * locations, SCENARIO_ENTRIES, "demands in all scenarios together")
    else:
        require_at_most(scenarios * locations**2, SCENARIO_ENTRIES, "travel times in all scenarios together")


def _part(fields: Mapping[str, Any], outer: str, inner: str) -> object:
    part = fields.get(outer)
    return part.get(inner) if isinstance(part, Mapping) else getattr(part, inner, None)


def _length(value: object) -> int:
    return len(value) if isinstance(value, Sized) and getattr(value, "shape", None) != () else 0


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return 0.0
