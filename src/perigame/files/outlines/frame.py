"""The map between a file's coordinates and the flat plane of the game."""

import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.outlines.crs import System, convert

if TYPE_CHECKING:
    from pyproj import Geod

EARTH_RADIUS = 6_371_000.0
GRID_ERROR = 0.0015  # A grid that is this true to the ground is kept. UTM is, within its zone.
MAX_ANGLE = math.radians(60)  # From the centre. The flat map is then wrong by a fifth.


@dataclass(frozen=True)
class Frame:
    """Either the file's coordinates times `scale`, or metres east and north of `origin`.

    The second is the azimuthal equidistant projection on the WGS 84 ellipsoid.
    """

    system: System | None = None
    scale: float = 1.0
    origin: tuple[float, float] | None = None  # Longitude and latitude.
    error: float = 0.0  # The largest relative error of a length on the site.
    west: float = -180.0  # The file's longitudes run for 360 degrees from here.
    unit: str = "m"  # That of the plane, or "plain".
    swapped: bool = False  # Whether the file puts the northward coordinate first.

    @property
    def metres(self) -> float:
        """The length of the file's unit, unless that is the degree."""
        return self.system.metres if self.system else self.scale

    @property
    def in_degrees(self) -> bool:
        """Whether the file's coordinates are longitudes and latitudes."""
        return self.system is not None and self.system.kind == "geographic"

    def from_file(self, points: Floats) -> Floats:
        """The file's points ``(n, 2)`` in the plane."""
        if self.system is None or self.origin is None:
            return points * self.scale
        return _flatten(self.origin, convert(self.system, points, to_lonlat=True))

    def to_file(self, points: Floats) -> Floats:
        """Points of the plane in the file's coordinates."""
        if self.system is None or self.origin is None:
            return points / self.scale
        found = convert(self.system, self.to_lonlat(points), to_lonlat=False)
        if self.in_degrees:
            found[found[:, 0] < self.west, 0] += 360
            found[found[:, 0] > self.west + 360, 0] -= 360
        return found

    def from_lonlat(self, lonlat: Floats) -> Floats:
        """Longitudes and latitudes in the plane."""
        assert self.system is not None
        check_degrees(lonlat)
        if self.origin is None:
            return convert(self.system, lonlat, to_lonlat=False) * self.scale
        return _flatten(self.origin, lonlat)

    def to_lonlat(self, points: Floats) -> Floats:
        """Points of the plane as longitudes and latitudes."""
        assert self.system is not None
        if self.origin is None:
            return convert(self.system, points / self.scale, to_lonlat=True)
        lons, lats = np.tile(self.origin, (len(points), 1)).T.tolist()
        bearings, distances = np.degrees(np.arctan2(*points.T)), np.hypot(*points.T)
        return np.column_stack(_earth().fwd(lons, lats, bearings.tolist(), distances.tolist())[:2])

    def place(self, points: Floats) -> Floats:
        """A scenario's ``[x, y]``: the file's coordinates, or the plane's if those are degrees."""
        if not self.in_degrees or self.origin is None:
            return self.from_file(points)
        for pairs in (points, points[:, ::-1]):
            if (np.abs((pairs - self.origin + 180) % 360 - 180) < 1).all() and pairs.max() <= 360:
                raise InputError(
                    f"{points[0].tolist()} looks like degrees, but [x, y] is in metres from the "
                    'centre of the site; write {"lat": ..., "lon": ...}, or name such columns'
                )
        return points


def check_degrees(lonlat: Floats, advice: str = "") -> None:
    """Refuse what cannot be a longitude and a latitude."""
    if (bad := ~(np.abs(lonlat) <= (360, 90)).all(axis=1)).any():
        lon, lat = lonlat[bad][0]
        raise InputError(f"longitude {lon:.10g}, latitude {lat:.10g} is not on the Earth{advice}")


def fit_frame(system: System, points: Floats, radius: float = 0.0) -> Frame:
    """A frame for the site at `points`, which are in `system`, and `radius` metres round them."""
    lonlat = convert(system, points, to_lonlat=True)
    check_degrees(lonlat, "; check --crs")
    lon, lat = np.radians(lonlat).T
    rays = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    x, y, z = (rays.min(axis=0) + rays.max(axis=0)) / 2  # Sound at the antimeridian and the poles.
    origin = math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))
    angle = (np.hypot(*_flatten(origin, lonlat).T).max() + radius) / EARTH_RADIUS
    if angle > MAX_ANGLE:
        raise InputError(
            f"the outline reaches {angle * EARTH_RADIUS / 1000:,.0f} km from its centre, too far "
            "for any flat map; if its coordinates are not degrees, give --crs or --unit"
        )
    if system.kind == "projected" and (error := _grid_error(system, points)) <= GRID_ERROR:
        return Frame(system, system.metres, error=error)
    west = 0.0 if points[:, 0].max() > 180 else -360.0 if points[:, 0].min() < -180 else -180.0
    return Frame(system, origin=origin, error=float(1 / np.sinc(angle / np.pi) - 1), west=west)


def _grid_error(system: System, points: Floats) -> float:
    """How far the grid's lengths are from the ground's, at the site's extremes."""
    step, worst = 10.0, 0.0
    for point in points[[*points.argmin(axis=0), *points.argmax(axis=0)]]:
        cross = point + np.array([[0, 0], [step, 0], [0, step]]) / system.metres
        lonlat = convert(system, cross, to_lonlat=True)
        jacobian = _flatten((lonlat[0, 0], lonlat[0, 1]), lonlat[1:]) / step
        if not np.linalg.det(jacobian) > 0:  # A mirrored grid would turn the arc lengths round.
            return math.inf
        worst = max(worst, np.abs(np.linalg.svd(jacobian, compute_uv=False) - 1).max())
    return float(worst)


def _flatten(origin: tuple[float, float], lonlat: Floats) -> Floats:
    # Lists, because pyproj takes an array of one number for a scalar.
    start = np.tile(origin, (len(lonlat), 1)).T.tolist()
    bearings, _, distances = np.array(_earth().inv(*start, *lonlat.T.tolist()))
    bearings = np.radians(bearings)
    return np.column_stack([distances * np.sin(bearings), distances * np.cos(bearings)])


@cache
def _earth() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")
