"""The points of a table, for outlines and teams alike. An angle may fill several columns."""

import re
import reprlib
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Bools, Floats
from perigame.errors import InputError
from perigame.files.angles import Angle, is_angle, parse_angle, side_of
from perigame.files.cells import is_number, is_plain
from perigame.files.headings import hemisphere_in, names_a_part, names_a_side
from perigame.files.tables import SAMPLE, Table
from perigame.files.text import warn

# How we know which coordinate is the eastward one: the file says so; its format has a custom; its
# columns are named x and y, or y and x, in that order; or we do not know.
Order = Literal["stated", "customary", "xy", "yx", "unknown"]

_LETTERS = {"lon": "ew", "lat": "ns"}
_PARTS = [f"{axis}_{part}" for axis in _LETTERS for part in ("min", "sec", "side")]
_WORDS = {"lon": "longitude", "lat": "latitude"}


class Points(NamedTuple):
    """A table's points, with the eastward coordinate first unless the order is unknown."""

    array: Floats
    in_degrees: bool
    order: Order


class _Column(NamedTuple):
    """The fields of `Angle`, for every row."""

    sizes: Floats
    minus: Bools
    sides: NDArray[np.str_]
    packed: Bools


def read_points(table: Table, columns: list[int]) -> Points:
    """The points in two `columns`, with the minutes, seconds and hemispheres beside them."""
    first = table.pair[0] if table.pair else None
    layout = (_named_layout if first == "lon" else _lettered_layout)(table, columns)
    used = [column for group in layout.values() for column in group] or columns
    in_degrees = first == "lon" or (bool(layout) and first != "east" and _like_angles(table, used))
    _warn_of_unused(table, used, in_degrees)
    if in_degrees or len(used) > 2:
        return Points(_degrees(table, layout), True, "stated")
    order: Order = "stated" if layout or first else "unknown"
    if first == "x" and not layout:
        order = "xy" if columns[0] < columns[1] else "yx"
    if any(is_angle(cell) and not is_number(cell) for cell in _sample(table, used[0])):
        read = [_angles(table, [column], None) for column in used]
        array = np.column_stack([_signed(one.sizes, one.minus, one.sides) for one in read])
        return Points(array, bool(layout), order)
    return Points(table.numbers(*used), False, order)


def _like_angles(table: Table, columns: list[int]) -> bool:
    """A site's own grid may have compass letters too, as in ``10E, 20N``."""
    cells = [cell.strip() for column in columns for cell in _sample(table, column)]
    return any(not is_number(cell) or re.search(r"[°º]|[.,]\d{3}|^0\d", cell) for cell in cells)


def spelt_out_columns(table: Table) -> list[int]:
    """The two columns of degrees of a table with no header, if compass letters point them out."""
    return [group[0] for group in _between_letters(table).values()]


def _sample(table: Table, column: int) -> list[str]:
    return [cell for cell in table.columns[column][:SAMPLE] if cell.strip()]


def _side_columns(table: Table, axis: str) -> list[int]:
    """The columns that hold nothing but the compass letters of `axis`."""
    return [
        column
        for column in range(len(table.columns))
        if (sides := set(map(side_of, _sample(table, column)))) and sides <= set(_LETTERS[axis])
    ]


def _named_layout(table: Table, columns: list[int]) -> dict[str, list[int]]:
    """The columns of each axis under a header: degrees, minutes, seconds, and compass letters."""
    layout = {}
    for axis, degrees in zip(_LETTERS, columns, strict=True):
        layout[axis] = [degrees]
        # Decimal degrees need no minutes. Such a column is a minimum, or says the same again.
        angles = map(parse_angle, _sample(table, degrees))
        if not any(angle and angle.size % 1 for angle in angles):
            for part in (f"{axis}_min", f"{axis}_sec"):
                if part not in table.roles:
                    break
                layout[axis].append(table.column(part))
    filled = {
        axis: sum(bool(_sample(table, n)) for n in group[1:]) for axis, group in layout.items()
    }
    if filled["lat"] != filled["lon"]:
        lacking = _WORDS[min(filled, key=filled.__getitem__)]
        warn(f"the {lacking} has fewer parts than the other angle; a column may be missing.")
    touching = {
        axis: [n for n in _side_columns(table, axis) if n in (min(group) - 1, max(group) + 1)]
        for axis, group in layout.items()
    }
    for axis, group in layout.items():
        named = [n for n in _side_columns(table, axis) if names_a_side(table.header[n])]
        beside = touching[axis] if all(touching.values()) else []
        group += (table.roles.get(f"{axis}_side") or named or beside)[:1]
    return layout


def _lettered_layout(table: Table, columns: list[int]) -> dict[str, list[int]]:
    """The same where no heading says latitude, but compass letters do. Empty if they do not."""
    if not table.header and (layout := _between_letters(table)):
        return layout
    found: dict[str, list[int]] = {}
    for column in columns:
        angles = [parse_angle(cell) for cell in _sample(table, column)]
        sides = {angle.side if angle else "?" for angle in angles} - {""}
        found |= {axis: [column] for axis in _LETTERS if sides and sides <= set(_LETTERS[axis])}
    return {axis: found[axis] for axis in _LETTERS} if len(found) == 2 else {}


def _between_letters(table: Table) -> dict[str, list[int]]:
    """For rows such as ``47 18.05 N 8 6.24 E`` and ``N 47 18.05 E 8 6.24``."""
    letters = {axis: _side_columns(table, axis) for axis in _LETTERS}
    if any(len(columns) != 1 for columns in letters.values()):
        return {}
    width = abs(letters["lat"][0] - letters["lon"][0]) - 1
    layouts = []
    for start in (-width, 1):  # The letters come after their numbers, or before them.
        groups = {axis: range(at + start, at + start + width) for axis, (at,) in letters.items()}
        if 1 <= width <= 3 and all(
            0 <= column < len(table.columns) and parse_angle(table.columns[column][0])
            for group in groups.values()
            for column in group
        ):
            layouts.append({axis: [*group, *letters[axis]] for axis, group in groups.items()})
    return layouts[0] if len(layouts) == 1 else {}


