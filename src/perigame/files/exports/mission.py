"""A QGroundControl ``.plan``: the sectors as a mission, and the posts as rally points."""

import json
from typing import Any

import numpy as np

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.exports.layout import Layout

# MAVLink's numbers. A rover ignores altitude; for anything that flies, set one before uploading.
_WAYPOINT, _ABOVE_HOME, _ANY_AUTOPILOT, _ROVER = 16, 3, 0, 10
MAX_ITEMS = 65_535  # MAVLink counts a mission's items in 16 bits.


def mission(layout: Layout) -> str:
    """The mission follows each sector in turn, or else the route. The geofence is the route."""

    def latlon(points: Floats) -> list[list[float]]:
        return list(np.fliplr(layout.site.to_lonlat(points)).tolist())

    route, posts = latlon(layout.route), latlon(layout.points)
    stops = latlon(_tour(layout)) if layout.sectors else route
    if max(len(stops), len(posts)) > MAX_ITEMS:
        raise InputError(f"a mission holds at most {MAX_ITEMS:,} points; write GPX or GeoJSON")
    plan = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "perigame",
        "mission": {
            "version": 2,
            "firmwareType": _ANY_AUTOPILOT,
            "vehicleType": _ROVER,
            "plannedHomePosition": [*(posts or route)[0], 0],
            "items": [_waypoint(number, *stop) for number, stop in enumerate(stops, 1)],
        },
        "geoFence": {
            "version": 2,
            "circles": [],
            "polygons": [{"version": 1, "inclusion": True, "polygon": route[:-1]}],
        },
        "rallyPoints": {"version": 2, "points": [[*post, 0] for post in posts]},
    }
    return json.dumps(plan, indent=1) + "\n"


def _tour(layout: Layout) -> Floats:
    """The route from the first sector's start, with a stop at each post and each sector's end.

    It follows the walls between sectors too: a straight line could cross the site.
    """
    ends = [arc for sector in layout.sectors for arc in (sector.start, sector.post, sector.end)]
    steps = np.hypot(*np.diff(layout.route, axis=0).T)
    first, lap = layout.sectors[0].start, layout.site.length
    shares = np.round((np.append(ends, np.cumsum(steps)) - first) / lap, 10) % 1
    return layout.site.perimeter.point(first + lap * np.append(np.unique(shares), 1))


def _waypoint(number: int, lat: float, lon: float) -> dict[str, Any]:
    return {
        "type": "SimpleItem",
        "doJumpId": number,
        "command": _WAYPOINT,
        "frame": _ABOVE_HOME,
        "autoContinue": True,
        "params": [0, 0, 0, None, lat, lon, 0],
    }
