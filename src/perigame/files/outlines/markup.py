"""KML and GPX, cut down to their geometry before GDAL reads them.

GDAL picks a driver by a file's contents, and some drivers follow links. So it never sees the user's
file, only a copy that has the elements listed here and numbers: no links, entities or free text.
"""

import re
import reprlib
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, TreeBuilder, tostring
from xml.parsers import expat

from perigame.errors import InputError
from perigame.files.outlines import osm
from perigame.files.outlines.gdal import read_copy
from perigame.files.outlines.outline import (
    WGS84,
    Outline,
    check_count,
    check_vertices,
    tidy_properties,
)
from perigame.files.text import warn

MAX_NESTING = 100
MAX_ELEMENTS = 1_000_000

_KML = {
    tag.lower(): tag
    for tag in (
        *("MultiGeometry", "Polygon", "outerBoundaryIs", "innerBoundaryIs"),
        *("LinearRing", "LineString", "Point"),
    )
} | {"multitrack": "MultiGeometry", "track": "LineString"}
_NUMBER = r"[-+]?(?:[0-9]{1,30}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,2})?"
_POSITION = re.compile(rf"({_NUMBER}),({_NUMBER})(?:,{_NUMBER})?,?")
_SETTING = re.compile(r"^ *(\w[\w ]{0,30})[:=](.*)", re.MULTILINE)
_LINE = "line number"  # No attribute can have this name.


def read_kml(root: Element) -> list[Outline]:
    """The placemarks."""
    sources: list[Element] = []
    return _read(root, _kml(root, sources), sources, ".kml", None)


def read_gpx(root: Element) -> list[Outline]:
    """The tracks, routes and waypoints."""
    sources: list[Element] = []
    return _read(root, _gpx(root, sources), sources, ".gpx", ["tracks", "routes", "waypoints"])


def _read(
    root: Element, copy: Element, sources: list[Element], suffix: str, layers: list[str] | None
) -> list[Outline]:
    """The features of `copy`, each with the name and the properties of its source in `root`."""
    found = read_copy({suffix: tostring(copy)}, layers) if sources else []
    if len(found) < len(sources):
        warn(f"{len(sources) - len(found)} damaged features were left out.")
    folders = {child: _name(folder) for folder in root.iter("folder") for child in folder}
    outlines = []
    for one in found:
        source = sources[int(one.name)]
        outline = Outline(
            _name(source), one.geometry, WGS84, "stated", layer=folders.get(source, "")
        )
        outlines.append(replace(outline, properties=_properties(source)))
    return outlines


def _name(element: Element) -> str:
    return element.findtext("name") or ""


def _properties(feature: Element) -> dict[str, object]:
    """KML's extended data, GPX's type, and lines such as ``breach_time = 30`` in a description.

    Google Earth and GPS receivers let their users write nothing but a name and a description.
    """
    notes = "\n".join(feature.findtext(tag) or "" for tag in ("description", "desc", "cmt"))
    found = dict(_SETTING.findall(re.sub(r"<[^<>]*>", "\n", notes[:10_000])))
    if kind := feature.findtext("type"):
        found["kind"] = kind
    for data in feature.iterfind("extendeddata//*[@name]"):
        found[data.get("name")] = data.findtext("value") or data.text
    return tidy_properties(found)


def parse_xml(text: str) -> Element:
    """The tree, with tags in lower case and without prefixes, which files often fail to declare.

    Of OpenStreetMap it keeps no text, and only the attributes that are read.
    """
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8", intern=None)
    depth = count = 0
    is_osm = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count, is_osm
        depth, count, tag = depth + 1, count + 1, tag.rpartition(":")[2].lower()
        if count == 1 and tag == "osm":
            is_osm, parser.CharacterDataHandler = True, None
        most = osm.MAX_ELEMENTS if is_osm else MAX_ELEMENTS
        if depth > MAX_NESTING or count > most:
            raise InputError(
                f"line {parser.CurrentLineNumber}: passes the limit of {MAX_NESTING} levels or of "
                f"{most:,} elements"
            )
        kept = {key.lower(): value for key, value in attributes.items()}
        if is_osm:  # The elements share one copy of each key.
            kept = {key: kept[key] for key in osm.ATTRIBUTES.get(tag, ()) if key in kept}
        else:
            kept[_LINE] = str(parser.CurrentLineNumber)
        builder.start(tag, kept)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2].lower())

    def doctype(*_: object) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: a DOCTYPE is not allowed; remove it")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, doctype
    try:
        # A declaration that comes after blank lines is an error, and decoding has made it untrue.
        body = re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)
        parser.Parse(body.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"line {error.lineno}: not valid XML: {cause}") from None
    return builder.close()