def _degrees(table: Table, layout: dict[str, list[int]]) -> Floats:
    """Longitudes and latitudes."""
    if all(
        len(group) == 1 and all(map(is_plain, table.columns[group[0]])) for group in layout.values()
    ):
        plain = table.numbers(layout["lon"][0], layout["lat"][0]).T
        blank = np.zeros(plain.shape[1], "U1")
        read = [_Column(np.abs(values), values < 0, blank, blank != "") for values in plain]
    else:
        read = [_angles(table, group, axis) for axis, group in layout.items()]
    packed = np.column_stack([column.packed for column in read])
    if packed.any() and not packed.all():  # A spreadsheet drops the zeros at the start.
        raise InputError(
            f"line {table.lines[packed.all(axis=1).argmin()]}: does not have all its digits, as in "
            "4718.06N and 00806.12E; restore its leading zeros, or write decimal degrees"
        )
    columns = []
    for (axis, group), (sizes, minus, sides, _) in zip(layout.items(), read, strict=True):
        heading = table.header[group[0]] if table.header else ""
        stated = hemisphere_in(heading)
        if stated and stated not in _LETTERS[axis]:
            raise InputError(f"the column {heading!r} cannot hold a {_WORDS[axis]}")
        if stated in ("s", "w"):
            if (wrong := ~np.isin(sides, ("", stated))).any():
                line = table.lines[wrong.argmax()]
                raise InputError(f"line {line}: its compass letter contradicts {heading!r}")
            if len(minus) and minus.all():
                warn(f"the column {heading!r} is negative too; it was read as {stated.upper()}.")
            else:
                minus = minus ^ (sides == "")
        elif np.isin(sides, ("s", "w")).any() and (bare := (sides == "") & ~minus).any():
            line = table.lines[bare.argmax()]
            warn(f"line {line}: its {_WORDS[axis]} has no compass letter, so it is positive.")
        columns.append(_signed(sizes, minus, sides))
    return np.column_stack(columns)


def _texts(table: Table, group: list[int]) -> list[str]:
    """The cells of each row as one. An empty cell before a full one is zero."""
    rows = zip(*(map(_without_exponent, table.columns[column]) for column in group), strict=True)
    texts = []
    for first, *others in rows:
        while others and not others[-1]:
            others.pop()
        texts.append(" ".join([first or "?" * bool(others), *(cell or "0" for cell in others)]))
    return texts


def _without_exponent(cell: str) -> str:
    if re.fullmatch(r"-?[0-9][.,]?[0-9]*[eE][-+][0-9]{1,2}", cell := cell.strip()):
        return np.format_float_positional(float(cell.replace(",", ".")), trim="-")
    return cell


def _angles(table: Table, group: list[int], axis: str | None) -> _Column:
    """The angle of each row, which must suit `axis` if that is known."""
    angles: list[Angle] = []
    for line, text in zip(table.lines, _texts(table, group), strict=True):
        place, angle = f"line {line}: {reprlib.repr(text)}", parse_angle(text)
        if angle is None:
            raise InputError(
                f"{place} is not a number or an angle; write decimal degrees, or such as "
                "47°18'03.6\"N"
            )
        if axis and angle.side not in _LETTERS[axis]:
            raise InputError(f"{place} is no {_WORDS[axis]}; the columns may be swapped")
        if angle.minus and angle.side in ("n", "e"):
            raise InputError(f"{place} has both a minus sign and {angle.side.upper()}")
        angles.append(angle)
    return _Column(
        np.array([angle.size for angle in angles], float),
        np.array([angle.minus for angle in angles], bool),
        np.array([angle.side for angle in angles], "U1"),
        np.array([angle.packed for angle in angles], bool),
    )


def _signed(sizes: Floats, minus: Bools, sides: NDArray[np.str_]) -> Floats:
    return np.where(minus | np.isin(sides, ("s", "w")), -sizes, sizes)


def _warn_of_unused(table: Table, used: list[int], in_degrees: bool) -> None:
    """Name each column that is left out, though it looks like part of a coordinate."""
    letters = [column for axis in _LETTERS for column in _side_columns(table, axis)]
    for column in sorted(set(range(len(table.columns))).difference(used)):
        heading = table.header[column] if table.header else ""
        cells = _sample(table, column)
        if column in letters:
            suspect = any(side_of(cell) in "sw" for cell in cells)
        elif column in table.roles.get("zone", ()):
            suspect = not in_degrees and len(set(table.columns[column]) - {""}) > 1
        else:
            suspect = (
                names_a_part(heading)
                or any(column in table.roles.get(part, ()) for part in _PARTS)
                or (in_degrees and column - 1 in used and _may_be_minutes(table, column))
            )
        if suspect:
            warn(
                f"the column {repr(heading) if heading else column + 1} looks like part of a "
                "coordinate, but was not used. If it is one, name the columns as in lat_deg, "
                "lat_min, lat_sec and lat_hemisphere, or use decimal degrees."
            )


def _may_be_minutes(table: Table, column: int) -> bool:
    """Whether whole numbers are followed by numbers up to 60, in a column that has no role."""
    if any(column in columns for columns in table.roles.values()):
        return False
    before, own = ([parse_angle(cell) for cell in _sample(table, n)] for n in (column - 1, column))
    return (
        bool(own)
        and all(angle and not angle.size % 1 for angle in before)
        and all(angle and angle.size <= 60 for angle in own)
    )
