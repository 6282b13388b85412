"""A real place, as a perimeter."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import ArrayLike

from perigame._checks import Floats, frozen, points
from perigame.errors import InputError
from perigame.files.outlines.frame import Frame
from perigame.files.outlines.hull import enclosed_area, hull_route, rings
from perigame.files.outlines.outline import Outline
from perigame.files.text import warn
from perigame.geometry.circle import Circle
from perigame.geometry.perimeter import Perimeter

NOTABLE_ERROR = 0.002


@dataclass(frozen=True, eq=False)
class Site:
    """An outline from a file, and the convex route round it, in the flat plane of the game."""

    name: str
    perimeter: Perimeter = field(repr=False)  # The outline's convex hull.
    length: float
    unit: str  # "m", or "plain" if the file has no unit.
    hull_area_ratio: float | None  # The hull's area over the outline's; None if that has none.
    crs: str | None  # That of the file, if it places the site on the Earth.
    map_error: float  # The largest relative error that the flat map makes in a length.
    outline: tuple[Floats, ...] = field(repr=False)  # Its rings and lines, each (n, 2).
    _frame: Frame = field(repr=False)

    def from_lonlat(self, lonlat: ArrayLike) -> Floats:
        """Rows of ``[longitude, latitude]`` (WGS 84) as points in the plane of the game."""
        return self._on_earth().from_lonlat(points(lonlat, "lonlat"))

    def to_lonlat(self, xy: ArrayLike) -> Floats:
        """Points in the plane of the game as rows of ``[longitude, latitude]``."""
        return self._on_earth().to_lonlat(points(xy, "xy"))

    def _on_earth(self) -> Frame:
        if self.crs is None:
            raise InputError("the outline has no CRS, so it has no place on the Earth; give --crs")
        return self._frame


def build_site(outline: Outline, frame: Frame, unit: str) -> Site:
    """Flatten `outline`, and take its hull."""
    try:
        geometry = shapely.transform(outline.geometry, frame.from_file)
    except shapely.errors.GEOSException as error:
        raise InputError(f"the outline is damaged: {str(error).split(': ')[-1].strip()}") from None
    flat = shapely.get_coordinates(geometry)
    ratio: float | None = 1.0
    if outline.radius:
        perimeter: Perimeter = Circle(outline.radius, flat[0])
    else:
        perimeter = hull_route(flat)
        area = enclosed_area(geometry)
        with np.errstate(over="ignore"):
            ratio = area and max(1.0, shapely.Polygon(perimeter.outline()).area / area)
        ratio = ratio if ratio and ratio < 1e12 else None
    if frame.error > NOTABLE_ERROR:
        warn(f"the site is too large for a flat map: lengths are wrong by up to {frame.error:.1%}.")
    crs = frame.system.label if frame.system else None
    drawn = tuple(map(frozen, rings(geometry)))
    return Site(
        outline.name, perimeter, perimeter.length, unit, ratio, crs, frame.error, drawn, frame
    )


def bare_site(perimeter: Perimeter) -> Site:
    """A perimeter that came from no file, as a site in plain units."""
    return Site("", perimeter, perimeter.length, "plain", 1.0, None, 0.0, (), Frame())
