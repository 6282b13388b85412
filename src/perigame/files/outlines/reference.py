"""Settling what an outline's numbers mean, from what its file says and what the user adds."""

from dataclasses import replace

import numpy as np
import shapely

from perigame._checks import Floats, finite
from perigame.errors import InputError, suggest
from perigame.files.outlines.areas import without_markers
from perigame.files.outlines.crs import LONLAT, System, is_ballpark, resolve
from perigame.files.outlines.frame import Frame, check_degrees, fit_frame
from perigame.files.outlines.outline import WGS84, Outline, check_vertices
from perigame.files.text import warn
from perigame.files.units import LENGTHS

AXES = ("lonlat", "latlon", "xy", "yx")
UNITS = ("plain", *LENGTHS)
DEGREES_ACROSS = 5.0  # Bare numbers that span more than this are not suspected of being degrees.


def georeference(
    outline: Outline, crs: str | int | None, axes: str | None, unit: str | None
) -> tuple[Outline, Frame]:
    """The outline with its eastward coordinate first, and its frame."""
    axes, unit = _choice(axes, "axes", AXES), _choice(unit, "unit", UNITS)
    if unit and (crs is not None or axes in AXES[:2]):
        raise InputError("unit is for a file with no CRS; it cannot go with crs, lonlat or latlon")
    definition = str(crs).strip() if crs is not None else None if unit else outline.crs
    system = resolve(definition) if definition else None
    if system is None and axes in AXES[:2]:
        system = LONLAT
    in_degrees = system is not None and system.kind == "geographic"
    if outline.order == "stated" and outline.crs == WGS84 and not in_degrees:
        raise InputError("is in longitudes and latitudes; leave out --crs and --unit")

    outline = replace(outline, geometry=without_markers(outline.geometry))
    check_vertices(int(shapely.get_num_coordinates(outline.geometry)))
    points = finite(shapely.get_coordinates(outline.geometry), "coordinates")
    swapped = False
    if outline.order == "stated":
        if axes:
            warn("states the order of its axes, so --axes was ignored.")
    elif outline.order in ("xy", "yx"):  # The flag gives the order of the columns, or agrees.
        if outline.order == "xy" and axes in ("latlon", "yx"):
            raise InputError(
                f"--axes {axes} contradicts the headings x and y, of which x is the eastward one; "
                "if it is not, name the columns lat and lon, or northing and easting"
            )
    elif axes in ("latlon", "yx") or (
        not axes and in_degrees and outline.order == "unknown" and _latitude_is_first(points)
    ):
        outline = replace(outline, geometry=shapely.transform(outline.geometry, np.fliplr))
        points, swapped = points[:, ::-1], True
    frame = _frame(outline, points, system, unit, asked=crs is not None)
    return outline, replace(frame, swapped=swapped)


def _frame(
    outline: Outline, points: Floats, system: System | None, unit: str | None, asked: bool
) -> Frame:
    """`asked` says whether it is the user who named the `system`."""
    if system is None:
        unit = unit or outline.unit
        if unit is None and (_like_degrees(points) or _like_degrees(points[:, ::-1])):
            raise InputError(
                f"names no CRS, and {points[0].tolist()} may be degrees or lengths; give --axes "
                "lonlat or --axes latlon for degrees, or else --unit m (or ft, or plain)"
            )
        scale = LENGTHS.get(unit or "plain")
        return Frame(scale=scale or 1.0, unit="m" if scale else "plain")
    if system.kind == "local":
        return Frame(scale=system.metres)
    if system == LONLAT:
        check_degrees(points, _advice(outline, points))
    _check_not_degrees(system, points, asked)
    frame = fit_frame(system, points, outline.radius or 0.0)
    if is_ballpark(system, points[0]):
        warn(
            f"no shift from the datum of {system.label} to WGS 84 is known here. Lengths are "
            "right, but longitudes and latitudes, as in exports, may be hundreds of metres off. "
            "Give --crs with a code that names the datum, or with +towgs84."
        )
    return frame


def _choice(value: str | None, name: str, choices: tuple[str, ...]) -> str | None:
    if value is not None and str(value).lower() not in choices:
        raise InputError(f"{name}: unknown {value!r}; {suggest(value, choices)}")
    return value and value.lower()


def _latitude_is_first(points: Floats) -> bool:
    first, second = np.abs(points).max(axis=0) <= 90
    if first and second:
        raise InputError(
            f"has no header, and either number of {points[0].tolist()} may be the latitude; "
            "give --axes lonlat or --axes latlon"
        )
    return bool(first)


def _like_degrees(points: Floats) -> bool:
    """In range, not round numbers, and small beside their distance from the origin."""
    if not (np.abs(points) <= (360, 90)).all() or not (points * 2 % 1).any():
        return False
    span = max(min(np.ptp(points[:, 0]), np.ptp(points[:, 0] % 360)), np.ptp(points[:, 1]))
    return bool(span < DEGREES_ACROSS and np.abs(points).max() > 3 * span)


def _advice(outline: Outline, points: Floats) -> str:
    if not (np.abs(points) <= (90, 360)).all():
        return "; for projected coordinates give --crs, as in EPSG:32632, or else --unit m"
    if outline.order in ("stated", "xy", "yx"):
        return "; the two seem to be swapped"
    return "; if the latitude comes first, give --axes latlon, and for lengths give --unit"


def _check_not_degrees(system: System, points: Floats, asked: bool) -> None:
    if system.kind == "projected" and not asked and _like_degrees(points):
        raise InputError(
            f"names the projected CRS {system.label}, but {points[0].tolist()} looks like degrees; "
            f"settle it with --crs {WGS84} or --crs {system.label}"
        )
