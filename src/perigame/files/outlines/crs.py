"""Coordinate reference systems, resolved from PROJ's own database and from nothing else."""

import re
import reprlib
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.outlines.outline import WGS84

if TYPE_CHECKING:
    from pyproj import Transformer

MAX_DEFINITION = 20_000
_NAMES_A_FILE = re.compile(
    r"(grids|file|model)\s*=(?!@null(?![^\s\"]))|init\s*=(?!epsg:\d+(?![^\s\"]))"
    r"|PARAMETERFILE|PROJ4_GRIDS|\{",
    re.IGNORECASE,
)
_CODE = re.compile(r"[\w:.,+ -]{1,80}|https?://www\.opengis\.net/def/crs/[\w/.]+")
_LOCK = threading.Lock()  # pyproj's network switch is also the default of every new thread.


class System(NamedTuple):
    """What we need to know of a CRS."""

    definition: str
    label: str  # Its code if it has one, or else its name.
    kind: Literal["geographic", "projected", "local"]
    metres: float = 1.0  # The length of its unit, unless it is geographic.


LONLAT = System(WGS84, WGS84, "geographic")


def check_definition(text: str) -> None:
    """Refuse a definition that would make PROJ open a file."""
    if len(text) > MAX_DEFINITION or _NAMES_A_FILE.search(text):
        raise InputError(
            f"the CRS {reprlib.repr(text)} refers to other files, or is not a code, WKT or a PROJ "
            "string; use its EPSG code"
        )


@lru_cache(maxsize=32)
def resolve(text: str) -> System | None:
    """The system that `text` names; None for a placeholder that says that there is none."""
    text = f"EPSG:{text}" if text.isdecimal() else text
    if re.fullmatch(r"(urn:ogc:def:crs:)?(EPSG:+4326|OGC:(1\.3)?:?CRS84)", text, re.IGNORECASE):
        return LONLAT
    import pyproj

    check_definition(text)
    try:
        # PROJ would match a bare word to any system with a similar name.
        if not re.search(r"\[|proj=|init=", text) and not (":" in text and _CODE.fullmatch(text)):
            raise ValueError(text)
        crs = pyproj.CRS.from_user_input(text)
        flat = crs.sub_crs_list[0] if crs.is_compound else crs
        if flat.name.lower().startswith("undefined"):
            return None
        code = flat.to_json_dict().get("id")  # to_authority searches for over a second.
        label = f"{code['authority']}:{code['code']}" if code else flat.name
        if flat.is_geographic:
            return (
                LONLAT
                if flat.equals(WGS84, ignore_axis_order=True)
                else System(text, label, "geographic")
            )
        metres = flat.axis_info[0].unit_conversion_factor
        if (flat.is_projected or flat.is_engineering) and 1e-9 < metres < 1e9:
            return System(text, label, "projected" if flat.is_projected else "local", metres)
    except (pyproj.exceptions.ProjError, ValueError, IndexError):
        raise InputError(
            f"the CRS {reprlib.repr(text)} is not known; give its code, as in --crs EPSG:32632"
        ) from None
    raise InputError(f"the CRS {label} is not one of a map; give another with --crs")


def is_north_first(text: str) -> bool:
    """Whether the authority of a CRS puts its northward axis first, as that of EPSG:4326 does."""
    if resolve(text) is None:
        return False
    import pyproj

    return pyproj.CRS.from_user_input(text).axis_info[0].direction in ("north", "south")


def is_ballpark(system: System, point: Floats) -> bool:
    """Whether PROJ knows no shift to WGS 84 at `point`, for a datum that is likely to need one."""
    if system == LONLAT:
        return False
    import pyproj

    # A nameless datum on the ellipsoid of satellites is all but certainly within metres of theirs.
    ellipsoid = pyproj.CRS.from_user_input(system.definition).ellipsoid
    if ellipsoid is None or ellipsoid.semi_major_metre == 6_378_137:
        return False
    with _LOCK, _offline():
        used = _transformer(system.definition)
        used.transform(*point.tolist())
        with suppress(pyproj.exceptions.ProjError):  # There was only one to choose from.
            used = used.get_last_used_operation()
    return "ballpark" in used.description.lower()


def convert(system: System, points: Floats, *, to_lonlat: bool) -> Floats:
    """Points ``(n, 2)`` of `system` as WGS 84 longitudes and latitudes, or the reverse."""
    if system == LONLAT:
        return points
    import pyproj

    xs, ys = points.T.tolist()
    try:
        with _LOCK, _offline():
            x, y = _transformer(system.definition).transform(
                xs, ys, direction="FORWARD" if to_lonlat else "INVERSE"
            )
    except pyproj.exceptions.ProjError:
        raise InputError(f"the CRS {system.label} cannot be placed on the Earth") from None
    converted = np.column_stack([x, y])
    if (lost := ~np.isfinite(converted).all(axis=1)).any():
        raise InputError(
            f"the point {points[lost][0].tolist()} lies outside the CRS {system.label}; "
            "check --crs and --axes"
        )
    return converted


@lru_cache(maxsize=32)
def _transformer(definition: str) -> "Transformer":
    import pyproj

    return pyproj.Transformer.from_crs(definition, WGS84, always_xy=True)


@contextmanager
def _offline() -> Iterator[None]:
    """With PROJ_NETWORK set, PROJ would download datum grids."""
    from pyproj import network

    enabled = network.is_network_enabled()  # type: ignore[attr-defined]
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        network.set_network_enabled(enabled)  # type: ignore[attr-defined]
