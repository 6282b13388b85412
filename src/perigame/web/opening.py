"""Files that the user hands to the page: a scenario, or the outline of a site."""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from perigame.errors import InputError
from perigame.files.documents import fold, parse_document
from perigame.files.outlines.load import site_from_bytes
from perigame.files.outlines.site import Site, resurveyed
from perigame.files.perimeters import perimeter_to_dict
from perigame.files.scenarios import SUFFIXES, scenario_to_dict
from perigame.files.setting import setting_for
from perigame.files.text import check_size, decode, located, printable
from perigame.geometry.fence.fence import Fence
from perigame.scenario import Scenario
from perigame.web import limits
from perigame.web.drafts import checked_scenario
from perigame.web.places import remember

TOLERANCES = (1e-4, 4e-4, 2e-3)  # By which a large fence is simplified, in lengths of its hull.
_SCENARIO_KEYS = {"perimeter", "defenders", "intruders"}
_LOCK = threading.Lock()  # Catching warnings changes the whole process.


def open_file(data: bytes, name: str, feature: str | None) -> dict[str, Any]:
    """The scenario in a file, or one made for its outline. `name` only labels it."""
    name = PurePosixPath(printable(name).replace("\\", "/")).name[-200:] or "file"
    with _noting() as notes:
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
    return {"scenario": scenario_to_dict(scenario), "site": describe(site), "notes": notes}


@contextmanager
def _noting() -> Iterator[list[str]]:
    """A list that gets the warnings given meanwhile, each once."""
    notes: list[str] = []
    with _LOCK, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield notes
    notes += dict.fromkeys(str(one.message) for one in caught if one.category is UserWarning)


def describe(site: Site | None) -> dict[str, Any] | None:
    """A site's own outline, to draw inside its hull, its measures, and its real fence."""
    if site is None:
        return None
    lines = [line.ravel().tolist() for line in setting_for(site).outline]
    measures = {"length": site.length, "unit": site.unit, "ratio": site.hull_area_ratio}
    return {"lines": lines, **measures, "fence": _offer(site), "key": remember(site)}


def _offer(site: Site) -> dict[str, Any]:
    """The real fence as a scenario's `perimeter`, with `notes` on it; or else the `refusal`."""
    try:
        with _noting() as notes:
            fence, tolerance = _fence_within_limits(site)
    except InputError as error:
        return {"refusal": printable(str(error))}
    if tolerance:
        unit = "" if site.unit == "plain" else f" {site.unit}"
        notes.append(f"To fit the explorer, the fence was simplified by {tolerance:.2g}{unit}.")
    return {"perimeter": perimeter_to_dict(fence), "length": fence.length, "notes": notes}


def _fence_within_limits(site: Site) -> tuple[Fence, float]:
    """The site's fence, simplified no more than it must be, and the tolerance of that."""
    tolerances = [share * site.length for share in TOLERANCES]
    for tolerance in [0.0, *tolerances]:
        try:
            fence = (resurveyed(site, simplify=tolerance) if tolerance else site).fence
            limits.check_fence(fence)
            break
        except InputError:
            if tolerance == tolerances[-1]:
                raise
    return fence, tolerance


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