def _numbered(parent: Element, tag: str, source: Element, sources: list[Element]) -> Element:
    """A new feature whose name is the index of `source` in `sources`."""
    feature = SubElement(parent, tag)
    SubElement(feature, "name").text = str(len(sources))
    sources.append(source)
    check_count(len(sources))
    return feature


def _kml(root: Element, sources: list[Element]) -> Element:
    """All placemarks in one folder, because GDAL reads the whole file again for each folder."""
    copy = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(copy, "Document")
    lists = ("".join(element.itertext()) for element in root.iter("coordinates"))
    check_vertices(sum(text.count(",") for text in lists) // 2)
    for placemark in root.iter("placemark"):
        if shapes := list(_shapes(placemark)):
            feature = _numbered(document, "Placemark", placemark, sources)
            (SubElement(feature, "MultiGeometry") if shapes[1:] else feature).extend(shapes)
    if next(root.iter("networklink"), None) is not None:
        warn("has network links, which are never followed.")
    return copy


def _shapes(parent: Element) -> Iterator[Element]:
    for element in parent:
        if element.tag not in _KML:
            continue
        shape = Element(_KML[element.tag])
        if element.tag == "track":
            words = [",".join((fix.text or "").split()) for fix in element.findall("coord")]
        else:
            parts = "".join(text for c in element.findall("coordinates") for text in c.itertext())
            words = ",".join(part.strip() for part in parts.split(",")).split()
        pairs = [",".join(_position(word, element)) for word in words if word]
        if shape.tag == "LinearRing" and pairs[:1] != pairs[-1:]:
            pairs.append(pairs[0])
        if shape.tag == "LinearRing" and not parent.tag.endswith("boundaryis"):
            shape.tag = "LineString"  # GDAL loses a bare ring.
        if pairs:
            SubElement(shape, "coordinates").text = " ".join(pairs)
        inner = list(_shapes(element))
        shape.extend(inner)
        if shape.tag == "innerBoundaryIs":  # Some files put all their holes in one.
            for ring in inner:
                (hole := Element(shape.tag)).append(ring)
                yield hole
        elif shape.tag == "Polygon" and shape.find("outerBoundaryIs") is None:
            yield from (ring for ring in inner if ring.tag == "LineString")
        elif len(shape):
            yield shape


def _gpx(root: Element, sources: list[Element]) -> Element:
    copy = Element("gpx", version="1.1", xmlns="http://www.topografix.com/GPX/1/1")

    def degrees(point: Element) -> dict[str, str]:
        lon, lat = (point.get(key, "").strip() for key in ("lon", "lat"))
        if not (re.fullmatch(_NUMBER, lon) and re.fullmatch(_NUMBER, lat)):
            raise _not_a_position(f"{lon},{lat}", point)
        if abs(float(lat)) > 90 or abs(float(lon)) > 360:  # GDAL would wrap or clamp it.
            raise InputError(f"line {point.get(_LINE)}: lat {lat}, lon {lon} is not on the Earth")
        return {"lon": lon, "lat": lat}

    for point in root.findall("wpt"):
        _numbered(copy, "wpt", point, sources).attrib.update(degrees(point))
    for tag in ("rte", "trk"):
        for path in root.findall(tag):
            if len(points := list(path.iter(f"{tag}pt"))) > 1:
                feature = _numbered(copy, tag, path, sources)
                line = SubElement(feature, "trkseg") if tag == "trk" else feature
                line.extend([Element(f"{tag}pt", degrees(point)) for point in points])
    return copy


def _position(word: str, element: Element) -> tuple[str, str]:
    """GDAL would read a damaged number as zero, or stop at it, without a word."""
    if not (match := _POSITION.fullmatch(word)):
        raise _not_a_position(word, element)
    if abs(float(match[2])) > 90 or abs(float(match[1])) > 360:
        raise InputError(
            f"line {element.get(_LINE)}: {word} is not on the Earth; KML puts the longitude first"
        )
    return match[1], match[2]


def _not_a_position(word: str, element: Element) -> InputError:
    return InputError(
        f"line {element.get(_LINE)}: expected a longitude and a latitude, got {reprlib.repr(word)}"
    )
