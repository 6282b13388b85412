"""Players as a scenario file gives them, in a list or a file, brought into the game's plane."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from tokenize import TokenError
from typing import TYPE_CHECKING, Any

import numpy as np

from perigame._checks import Floats, finite
from perigame.errors import InputError
from perigame.files.archives import ZIP_MAGIC, Archive
from perigame.files.coordinates import read_points, spelt_out_columns
from perigame.files.scenario_model import LatLon
from perigame.files.sheets import is_workbook, read_sheets
from perigame.files.tables import Table, parse_table
from perigame.files.text import MB, decode, located, read_bytes, warn
from perigame.files.units import LENGTHS

if TYPE_CHECKING:
    from perigame.files.outlines.site import Site

MAX_ARRAY_BYTES = 160 * MB  # Ten million points.
MAX_TABLE_BYTES = 64 * MB


def place_players(team: str, players: Sequence[Any], site: "Site | None") -> list[Any]:
    """`players`, with every point in the plane of the game."""
    placed = list(players)
    pairs = [n for n, player in enumerate(players) if isinstance(player, list)] if site else []
    marks = [n for n, player in enumerate(players) if isinstance(player, LatLon)]
    for chosen, degrees in ((pairs, False), (marks, True)):
        if chosen:
            rows = [(players[n].lon, players[n].lat) if degrees else players[n] for n in chosen]
            with located(f"{team}[{chosen[0]}]"):
                points = _to_plane(np.array(rows), site, degrees)
            with located(team):
                _warn_if_far(np.array(rows), points, site, degrees, chosen)
            for n, point in zip(chosen, points.tolist(), strict=True):
                placed[n] = point
    return placed


def read_team(path: Path, site: "Site | None") -> Floats:
    """Arc lengths ``(n,)`` or points ``(n, 2)`` from a .npy file or a table."""
    content = _read(path)
    with located(str(path)):
        degrees = False
        if not isinstance(content, Table):
            array = content
        elif content.pair:
            array, degrees, _ = read_points(content, list(map(content.column, content.pair)))
            _check_unit(None if degrees else content.unit, site)
        elif not content.header and (columns := _pair_in(content)):
            array, degrees, _ = read_points(content, columns)
        else:
            array = _columns(content, "arc_length", "x and y, lat and lon, or arc_length")
        if not len(array):
            warn("has no rows, so the team is empty.")
        if array.ndim == 2 and array.shape[1] == 2:
            points = _to_plane(array, site, degrees)
            _warn_if_far(array, points, site, degrees, range(len(array)))
            return points
        return array[:, 0] if array.shape[1:] == (1,) else array


def read_column(path: Path, role: str) -> Floats:
    """One number for each intruder, from a .npy file or from a table's column for `role`."""
    content = _read(path)
    with located(str(path)):
        return _columns(content, role, role)[:, 0] if isinstance(content, Table) else content


def _pair_in(table: Table) -> list[int]:
    """The columns of the points in a table with no header, if it has points."""
    return [0, 1] if len(table.columns) == 2 else spelt_out_columns(table)


def _columns(table: Table, role: str, headings: str) -> Floats:
    if role in table.roles:
        return table.numbers(table.column(role))
    if table.roles or len(table.columns) > 1:
        raise InputError(f"cannot tell which columns to read; name them {headings} in a header")
    return table.numbers(*range(len(table.columns)))


def _check_unit(unit: str | None, site: "Site | None") -> None:
    if unit and site and site.unit == "m":
        expected = site._frame.metres
        if not math.isclose(LENGTHS[unit], expected, rel_tol=1e-5):
            raise InputError(
                f"is in {unit}, but this site's x and y are in units of {expected:g} m"
            )


def _to_plane(points: Floats, site: "Site | None", degrees: bool) -> Floats:
    if degrees and not (site and site.crs):
        raise InputError("lat and lon need a perimeter from a geographic outline file")
    if site is None or not len(points):
        return points
    return site._frame.from_lonlat(points) if degrees else site._frame.place(points)


def _warn_if_far(
    given: Floats, points: Floats, site: "Site | None", degrees: bool, numbers: Sequence[int]
) -> None:
    """Say so if a player is implausibly far from a site on the Earth, and why that may be."""
    if site is None or site.crs is None or not len(points):
        return
    center = site.perimeter._center
    gaps = np.hypot(*(points - center).T)
    if not site._is_far(gaps[worst := int(gaps.argmax())]):
        return

    def would_be_near(pair: Floats, in_degrees: bool) -> bool:
        try:
            return not site._is_far(math.dist(_to_plane(pair[None], site, in_degrees)[0], center))
        except InputError:
            return False

    pair = given[worst]
    if would_be_near(pair[::-1], degrees):
        cause = f"its {'latitude and longitude' if degrees else 'x and y'} seem to be swapped"
    elif degrees:
        signs = ((1, -1), (-1, 1), (-1, -1))
        lost = any(would_be_near(pair * sign, True) for sign in signs)
        cause = "a sign or a hemisphere seems to be wrong" if lost else "check its lat and lon"
    elif would_be_near(pair, True) or would_be_near(pair[::-1], True):
        cause = "its x and y seem to be degrees; name them lon and lat"
    else:
        plane = "metres from its centre" if site._frame.in_degrees else f"in {site.crs}"
        cause = f"it may be in another CRS: on this site x and y are {plane}, so give lat and lon"
    warn(f"player {numbers[worst]} is read as {gaps[worst] / 1000:,.0f} km from the site; {cause}.")


def _read(path: Path) -> Floats | Table:
    if path.suffix.lower() in (".npy", ".npz"):
        data = read_bytes(path, MAX_ARRAY_BYTES)
        with located(str(path)):
            return _array(data)
    data = read_bytes(path, MAX_TABLE_BYTES)
    text = None if data.startswith(ZIP_MAGIC) else decode(data, str(path))
    with located(str(path)):
        return parse_table(_first_sheet(Archive(data)) if text is None else text, least=1)


def _first_sheet(archive: Archive) -> str:
    if not is_workbook(archive):
        raise InputError("is an archive, or a spreadsheet other than .xlsx; save it as CSV")
    (name, text), *others = read_sheets(archive, least=1).items()
    if others:
        warn(f"has several sheets with a table; {name!r} was taken.")
    return text


def _array(data: bytes) -> Floats:
    """The header is checked first, so no pickle runs and a false shape allocates nothing."""
    stream, npy = io.BytesIO(data), np.lib.format
    try:
        first = npy.read_magic(stream) == (1, 0)
        header = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
        shape, fortran, dtype = header(stream)
    except (ValueError, TypeError, SyntaxError, TokenError, RecursionError, MemoryError):
        raise InputError("is not a .npy file; write one with numpy.save") from None
    if dtype.kind not in "iuf":
        raise InputError(f"holds values of type {dtype}, and only plain numbers are read")
    if len(shape) not in (1, 2) or not all(0 <= side <= MAX_ARRAY_BYTES // 16 for side in shape):
        raise InputError(f"has shape {shape}; expected one row a player, ten million at most")
    if math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
        raise InputError(f"is damaged: its size does not fit its shape {shape}")
    array = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
    return finite(array.reshape(shape, order="F" if fortran else "C"), "row")
