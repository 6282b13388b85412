"""CSV: a row for each post, and for each vertex of the route and of the sectors."""

import csv
import io

import numpy as np

from perigame._checks import Floats
from perigame.files.exports.layout import Layout
from perigame.files.text import inert


def table(layout: Layout) -> str:
    """The first six columns never move. Those that only some plans have come after them."""
    site, stream = layout.site, io.StringIO()
    frame, name = site._frame, inert(site.name)
    projected = site.crs is not None and not frame.in_degrees
    axes = ("longitude", "latitude") if frame.in_degrees else ("x", "y")
    more = ["latitude", "longitude"] * projected + ["defenders"] * bool(layout.sectors)
    writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(("name", "number", *axes, "arc_length", "place", *more))

    def write(kind: str, points: Floats, number: int | None = None) -> None:
        degrees = np.fliplr(site.to_lonlat(points)).tolist() if projected else [()] * len(points)
        for n, point in enumerate(frame.to_file(points).tolist()):
            arc, crew = (float(layout.posts[n]), layout.crews[n]) if kind == "post" else ("", "")
            row = [kind, n if number is None else number, *point, arc, name, *degrees[n]]
            writer.writerow(row + [crew] * bool(layout.sectors))

    write("post", layout.points)
    write("route", layout.route)
    for number, line in enumerate(layout.sector_lines):
        write("sector", line, number)
    # Without the mark, Excel takes UTF-8 for a legacy code page.
    return ("" if name.isascii() else "\ufeff") + stream.getvalue()
