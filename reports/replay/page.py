"""The page: one file that holds its style, its script and the steps as JSON."""

import html
import json
import math
from collections import defaultdict
from dataclasses import dataclass, fields
from importlib.resources import files
from string import Template
from typing import TYPE_CHECKING, Any, NamedTuple

from ...instances.base import Instance
from ...instances.vrprdl import RoamingInstance
from ..plots.places import possible_stops
from .recording import MOST_NODES
from .step import Step, clipped, listed
from .thinning import thinned

if TYPE_CHECKING:
    from .replay import Replay

MOST_BYTES = 4_900_000


class Place(NamedTuple):
    """`x` and `y` run from 0 to at most 1, in the same unit."""

    location: int
    x: float
    y: float
    label: str
    name: str
    depot: bool


@dataclass
class _Written:
    rank: int
    text: str


def places_of(instance: Instance | None) -> list[Place]:
    """Empty where there is no map."""
    if instance is None or (points := instance.network.coordinates) is None:
        return []
    stops, names = defaultdict(list), defaultdict(list)
    for entry, location in sorted(possible_stops(instance)):
        stops[location].append(str(entry))
        if isinstance(instance, RoamingInstance):
            names[location].append(f"stop {entry}, of customer {instance.customer_of[entry]}")
        elif customers := getattr(instance, "customers", None):
            names[location].append(
                f"customer {entry} {clipped(getattr(customers[entry - 1], 'name', '') or '')}".strip()
            )
    types = getattr(instance, "types", ())
    depots = {place for each in types for place in (each.depot, each.end) if place is not None} or {0}
    locations = sorted(depots | set(stops))
    # A degree of longitude is shorter than one of latitude.
    width = max(0.05, math.cos(math.radians(points[locations, 1].mean()))) if instance.network.degrees else 1.0
    points = (points[locations] - points[locations].min(axis=0)) * (width, 1.0)
    points = (points / (points.max() or 1.0)).round(5)
    return [
        Place(
            at,
            x,
            y,
            clipped(",".join(stops[at]), 12),
            listed(["the depot"] * (at in depots) + names[at], 3),
            at in depots,
        )
        for at, (x, y) in zip(locations, points.tolist(), strict=True)
    ]


def page_of(replay: "Replay") -> str:
    assets = {kind: files(__package__).joinpath(f"page.{kind}").read_text("utf-8") for kind in ("html", "css", "js")}
    run = {
        "method": replay.result.method,
        "notes": notes_of(replay),
        "notice": replay.notice,
        "places": [place._asdict() for place in places_of(replay.instance)],
        "trees": replay.trees,
        "mostNodes": MOST_NODES,
    }
    parts = {"title": html.escape(replay.title), "style": assets["css"], "script": assets["js"], "run": _json(run)}
    room = MOST_BYTES - len(Template(assets["html"]).substitute(parts, steps="").encode())
    written = [_Written(step.rank, _json(_plain(step, bool(run["places"])))) for step in replay.steps]
    kept, _ = thinned(written, lambda step: len(step.text.encode()) + 2, room)
    return Template(assets["html"]).substitute(parts, steps="[" + ",\n".join(step.text for step in kept) + "]")


def notes_of(replay: "Replay") -> list[str]:
    notes = [
        "The search minimises, so its costs, duals and bounds are those of the negated objective."
    ] * replay.maximises
    if replay.instance is not None and replay.instance.network.coordinates is None:
        notes.append("The instance has no coordinates, so there is no map.")
    elif replay.result.problem == "ptsptw":
        notes.append("An arc's flow is the chance that it is driven on a day when both its ends are present.")
    return notes


def _plain(step: Step, with_map: bool) -> dict[str, Any]:
    plain = {each.name: getattr(step, each.name) for each in fields(step) if each.name != "rank"}
    unused = () if with_map else ("flows", "duals", "marked_arcs", "marked_places", "plan")
    return plain | {"tables": [vars(each) for each in step.tables]} | {name: [] for name in unused}


def _json(value: Any) -> str:
    """Without `<`, no name can end the element that holds it."""
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False).replace("<", "\\u003c")
