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
from perigame.files.scenario_model import LatLon
from perigame.files.tables import Table, parse_table
from perigame.files.text import MB, located, read_bytes, read_text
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
            for n, point in zip(chosen, points.tolist(), strict=True):
                placed[n] = point
    return placed


def read_team(path: Path, site: "Site | None") -> Floats:
    """Arc lengths ``(n,)`` or points ``(n, 2)`` from a .npy or CSV file."""
    content = _read(path)
    with located(str(path)):
        degrees = False
        if not isinstance(content, Table):
            array = content
        elif content.pair:
            array = content.numbers(*map(content.column, content.pair))
            degrees = content.pair[0] == "lon"
            _check_unit(content.unit, site)
        else:
            array = _columns(content, "arc_length", 2, "x and y, lat and lon, or arc_length")
        if array.ndim == 2 and array.shape[1] == 2:
            return _to_plane(array, site, degrees)
        return array[:, 0] if array.shape[1:] == (1,) else array


def read_column(path: Path, role: str) -> Floats:
    """One number for each intruder, from a .npy file or from a table's column for `role`."""
    content = _read(path)
    with located(str(path)):
        return _columns(content, role, 1, role)[:, 0] if isinstance(content, Table) else content


def _columns(table: Table, role: str, most: int, headings: str) -> Floats:
    if role in table.roles:
        return table.numbers(table.column(role))
    if table.roles or len(table.columns) > most:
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


def _read(path: Path) -> Floats | Table:
    if path.suffix.lower() in (".npy", ".npz"):
        data = read_bytes(path, MAX_ARRAY_BYTES)
        with located(str(path)):
            return _array(data)
    text = read_text(path, MAX_TABLE_BYTES)
    with located(str(path)):
        return parse_table(text, least=1)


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
