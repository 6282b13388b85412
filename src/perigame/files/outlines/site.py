"""A real place, as a perimeter."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from perigame._checks import Floats, frozen, points
from perigame.errors import InputError
from perigame.files.outlines.areas import enclosed_area, rings
from perigame.files.outlines.bowing import flattened
from perigame.files.outlines.features import is_far
from perigame.files.outlines.fences import Survey
from perigame.files.outlines.frame import Frame
from perigame.files.outlines.hull import hull_route
from perigame.files.outlines.outline import Outline
from perigame.files.text import warn
from perigame.geometry.circle import Circle
from perigame.geometry.fence.fence import Fence
from perigame.geometry.perimeter import Perimeter

NOTABLE_ERROR = 0.002


@dataclass(frozen=True, eq=False)
class Site:
    """An outline from a file, as a fence and as its convex hull, in the flat plane of the game.

    Attributes:
        name: As the file gives it.
        perimeter: The outline's convex hull.
        length: The length of `perimeter`.
        unit: That of all its lengths: ``"m"``, or ``"plain"`` if the file has no unit.
        hull_area_ratio: The hull's area over the outline's, less any holes. It is `None` if the
            outline has no area, or is too tangled to measure.
        crs: That of the file; `None` if the site has no place on the Earth.
        map_error: The largest relative error that the flat map makes in a length.
        outline: The outline's rings and lines, each of shape ``(n, 2)``.

    Examples:
        >>> from pathlib import Path
        >>> import perigame as pg
        >>> _ = Path("yard.wkt").write_text("POLYGON ((0 0, 80 0, 80 80, 40 50, 0 80, 0 0))")
        >>> site = pg.load_site("yard.wkt", unit="m")
        >>> round(site.length), round(site.fence_length), len(site.fence.vertices)
        (320, 340, 5)
    """

    name: str
    perimeter: Perimeter = field(repr=False)
    length: float
    unit: str
    hull_area_ratio: float | None
    crs: str | None
    map_error: float
    outline: tuple[Floats, ...] = field(repr=False)
    _frame: Frame = field(repr=False)
    _survey: Survey = field(repr=False)

    @cached_property
    def fence(self) -> Fence:
        """The real boundary, with its obstacles, gates and walls. It is built on first use."""
        return self._survey.fence()

    @cached_property
    def fence_length(self) -> float | None:
        """The length of `fence`, even if it has too many vertices; `None` if there can be none."""
        if self._survey.simplify:
            return self.fence.length
        try:
            return shapely.LinearRing(self._survey.ring).length
        except InputError:
            return None

    @cached_property
    def _hull_fence(self) -> Fence:
        """The hull, with the obstacles outside it and the gates and walls that lie along it."""
        return self._survey.fence(self.perimeter.outline())

    def from_lonlat(self, lonlat: ArrayLike) -> Floats:
        r"""Turn places on the Earth into points in the plane of the game.

        Args:
            lonlat: Rows of ``[longitude, latitude]``, in degrees of WGS 84.

        Returns:
            Points in metres, of shape ``(n, 2)``.

        Raises:
            InputError: If the site has no `crs`.

        Examples:
            >>> from pathlib import Path
            >>> import perigame as pg
            >>> rows = ["lon,lat", "5.4,52.4", "5.403,52.4", "5.4,52.402"]
            >>> _ = Path("yard.csv").write_text("\n".join(rows))
            >>> site = pg.load_site("yard.csv")
            >>> south, north = site.from_lonlat([[5.4, 52.4], [5.4, 52.401]])
            >>> round(north[1] - south[1])
            111
        """
        return self._on_earth().from_lonlat(points(lonlat, "lonlat"))

    def to_lonlat(self, xy: ArrayLike) -> Floats:
        r"""Turn points in the plane of the game into places on the Earth.

        Args:
            xy: Rows of ``[x, y]``, in metres.

        Returns:
            Rows of ``[longitude, latitude]``, in degrees of WGS 84.

        Raises:
            InputError: If the site has no `crs`.

        Examples:
            >>> from pathlib import Path
            >>> import perigame as pg
            >>> rows = ["lon,lat", "5.4,52.4", "5.403,52.4", "5.4,52.402"]
            >>> _ = Path("yard.csv").write_text("\n".join(rows))
            >>> site = pg.load_site("yard.csv")
            >>> site.to_lonlat(site.fence.point([0, 100])).round(4).tolist()
            [[5.4, 52.4], [5.4015, 52.4]]
        """
        return self._on_earth().to_lonlat(points(xy, "xy"))

    def _is_far(self, distance: float) -> bool:
        return is_far(distance, self.perimeter)

    def _on_earth(self) -> Frame:
        if self.crs is None:
            raise InputError("the outline has no CRS, so it has no place on the Earth; give --crs")
        return self._frame


def build_site(outline: Outline, frame: Frame, file: str, marked: Mapping[int, Outline]) -> Site:
    """Flatten `outline`, and take its hull. `marked` are the obstacles and such of its `file`."""
    try:
        geometry = flattened(outline, frame.from_file, frame.in_degrees)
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
    if outline.radius:
        geometry = shapely.Polygon(perimeter.outline())
    survey = Survey(file, outline, geometry, frame, marked)
    measures = perimeter.length, frame.unit, ratio, crs, frame.error
    return Site(outline.title, perimeter, *measures, drawn, frame, survey)


def resurveyed(site: Site, **changes: Any) -> Site:
    """The same site, with other `features`, `breach_time` or `simplify` for its fence."""
    return replace(site, _survey=replace(site._survey, **changes))


def bare_site(perimeter: Perimeter) -> Site:
    """A perimeter that came from no file, as a site in plain units."""
    frame, ring = Frame(unit="plain"), shapely.Polygon(perimeter.outline())
    survey = Survey("", Outline("", ring), ring, frame, {})
    return Site("", perimeter, perimeter.length, "plain", 1.0, None, 0.0, (), frame, survey)
