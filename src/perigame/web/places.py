"""The sites that the page has opened. A request names one by its key, to place a plan on Earth."""

import secrets
import threading
from dataclasses import replace
from typing import NamedTuple

from perigame.errors import InputError
from perigame.files.outlines.frame import Frame
from perigame.files.outlines.site import Site, bare_site
from perigame.files.setting import Setting, setting_for
from perigame.geometry.perimeter import Perimeter
from perigame.web.limits import MAX_PLACES


class Place(NamedTuple):
    """What is kept of a site: all but its perimeter, which the user may have edited."""

    setting: Setting
    crs: str | None
    frame: Frame

    def with_perimeter(self, perimeter: Perimeter) -> Site:
        """The site again."""
        known = self.setting._asdict()
        return replace(bare_site(perimeter), **known, crs=self.crs, _frame=self.frame)


_places: dict[str, Place] = {}  # The one that was last used comes last.
_lock = threading.Lock()


def remember(site: Site) -> str:
    """A new key for `site`."""
    key, place = secrets.token_hex(8), Place(setting_for(site), site.crs, site._frame)
    with _lock:
        _places[key] = place
        if len(_places) > MAX_PLACES:
            del _places[next(iter(_places))]
    return key


def recall(key: str) -> Place:
    """The place that has this `key`."""
    with _lock:
        if key not in _places:
            raise InputError("site: the server no longer has this outline; open its file again")
        place = _places[key] = _places.pop(key)
    return place
