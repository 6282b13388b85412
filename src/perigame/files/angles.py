"""One latitude or longitude as people spell it: ``47°18'03.6"N``, ``S 47 18.06``, ``471803N``."""

import re
from typing import NamedTuple

_MARKS = str.maketrans(
    dict.fromkeys("\u2212\u2013", "-")
    | dict.fromkeys("º\u02da*", "°")
    | dict.fromkeys("\u2032\u2019\u2018\u00b4`", "'")
    | dict.fromkeys("\u2033\u201d\u201c", '"')
)
_SIDE = r"(?i:north|south|east|west|[nsew])"
_FRACTION = r"(?:[.,][0-9]*)?"
_ANGLE = re.compile(
    rf"(?:(?P<before>{_SIDE}) ?)?(?P<sign>[-+])? ?(?P<degrees>[0-9]{{1,7}}{_FRACTION})"
    rf"(?:(?: ?(?:°|deg|d|:|-|_) ?| )(?P<minutes>[0-9]{{1,2}}{_FRACTION})"
    # An s stands for seconds only after an m for minutes. Otherwise it is south.
    rf"(?:(?: ?(?:'|min|(?P<m>m)|:|-|_) ?| )(?P<seconds>[0-9]{{1,2}}{_FRACTION})"
    r"(?: ?(?:\"|''|sec|(?(m)s)))?| ?(?:'|min|m))?| ?(?:°|deg|d))?"
    rf" ?(?P<after>{_SIDE})?"
)
_PACKED = {4: "ns", 6: "ns", 5: "ew", 7: "ew"}  # Digits of DDMM, DDMMSS, DDDMM and DDDMMSS.


class Angle(NamedTuple):
    """An angle as it is written."""

    size: float  # In degrees, without its sign.
    minus: bool
    side: str  # n, s, e, w, or nothing.
    packed: bool  # Whether it is written without separators, as in NMEA and in aviation.


def parse_angle(cell: str) -> Angle | None:
    """The angle in `cell`, or None if there is none."""
    match = len(cell) < 200 and _ANGLE.fullmatch(" ".join(cell.translate(_MARKS).split()))
    if not match or (match["before"] and match["after"]):
        return None
    side = (match["before"] or match["after"] or "")[:1].lower()
    texts = [text for text in match.group("degrees", "minutes", "seconds") if text]
    digits = len(re.split("[.,]", texts[0])[0])
    packed = len(texts) == 1 and bool(side) and side in _PACKED.get(digits, "")
    if packed:
        whole, head = texts[0], 2 + digits % 2
        texts = [whole[:head], whole[head:]]
        if digits > 5:
            texts[1:] = whole[head : head + 2], whole[head + 2 :]
    parts = [float(text.replace(",", ".")) for text in texts]
    # Rounding leaves such as 59'60.0". More than that is a slip, as is a fraction before the end.
    if parts[0] > 360 or max(parts[1:], default=0) > 60 or any(part % 1 for part in parts[:-1]):
        return None
    size = sum(part / 60**place for place, part in enumerate(parts))
    return Angle(size, match["sign"] == "-", side, packed)


def is_angle(cell: str) -> bool:
    """Whether `cell` can be nothing but an angle, because of a degree sign or a compass letter."""
    angle = parse_angle(cell)
    return angle is not None and (bool(angle.side) or "°" in cell.translate(_MARKS))


def side_of(cell: str) -> str:
    """``n``, ``s``, ``e`` or ``w`` if `cell` is just that letter or its word, or else nothing."""
    return cell.strip()[0].lower() if re.fullmatch(_SIDE, cell.strip()) else ""
