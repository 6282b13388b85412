"""Well-known text: one geometry or several, each perhaps after the name of its CRS."""

import re

import numpy as np
import shapely

from perigame.errors import InputError
from perigame.files.cells import WKT
from perigame.files.nesting import MAX_DEPTH, TOO_DEEP
from perigame.files.outlines.crs import LONLAT, is_north_first, resolve
from perigame.files.outlines.outline import WGS84, Outline, check_count, check_vertices
from perigame.files.text import located, plain_spaces


def read_wkt(text: str) -> list[Outline]:
    """Each geometry starts a line, and may run over many."""
    text = re.sub(r"^#.*", "", plain_spaces(text), flags=re.MULTILINE)
    check_vertices(text.count(","))
    starts, depth, seen = [], 0, 0
    for match in WKT.finditer(text):
        depth += text.count("(", seen, match.start()) - text.count(")", seen, match.start())
        seen = match.start()
        if depth <= 0:
            starts.append(seen)
            check_count(len(starts))
    if not starts or "((" in text[: starts[0]]:
        raise InputError("line 1: not valid WKT")
    outlines, line = [], 1 + text.count("\n", 0, starts[0])
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        with located(f"line {line}"):
            outlines.append(parse_wkt(text[start:end], ""))
        line += text.count("\n", start, end)
    return outlines


def parse_wkt(text: str, name: str) -> Outline:
    """One geometry."""
    check_vertices(text.count(","))
    match = WKT.match(text := plain_spaces(text).strip().rstrip(";"))
    if not match or re.search("CURVE|CIRCULAR|SURFACE", text, re.IGNORECASE):
        raise InputError("expected the WKT of a polygon or a line, with straight edges")
    codes = np.frombuffer(re.sub(r"[^()]+", "", text).encode(), np.uint8)
    if np.cumsum(np.where(codes == ord("("), 1, -1)).max(initial=0) > MAX_DEPTH:
        raise InputError(TOO_DEEP)  # GEOS would overflow its stack.
    try:
        with np.errstate(all="ignore"):
            body = text[match.start("shape") :]
            geometry = shapely.from_wkt(body, on_invalid="fix") or shapely.from_wkt(body)
    except (shapely.errors.ShapelyError, UnicodeError) as error:
        raise InputError(f"not valid WKT: {str(error).split(': ', 1)[-1].strip()[:200]}") from None
    if address := match["address"]:  # GeoSPARQL follows the CRS's own order of axes.
        if is_north_first(address):
            geometry = shapely.transform(geometry, np.fliplr)
        return Outline(name, geometry, WGS84 if resolve(address) == LONLAT else address, "stated")
    return Outline(name, geometry, f"EPSG:{match['srid']}" if int(match["srid"] or 0) else None)
