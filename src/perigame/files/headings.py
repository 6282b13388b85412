"""What the headings of a table's columns mean."""

import re

_HEADINGS = {
    "lon": "lon long lng longitude",
    "lat": "lat latitude",
    "east": "easting east e eastings",
    "north": "northing north n northings",
    "x": "x",
    "y": "y",
    "wkt": "wkt geometry geom",
    "name": "name label site outline feature title",
    "id": "id fid",
    "kind": "kind",
    "zone": "zone",
    "arc_length": "s arc arclength",
    "speed": "speed intruderspeed",
    "start_time": "starttime starttimes",
}
_ROLES = {word: role for role, words in _HEADINGS.items() for word in words.split()}
_FILLER = {"coord", "coordinate", "deg", "degrees", "dd", "decimal", "gps", "point", "pos", "utm"}
_UNITS = {"m": "m", "metres": "m", "meters": "m", "km": "km", "ft": "ft", "feet": "ft"}

# The words that may stand beside "lat" or "lon".
_DEGREES = {"d", "dd", "ddd", "deg", "degs", "degree", "degrees", "°", "º"}
_MINUTES = {"m", "mm", "min", "mins", "minute", "minutes", "'", "\u2032"}
_SECONDS = {"s", "ss", "sec", "secs", "second", "seconds", '"', "\u2033"}
_SIDES = {"ns", "ew", "hem", "hemi", "hemisphere"}
_POINTERS = {"h", "dir", "direction", "ref", "indicator", "cardinal"}
_COMPASS = {
    word: word[0] for name in ("north", "south", "east", "west") for word in (name, name[0])
}
_ASIDES = _FILLER | {"dec", "dms", "ddm", "dm", "wgs", "wgs84", "in"}
_TAILS = _DEGREES | _MINUTES | _SECONDS | _SIDES | _POINTERS | _ASIDES | _COMPASS.keys()
_AXIS = re.compile(r"(?:gps)?(latitude|longitude|lat|long|lon|lng)(.*)")


def roles_in(header: list[str]) -> dict[str, list[int]]:
    """The columns that have each role.

    Besides the roles of `_HEADINGS` there are ``lat_min``, ``lat_sec`` and ``lat_side``, which
    holds N or S, and the same for ``lon``.
    """
    roles: dict[str, list[int]] = {}
    before = ""
    for index, heading in enumerate(header):
        role = _angle_role(heading, before) or _plain_role(heading)
        if role:
            roles.setdefault(role, []).append(index)
        before = role or ""
    for axis in ("lat", "lon"):
        if f"{axis}_min" not in roles and axis not in roles and f"{axis}_sec" in roles:
            roles[axis] = roles.pop(f"{axis}_sec")  # Its S was for south.
        elif f"{axis}_min" in roles and axis not in roles:
            roles[axis] = roles.pop(f"{axis}_min")  # As in "lat (decimal minutes)".
    return roles


def unit_in(heading: str) -> str | None:
    """The unit of length that a heading such as ``x (ft)`` states."""
    return _UNITS.get(_words(heading)[-1])


def hemisphere_in(heading: str) -> str:
    """``n``, ``s``, ``e`` or ``w`` if a heading such as ``Latitude (S)`` states one, or nothing."""
    words = set(_angle_words(heading)[1])
    if words & _MINUTES:  # As in "lat (d m s)".
        words.discard("s")
    letters = {_COMPASS[word] for word in words & _COMPASS.keys()}
    return letters.pop() if len(letters) == 1 else ""


def names_a_side(heading: str) -> bool:
    """Whether a heading such as ``N/S`` or ``hemisphere`` announces compass letters."""
    words = _words(heading)
    return "".join(words) in _SIDES or bool(_SIDES.intersection(words))


def names_a_part(heading: str) -> bool:
    """Whether a heading such as ``x_min`` or ``lat2 sec`` may be that of minutes or seconds."""
    axis, words = _angle_words(heading)
    named = axis or any(_ROLES.get(word) in ("x", "y", "east", "north") for word in words)
    return bool(named) and any(word.startswith(("min", "sec", "sek")) for word in words)


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading[:200].lower()) or [""]


def _plain_role(heading: str) -> str | None:
    words = _words(re.sub(r"[(\[].*", "", heading[:200]))
    words = [word for word in words if word not in _FILLER and word not in _UNITS] or words
    suffix = words[-1] if len(words) == 2 and words[-1] in ("id", "name") else None
    return _ROLES.get("".join(words), suffix)


def _angle_words(heading: str) -> tuple[str, list[str]]:
    """``lat``, ``lon`` or nothing, and the other words. ``LatDeg`` is two words."""
    axis, others = "", []
    unquoted = re.sub(r"^'(.+)'$", r"\1", heading[:200].strip())
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unquoted).lower()
    for word in re.findall(r"[°º'\"\u2032\u2033]|[^\W_º]+", spaced):
        match = _AXIS.fullmatch(word)
        if match and not axis and (not match[2] or match[2] in _TAILS or match[2].isdigit()):
            axis, word = _ROLES[match[1]], match[2]
        others += [word] * bool(word)
    return axis, others


def _angle_role(heading: str, before: str) -> str | None:
    """`before` is the role of the column to the left: a bare ``min`` belongs to that."""
    axis, others = _angle_words(heading)
    words = set(others)
    if not axis:
        if before in ("lat", "lon") and words & _MINUTES and words <= _MINUTES | _ASIDES:
            return f"{before}_min"
        if before.endswith("_min") and words & _SECONDS and words <= _SECONDS | _ASIDES:
            return f"{before[:3]}_sec"
        return None
    outside, beside = _angle_words(re.sub(r"[(\[].*", "", heading[:200]))
    if not _TAILS.issuperset(beside) or (not outside and _plain_role(heading)):
        return None
    if words & (_SIDES | _POINTERS) and not words & _DEGREES:
        return f"{axis}_side"
    if words & _DEGREES or (words & _MINUTES and words & _SECONDS):
        return axis
    if words & _MINUTES:
        return f"{axis}_min"
    return f"{axis}_sec" if words & _SECONDS and not words & {"n", "dms"} else axis
