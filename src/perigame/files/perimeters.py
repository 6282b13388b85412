"""A perimeter as a scenario or a study spells it, and back."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import shapely

from perigame._checks import points
from perigame.errors import InputError
from perigame.files.scenario_model import FenceSpec, MapFile, PerimeterSpec
from perigame.files.text import beside, located
from perigame.geometry.circle import Circle
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.polygon import Polygon
from perigame.scenario import ON_PERIMETER

if TYPE_CHECKING:
    from perigame.files.outlines.site import Site
    from perigame.geometry.fence.fence import Fence


def build_perimeter(
    spec: PerimeterSpec, folder: Path | None, speeds: tuple[float, float] | None = None
) -> "tuple[Perimeter, Site | None]":
    """The perimeter that `spec` describes, and its site if it is an outline file.

    Files are sought in `folder`; None refuses them all. A bridged route needs `speeds`: that of
    the fastest intruder, and that of the defenders.
    """
    if spec.file is None:
        with located("perimeter"):
            if spec.fence:
                return _fence(spec.fence), None
            if spec.circle:
                return Circle(spec.circle.radius, spec.circle.center), None
            return Polygon(spec.polygon or []), None
    site = _site(spec, spec.file, folder)
    with located("perimeter"):
        if spec.route == "fence":
            return site.fence, site
        if spec.route == "bridged":
            if speeds is None:
                raise InputError("route: bridged needs the two speeds of one game; use fence")
            return site.fence.bridged(*speeds), site
        if spec.obstacles is not None or _breach_time(spec) is not None:
            return site._hull_fence, site
        if spec.simplify:
            raise InputError("simplify: is for a fence; add route: fence, or route: bridged")
    return site.perimeter, site


def perimeter_to_dict(perimeter: Perimeter) -> dict[str, Any]:
    """`perimeter` as plain data that needs no other file."""
    data = perimeter._spec()
    if (unbridged := getattr(perimeter, "_unbridged", None)) is not None:
        data["fence"]["unbridged"] = unbridged.tolist()
    return data


def _fence(spec: FenceSpec) -> "Fence":
    from perigame.geometry.fence.fence import Fence

    time: Any = spec.breach_time
    fence = Fence(spec.vertices, spec.obstacles, time)
    if spec.unbridged is not None:
        with located("fence.unbridged"):
            before = Fence(spec.unbridged).vertices
            if fence.distance(before).max() > ON_PERIMETER * fence.length:
                raise InputError("reaches outside the fence; remove it if the fence has changed")
        fence._unbridged = before
    return fence


def _site(spec: PerimeterSpec, file: str, folder: Path | None) -> "Site":
    with located("perimeter.file"):
        path = beside(file, folder)
        from perigame.files.outlines.features import Feature, read_features
        from perigame.files.outlines.load import load_site
        from perigame.files.outlines.site import resurveyed

        site = load_site(path, spec.feature, crs=spec.crs, axes=spec.axes, unit=spec.unit)
    features = []
    if isinstance(spec.obstacles, MapFile):
        with located("perimeter.obstacles.file"):
            features = read_features(
                beside(spec.obstacles.file, folder), site._frame, site.perimeter
            )
    else:
        for n, ring in enumerate(spec.obstacles or ()):
            with located("perimeter"), located(place := f"obstacles[{n}]"):
                if len(ring) < 3:
                    raise InputError(f"needs at least 3 vertices, got {len(ring)}")
                polygon = shapely.Polygon(site._frame.place(points(ring, "vertices")))
            features.append(Feature(place, "obstacle", polygon, {}))
    return resurveyed(
        site, features=features, breach_time=_breach_time(spec), simplify=spec.simplify or 0.0
    )


def _breach_time(spec: PerimeterSpec) -> Any:
    """None if the key is absent. Its value null is a wall."""
    if spec.breach_time is None and "breach_time" in spec.model_fields_set:
        return math.inf
    return spec.breach_time
