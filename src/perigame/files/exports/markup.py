"""KML, for Google Earth, and GPX, for handheld receivers. Both are always in WGS 84."""

from typing import Any
from xml.sax.saxutils import escape

from perigame._checks import Floats
from perigame.files.exports.layout import Layout
from perigame.files.text import printable

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
# Opacity, blue, green, red. Neighbouring sectors differ.
_ROUTE_COLOR, _SECTOR_COLORS = "ff00ffff", ("ffe9b456", "ff739e00")


def kml(layout: Layout) -> str:
    """A placemark for the route, then for each post, and then for each sector."""

    def coordinates(lonlat: Floats) -> str:
        pairs = " ".join(f"{lon:.10f},{lat:.10f}" for lon, lat in lonlat)
        return f"<coordinates>{pairs}</coordinates>"

    def line(about: dict[str, Any], points: Floats, color: str, width: int) -> str:
        style = (
            f"<Style><LineStyle><color>{color}</color><width>{width}</width></LineStyle></Style>"
        )
        path = coordinates(layout.site.to_lonlat(points))
        return placemark(about, f"<LineString><tessellate>1</tessellate>{path}</LineString>", style)

    def placemark(about: dict[str, Any], shape: str, style: str = "") -> str:
        data = "".join(
            f'<Data name="{key}"><value>{value}</value></Data>'
            for key, value in about.items()
            if layout.sectors and key != "name" and value is not None
        )
        data = data and f"<ExtendedData>{data}</ExtendedData>"
        return f"<Placemark>{_name(about['name'])}{style}{data}{shape}</Placemark>\n"

    marks = [line({"name": layout.name, "kind": "route"}, layout.route, _ROUTE_COLOR, 3)]
    marks += [
        placemark(layout.about_post(n), f"<Point>{coordinates(post[None])}</Point>")
        for n, post in enumerate(layout.site.to_lonlat(layout.points))
    ]
    marks += [
        line(layout.about_sector(n), points, _SECTOR_COLORS[n % 2], 6)
        for n, points in enumerate(layout.sector_lines)
    ]
    return (
        f'{_DECLARATION}<kml xmlns="http://www.opengis.net/kml/2.2">\n'
        f"<Document><name>Patrol plan</name>\n{''.join(marks)}</Document>\n</kml>\n"
    )


def gpx(layout: Layout) -> str:
    """A waypoint for each post, and a track for the route and for each sector."""

    def place(lon: float, lat: float) -> str:
        # GPX allows a longitude of -180, but not of 180.
        return f'lat="{lat:.9f}" lon="{(round(lon, 9) + 180) % 360 - 180:.9f}"'

    def track(name: str, kind: str, points: Floats) -> str:
        stops = "".join(f"<trkpt {place(*one)}/>" for one in layout.site.to_lonlat(points))
        return f"<trk>{_name(name)}<type>{kind}</type><trkseg>{stops}</trkseg></trk>\n"

    parts = [
        f"<wpt {place(*post)}>{_name(f'Post {n}')}<desc>Defenders: {layout.crews[n]}</desc>"
        "<type>post</type></wpt>\n"
        for n, post in enumerate(layout.site.to_lonlat(layout.points))
    ]
    parts.append(track(layout.name, "route", layout.route))
    parts += [track(f"Sector {n}", "sector", one) for n, one in enumerate(layout.sector_lines)]
    return (
        f'{_DECLARATION}<gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1" '
        f'creator="perigame">\n{"".join(parts)}</gpx>\n'
    )


def _name(text: str) -> str:
    return f"<name>{escape(printable(text))}</name>"
