"""OpenStreetMap: its XML, Overpass's JSON, and Osmosis's polygons.

GDAL reads only the first, and leaves out a way that has no tags.
"""

import re
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from perigame.errors import InputError
from perigame.files.cells import numbers
from perigame.files.outlines.areas import with_holes
from perigame.files.outlines.geojson import items, members, positions
from perigame.files.outlines.outline import (
    WGS84,
    Outline,
    check_count,
    check_vertices,
    tidy_properties,
)
from perigame.files.text import warn

# Each point is an element with attributes, so these take far more memory than those of KML.
MAX_ELEMENTS = 250_000
# Those that are read, by the tag. Authors, dates and versions would double the memory.
ATTRIBUTES = {
    "node": ("id", "action", "visible", "lat", "lon"),
    "way": ("id", "action", "visible"),
    "relation": ("id", "action", "visible"),
    "member": ("type", "ref", "role"),
    "nd": ("ref", "lat", "lon"),
    "tag": ("k", "v"),
}

# A list of elements that comes before any key of GeoJSON's or Esri's.
_OVERPASS = re.compile(r'(?:(?!"type"|"features").){0,2000}?"elements"\s*:\s*\[', re.DOTALL | re.I)
_END = re.compile(r"^[^\S\n]*END[^\S\n]*$", re.MULTILINE | re.IGNORECASE)


def read_osm(root: Element) -> list[Outline]:
    """XML, as the elements that Overpass would give for it."""

    def plain(element: Element) -> dict[str, Any]:
        found: dict[str, Any] = element.attrib  # Not a copy: there may be very many nodes.
        if element.tag != "member":
            found["type"] = element.tag
        if len(element):
            stops = element.findall("nd")
            found["tags"] = {tag.get("k", ""): tag.get("v") for tag in element.findall("tag")}
            found["nodes"] = [stop.get("ref") for stop in stops]
            found["geometry"] = [stop.attrib for stop in stops if "lat" in stop.attrib]
            found["members"] = [plain(member) for member in element.findall("member")]
        return found

    # An editor keeps what was deleted until it is uploaded.
    kept = [one for one in root if one.get("action") != "delete" and one.get("visible") != "false"]
    return read_overpass({"elements": [plain(element) for element in kept]})


def check_overpass(text: str) -> None:
    """Refuse JSON that starts as Overpass's does and has too many elements, before it is parsed."""
    if _OVERPASS.match(text) and text.count("{") > MAX_ELEMENTS:
        raise InputError(f"passes the limit of {MAX_ELEMENTS:,} elements")


def read_overpass(root: dict[str, Any]) -> list[Outline]:
    """Each area that a relation makes, each way that is not just part of one, and the markers."""
    atlas = _Atlas(items(root["elements"], "elements"))
    check_count(len(atlas.ways) + len(atlas.relations))
    shapes = {("relation", key): atlas.area(key) for key in atlas.relations if atlas.is_area(key)}
    for key, way in atlas.ways.items():
        if key not in atlas.in_areas or "name" in members(way.get("tags", {}), f"way {key}"):
            shapes["way", key] = atlas.line(way, f"way {key}")
    if missing := [" ".join(name) for name, shape in shapes.items() if shape is None]:
        cause = f"{missing[0]} lacks some of its points"
        if len(missing) == len(shapes):
            raise InputError(f"{cause}; download it whole, as with Overpass's 'out geom'")
        others = f", as were {len(missing) - 1:,} more" * (len(missing) > 1)
        warn(f"{cause}, so it was left out{others}.")
    for key, node in atlas.nodes.items():
        if node.get("tags") or not atlas.ways:
            shapes["node", key] = shapely.Point(_position(node, f"node {key}"))
            check_count(len(shapes))
    outlines = []
    for (kind, key), shape in shapes.items():
        if shape is not None:
            tags = tidy_properties(members(atlas.elements[kind][key].get("tags", {}), kind))
            name = str(tags.get("name", f"{kind} {key}"))
            outlines.append(Outline(name, shape, WGS84, "stated", properties=tags))
    return outlines


