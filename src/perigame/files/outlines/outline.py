"""One outline as a reader finds it, and the choice among a file's outlines."""

import re
import reprlib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import shapely

from perigame._checks import Floats
from perigame.errors import InputError, suggest
from perigame.files.coordinates import Order
from perigame.files.documents import fold
from perigame.files.text import printable, warn

WGS84 = "EPSG:4326"
MAX_OUTLINES = 100_000
MAX_POINTS = 1_000_000
MAX_CELLS = 10_000_000
LISTED = 100

_NAME_KEYS = ("name", "title", "label")
_MARK = re.compile(r"(obstacle|gate|wall)s?(?:[\s_#-]*\d+|\s*:.*)?", re.IGNORECASE)
_CUT_SHORT = {"breach_tim": "breach_time"}  # A Shapefile's names have ten letters.


@dataclass(frozen=True)
class Outline:
    """A geometry in the file's own coordinates."""

    name: str
    geometry: shapely.Geometry
    crs: str | None = None
    order: Order = "customary"  # How we know that the first coordinate is the eastward one.
    unit: str | None = None
    radius: float | None = None  # In metres, if this is a circle round a point.
    properties: Mapping[str, object] = field(default_factory=dict)  # See `tidy_properties`.
    layer: str = ""  # Its layer, folder or sheet.

    @property
    def title(self) -> str:
        """Its name, fit to be printed."""
        return printable(self.name).strip()[:200]

    @property
    def kind(self) -> str | None:
        """``obstacle``, ``gate`` or ``wall``, if its ``kind``, its name or its layer says so."""
        return kind_in(self.properties.get("kind")) or kind_in(self.name) or kind_in(self.layer)

    @property
    def is_marked(self) -> bool:
        """Whether it belongs to another outline's fence, and is no site of its own."""
        is_open = isinstance(self.geometry, shapely.LineString) and not self.geometry.is_closed
        return self.kind is not None or (is_open and "breach_time" in self.properties)


class ChoiceError(InputError):
    """The file has several outlines, and none was chosen. `names` lists them all."""

    names: Sequence[str] = ()


def kind_in(words: object) -> str | None:
    """The kind that words such as ``Walls``, ``gate 2`` and ``Obstacle: barn`` stand for."""
    mark = _MARK.fullmatch(words.strip()[:200]) if isinstance(words, str) else None
    return mark[1].lower() if mark else None


def tidy_properties(properties: Mapping[str, object]) -> dict[str, object]:
    """The numbers and texts that are not empty, under keys such as ``breach_time``."""
    return {
        _tidy_key(key): value
        for key, value in properties.items()
        if isinstance(value, str | int | float) and value == value and _has_text(str(value))
    }


def _has_text(text: str) -> bool:
    return bool(text) and not text.isspace()  # Stripping would copy it, and it may be huge.


@lru_cache(maxsize=1024)
def _tidy_key(key: str) -> str:
    """Cached, so that the rows of a table share one copy of each key."""
    return _CUT_SHORT.get(fold(key), fold(key))


def name_in(properties: Mapping[str, object]) -> str:
    """A feature's ``name``, else a property such as ``UNIT_NAME``, else its ``id``."""
    texts = {
        key: str(int(value) if isinstance(value, float) and value.is_integer() else value)
        for key, value in tidy_properties(properties).items()
    }
    keys = [*_NAME_KEYS, *(key for key in texts if "name" in key), "id"]
    return next((texts[key] for key in keys if key in texts), "")


def check_count(count: int) -> None:
    """Refuse a file with too many features."""
    if count > MAX_OUTLINES:
        raise InputError(f"has more than the limit of {MAX_OUTLINES:,} features")


def check_vertices(count: int) -> None:
    """Refuse a file with too many vertices. Readers call this before they build them."""
    if count > MAX_POINTS:
        raise InputError(f"has more than the limit of {MAX_POINTS:,} vertices")


def check_cells(features: int, properties: int, limit: int = MAX_CELLS) -> None:
    """Refuse a file whose features have too many properties between them."""
    if features * properties > limit:
        raise InputError(f"has more than the limit of {limit:,} values of properties")


def has_return_point(points: Floats) -> bool:
    """Whether a list is ArduPilot's, in which a closed ring follows the point to fly back to."""
    found = bool(
        len(points) > 4
        and (points[1] == points[-1]).all()
        and not (points[0] == points[1:]).all(axis=1).any()
        and (np.abs(points) <= 180).all()
        and np.ptp(points, axis=0).max() < 1  # Degrees, and not a drawing's lengths.
    )
    if found:
        warn("the ring closes on its second point, so the first was left out as a return point.")
    return found


def choose(found: Sequence[Outline], feature: str | int | None) -> Outline:
    """The outline that has the name or the number `feature`, or else the only unmarked one."""
    outlines = _candidates(found)
    names = [outline.title for outline in outlines]
    if feature is None:
        sites = [outline for outline in outlines if not outline.is_marked] or outlines
        if len(sites) == 1:
            return sites[0]
        raise _choice(f"has {len(names):,} outlines", names, range(len(names)))
    wanted = str(feature).strip()
    named = [n for n, name in enumerate(names) if name == wanted]
    named = named or [n for n, name in enumerate(names) if _folded(name) == _folded(wanted)]
    digits = wanted.removeprefix("#")
    number = int(digits) if digits.isdecimal() and len(digits) < 10 else 0
    if 1 <= number <= len(names) and (not named or wanted.startswith("#")):
        return outlines[number - 1]
    if len(named) > 1:
        raise _choice(f"has {len(named)} outlines named {wanted!r}", names, named)
    if not named:
        hint = suggest(wanted[:200], [name.lower() for name in names[: 10 * LISTED]])
        likely = f" ({hint})" if hint.endswith("?") else ""
        raise _choice(f"has no outline {reprlib.repr(wanted)}{likely}", names, range(len(names)))
    if 1 <= number <= len(names) and named != [number - 1]:
        warn(f"took the outline named {wanted}; for outline number {number}, write '#{number}'.")
    return outlines[named[0]]


def _candidates(found: Sequence[Outline]) -> list[Outline]:
    """Markers are ignored, unless they are all that there is: then they mark the corners."""
    check_count(len(found))
    found = [one for one in found if not shapely.is_empty(one.geometry)]
    if outlines := [one for one in found if one.radius or shapely.get_dimensions(one.geometry)]:
        return outlines
    points = shapely.get_coordinates([one.geometry for one in found])
    if len(points) < 3 or len({one.crs for one in found}) > 1:
        raise InputError("has no outline: no polygon, line or track, and no three points")
    name = found[0].name if len(found) == 1 else ""
    return [replace(found[0], name=name, geometry=shapely.MultiPoint(points))]


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _choice(cause: str, names: list[str], shown: Sequence[int]) -> ChoiceError:
    rows = [f"  {n + 1:>3}  {names[n] or '(no name)'}" for n in shown[:LISTED]]
    rows += [f"  ... and {len(shown) - LISTED:,} more"] * (len(shown) > LISTED)
    advice = "choose one by name or number with --feature (feature in Python or a scenario file):"
    error = ChoiceError("\n".join([f"{cause}; {advice}", *rows]))
    error.names = names
    return error
