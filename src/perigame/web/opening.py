"""Files that the user hands to the page: a scenario, or the outline of a site."""

import re
import threading
import warnings
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import shapely

from perigame.errors import InputError
from perigame.files.documents import fold, parse_document
from perigame.files.outlines.load import site_from_bytes
from perigame.files.outlines.site import Site
from perigame.files.scenarios import SUFFIXES, scenario_to_dict
from perigame.files.text import check_size, decode, located, printable
from perigame.scenario import Scenario
from perigame.web import limits
from perigame.web.drafts import checked_scenario

MAX_DRAWN_POINTS = 20_000
_SCENARIO_KEYS = {"perimeter", "defenders", "intruders"}
_LOCK = threading.Lock()  # Catching warnings changes the whole process.


def open_file(data: bytes, name: str, feature: str | None) -> dict[str, Any]:
    """The scenario in a file, or one made for its outline. `name` only labels it."""
    name = PurePosixPath(printable(name).replace("\\", "/")).name[-200:] or "file"
    with _LOCK, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        if _is_scenario(data, name):
            check_size(len(data), limits.MAX_REQUEST_BYTES, name)
            document = parse_document(decode(data, name), name)
            with located(name):
                scenario, site = checked_scenario(document), None
        else:
            site = site_from_bytes(data, name, feature)
            scenario = _teams_for(site, site.name or PurePosixPath(name).stem)
            with located(name):
                limits.check_size(scenario)
    notes = dict.fromkeys(str(one.message) for one in caught if one.category is UserWarning)
    return {"scenario": scenario_to_dict(scenario), "site": describe(site), "notes": list(notes)}


def describe(site: Site | None) -> dict[str, Any] | None:
    """A site's own outline, to draw inside its hull, and its measures."""
    if site is None:
        return None
    lines, room = [], MAX_DRAWN_POINTS
    for ring in sorted(site.outline, key=len, reverse=True):
        line = shapely.get_coordinates(
            shapely.simplify(shapely.LineString(ring), site.length / 1e4)
        )
        if (room := room - len(line)) < 0:
            break
        lines.append(line.ravel().tolist())
    return {"lines": lines, "length": site.length, "unit": site.unit, "ratio": site.hull_area_ratio}


def _is_scenario(data: bytes, name: str) -> bool:
    """JSON may hold either, so its keys decide. Both readers word broken JSON alike."""
    suffix = PurePosixPath(name).suffix.lower()
    if suffix in SUFFIXES and suffix != ".json":
        return True
    if len(data) > limits.MAX_REQUEST_BYTES:
        return suffix == ".json" and bool(re.search(rb'"intruders"\s*:\s*\[', data))
    try:
        document = parse_document(decode(data, name), name) if suffix in (".json", ".txt") else None
    except InputError:
        return False
    return isinstance(document, dict) and bool(_SCENARIO_KEYS & set(map(fold, document)))


def _teams_for(site: Site, name: str) -> Scenario:
    """A game to start from: six defenders evenly spaced, and three intruders between them."""
    perimeter, length = site.perimeter, site.length
    bearings = np.array([0.09, 0.4, 0.72]) * length
    intruders = perimeter.point(bearings) + perimeter.normal(bearings) * 0.07 * length
    return Scenario(perimeter, np.arange(6) * length / 6, intruders, 1.0, 0.8, name)