class _Atlas:
    """The elements by their ids, and a count of the vertices that have been looked up."""

    def __init__(self, listed: list[Any]) -> None:
        self.elements: dict[str, dict[str, Any]] = {"node": {}, "way": {}, "relation": {}}
        for n, one in enumerate(listed):
            known = isinstance(one, dict) and "type" in one  # Or else its keys are in capitals.
            element = one if known else members(one, f"elements[{n}]")
            if (kind := str(element.get("type"))) in self.elements:
                # Overpass may list an element twice, the second time without its tags.
                self.elements[kind].setdefault(str(element.get("id", n))[:30], element)
        self.nodes, self.ways, self.relations = self.elements.values()
        self.in_areas: set[str] = set()
        self.used = 0

    def is_area(self, key: str) -> bool:
        tags = members(self.relations[key].get("tags", {}), f"relation {key}")
        return tags.get("type", "multipolygon") in ("multipolygon", "boundary")

    def line(self, way: dict[str, Any], place: str) -> shapely.LineString | None:
        """None if the file lacks part of it."""
        stops = items(way.get("geometry", []), place)
        stops = stops or [self.nodes.get(str(key)) for key in items(way.get("nodes", []), place)]
        self.used += len(stops)
        check_vertices(self.used)
        if len(stops) < 2 or None in stops:
            return None
        return shapely.LineString([_position(members(stop, place), place) for stop in stops])

    def area(self, key: str) -> shapely.Geometry | None:
        place = f"relation {key}"
        outer: list[Any] = []
        inner: list[Any] = []
        for one in items(self.relations[key].get("members", []), place):
            member = members(one, place)
            if member.get("type") == "way" and member.get("role") in ("outer", "inner", "", None):
                self.in_areas.add(ref := str(member.get("ref")))
                way = member if member.get("geometry") else self.ways.get(ref, {})
                (inner if member.get("role") == "inner" else outer).append(self.line(way, place))
        return with_holes(outer, inner) if outer and None not in outer + inner else None


def _position(node: dict[str, Any], place: str) -> Any:
    pair = [node.get("lon"), node.get("lat")]
    try:
        return positions([float(x) if isinstance(x, str) else x for x in pair], 0, place)
    except ValueError:
        raise InputError(
            f"{place}: lat {pair[1]!r:.30}, lon {pair[0]!r:.30} is no position"
        ) from None


def is_osmosis(text: str) -> bool:
    """Whether `text` has the line that ends each ring of an Osmosis polygon."""
    return bool(_END.search(text))


def read_osmosis(text: str) -> list[Outline]:
    """A name, and then rings: a label, which starts with ``!`` for a hole, points, and ``END``."""
    check_vertices(text.count("\n"))
    first = text[: len(text) - len(text.lstrip())].count("\n") + 1
    name, *others = text.lstrip().split("\n")
    rings: dict[bool, list[Any]] = {False: [], True: []}
    label = None  # That of the ring that is being read,
    rows: dict[int, list[str]] = {}  # and its points by their lines.
    for number, line in enumerate(others, first + 1):
        if not (words := line.split()):
            continue
        if not _END.match(line):
            if label is None:
                label = words[0]
            elif len(words) == 2:
                rows[number] = words
            else:
                raise InputError(f"line {number}: expected a longitude and a latitude")
        elif label is not None:
            if len(rows) < 3:
                raise InputError(f"line {number}: a ring needs at least 3 points, got {len(rows)}")
            columns = np.array(list(rows.values()), object).T.tolist()
            ring = shapely.LinearRing(numbers(columns, list(rows), " ", degrees=True))
            rings[label.startswith("!")].append(ring)
            label, rows = None, {}
    if label is not None:
        raise InputError("is cut short: its last ring has no END")
    return [Outline(name, with_holes(rings[False], rings[True]), WGS84, "stated")]
