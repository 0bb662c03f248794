"""Latitudes and longitudes."""

import re

import numpy as np

from ...fields import Floats
from ..text import Line, is_number, quoted
from .columns import Column

EARTH_RADIUS = 6371.0088  # kilometres: the mean radius of the International Union of Geodesy and Geophysics
_PART = r"([0-9]{1,3}(?:[.,][0-9]+)?)"
_ANGLE = re.compile(rf"""([NSEW+-]?) ?{_PART} ?[°º]? ?(?:{_PART} ?['′’] ?(?:{_PART} ?(?:"|″|”|'') ?)?)?([NSEW]?)""")


def degrees_in(column: Column, most: float, sides: str) -> list[float]:
    """`sides` holds the letters of the positive and the negative half: NS or EW."""
    angles = [_angle(line, cell, sides) for line, cell in zip(column.lines, column.cells, strict=True)]
    for line, angle in zip(column.lines, angles, strict=True):
        if abs(angle) > most:
            raise line.error(
                f"{quoted(column.heading)} is {angle:g}, beyond {most:g} degrees; are the columns swapped?"
            )
    return angles


def _angle(line: Line, cell: str, sides: str) -> float:
    if is_number(cell):  # 52,370 is no thousands here
        return line._replace(decimal_mark="," if "," in cell else ".").value(cell)
    found = _ANGLE.fullmatch(cell.upper().replace("−", "-"))
    if found is None or (found[1] and found[5]) or (side := found[1] or found[5] or "+") not in f"+-{sides}":
        raise line.error(f"expected degrees such as 52.37 or 52.37{sides[0]}, found {quoted(cell)}")
    angle = sum(float((part or "0").replace(",", ".")) / 60.0**power for power, part in enumerate(found.groups()[1:4]))
    return -angle if side in ("-", sides[1]) else angle


def great_circles(points: Floats) -> Floats:
    """Kilometres between [longitude, latitude] pairs, by the haversine formula, which is exact for short ones too."""
    longitude, latitude = np.radians(points).T
    across, up = (np.sin((angle[:, None] - angle) / 2) ** 2 for angle in (longitude, latitude))
    haversine = up + np.outer(np.cos(latitude), np.cos(latitude)) * across
    kilometres: Floats = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0.0, 1.0)))
    return kilometres


def look_like_degrees(points: Floats) -> bool:
    """Fractions within the range of degrees, close together and far from the origin."""
    smaller, larger = sorted(np.abs(points).max(axis=0))
    spread = np.ptp(points, axis=0).max()
    is_region = 0 < spread <= 25 and larger > max(1.5, 2.5 * spread)
    needs_decimals = (points != points.round(0 if spread <= 2 else 2)).any()
    return bool(smaller <= 90 and larger <= 180 and is_region and needs_decimals)
