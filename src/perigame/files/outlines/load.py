"""Opening a site: one outline of a map file, and what belongs to its fence."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from perigame._checks import non_negative
from perigame.files.outlines.features import read_features
from perigame.files.outlines.formats import Source, read_file, read_source
from perigame.files.outlines.outline import Outline, choose
from perigame.files.outlines.reference import georeference
from perigame.files.outlines.site import Site, build_site, resurveyed
from perigame.files.text import PathLike, as_path, located


def load_site(
    path: PathLike,
    feature: str | int | None = None,
    *,
    crs: str | int | None = None,
    axes: str | None = None,
    unit: str | None = None,
    obstacles: PathLike | None = None,
    breach_time: ArrayLike | None = None,
    simplify: float = 0.0,
) -> Site:
    """Read the outline of a real site.

    Args:
        path: A map file, a drawing or a table.
        feature: Which of several outlines, by name or by number from 1.
        crs: The file's CRS, such as ``"EPSG:32632"``, if it names none or a wrong one.
        axes: The order of its coordinates: ``"lonlat"``, ``"latlon"``, ``"xy"`` or ``"yx"``.
        unit: For a file with no CRS, its unit, such as ``"ft"`` or ``"plain"``.
        obstacles: A second map file. Its polygons are the fence's obstacles, unless they are
            marked as gates or walls.
        breach_time: That of the fence where no gate or wall is drawn: one time, or one for each
            edge of the outline. The default is the outline's ``breach_time`` property, or else 0.
        simplify: How far the fence and its obstacles may move so as to have fewer vertices, in
            the site's unit.

    Returns:
        The site, in metres unless the file has no unit. Its `fence` is the outline, and its
        `perimeter` the convex hull.

    Examples:
        >>> from pathlib import Path
        >>> import perigame as pg
        >>> _ = Path("yard.wkt").write_text("POLYGON ((0 0, 400 0, 400 300, 0 0))")
        >>> site = pg.load_site("yard.wkt", unit="ft")
        >>> round(site.length, 2), site.unit
        (365.76, 'm')
    """
    tolerance = non_negative(simplify, "simplify")
    site = _site(read_file(path), str(as_path(path)), feature, crs, axes, unit)
    features = [] if obstacles is None else read_features(obstacles, site._frame, site.perimeter)
    return resurveyed(site, features=features, breach_time=breach_time, simplify=tolerance)


def site_from_bytes(
    data: bytes,
    name: str,
    feature: str | int | None = None,
    *,
    crs: str | int | None = None,
    axes: str | None = None,
    unit: str | None = None,
    beside: Mapping[str, bytes] | None = None,
) -> Site:
    """The same for a file's contents. `name` is never opened; `beside` holds a .shp's sidecars.

    A file with several outlines raises `ChoiceError`, which lists their names.
    """
    return _site(read_source(Source(data, name, beside or {})), name, feature, crs, axes, unit)


def _site(
    found: Sequence[Outline],
    name: str,
    feature: str | int | None,
    crs: str | int | None,
    axes: str | None,
    unit: str | None,
) -> Site:
    with located(name):
        chosen = choose(found, feature)
        marked = {n: one for n, one in enumerate(found, 1) if one.is_marked and one is not chosen}
        return build_site(*georeference(chosen, crs, axes, unit), name, marked)
