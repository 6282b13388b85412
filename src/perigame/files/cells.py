"""Numbers as spreadsheets write them: either decimal mark, grouped digits, compass letters."""

import re
import reprlib
from contextlib import suppress

import numpy as np

from perigame._checks import LARGEST, Floats
from perigame.errors import InputError
from perigame.files.text import warn

_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00b0": None, "\u00ba": None})
_GROUPING = r" \u00a0\u202f'\u2019"
_STYLES = {  # By decimal mark.
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?[0-9])([0-9]*|[1-9][0-9]{{0,2}}([{other}{_GROUPING}][0-9]{{3}})+)"
        rf"([{mark}][0-9]*)?((?<!,)[eE][-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = re.compile(r"[-+\u2212\u2013]?[0-9]*[.,]?[0-9]*([eE][-+]?[0-9]+)?")
# The start of well-known text, perhaps after PostGIS's SRID or GeoSPARQL's address of a CRS.
WKT = re.compile(
    r"^[ \t]*(?:SRID=(?P<srid>\d{1,9}) ?; ?|<(?P<address>(?:http|urn:)[^<>\s]{1,200})>\s{0,9})?"
    r"(?P<shape>(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|LINEARRING|GEOMETRYCOLLECTION)"
    r"\s{0,9}[ZM]{0,2}\s{0,99}(?:\(\s{0,99}(?=[-+.(\d]|[A-Z ]{5,25}\()|EMPTY)",
    re.IGNORECASE | re.MULTILINE,
)


def is_plain(cell: str) -> bool:
    """Whether `cell` has no more than a number has: no grouping, unit or compass letter."""
    return bool(_PLAIN.fullmatch(cell.strip()))


def is_number(cell: str) -> bool:
    """Whether `cell` is a number with either decimal mark."""
    return bool(_marks(_bare(cell)))


def numbers(columns: list[list[str]], lines: list[int], delimiter: str, degrees: bool) -> Floats:
    """The cells as an array of shape ``(rows, columns)``. One decimal mark holds for them all."""
    if delimiter != ";":
        with suppress(ValueError):
            array = np.array(columns, dtype=np.float64).T
            if (np.abs(array) <= LARGEST).all():
                return array
    cells = [_bare(cell) for row in zip(*columns, strict=True) for cell in row]

    def at(index: int) -> str:
        row, column = divmod(index, len(columns))
        return f"line {lines[row]}: {reprlib.repr(columns[column][row])}"

    proofs: dict[str, int] = {}  # The first cell that only this mark explains.
    doubts: dict[str, int] = {}  # The first cell, such as 1,234, in which this mark may be either.
    for index, cell in enumerate(cells):
        marks = _marks(cell)
        if not marks:
            hint = "; write decimal degrees" if degrees else ""
            raise InputError(f"{at(index)} is not a number{hint}")
        if len(marks) == 1:
            proofs.setdefault(marks, index)
        elif "," in cell or "." in cell:
            doubts.setdefault("," if "," in cell else ".", index)
    if len(signs := proofs or doubts) == 2:
        raise InputError(
            f"{at(signs['.'])} has a decimal point, but {at(signs[','])} has a decimal comma"
        )
    mark = next(iter(signs), ".")
    if doubts and not proofs and not degrees and (mark == ",") != (delimiter == ";"):
        doubt = f"{at(doubts[mark])} may have a decimal mark or a thousands separator"
        if mark == ",":
            raise InputError(f"{doubt}; save the numbers with decimal points and no separators")
        warn(f"{doubt}; it was read as a decimal point.")
    grouping = re.compile(f"[{',' if mark == '.' else '.'}{_GROUPING}]")
    array = np.array([float(grouping.sub("", cell).replace(",", ".")) for cell in cells])
    if (huge := np.abs(array) > LARGEST).any():
        raise InputError(f"{at(int(huge.argmax()))} is larger than {LARGEST:g}")
    return array.reshape(-1, len(columns))


def _marks(cell: str) -> str:
    return "".join(mark for mark, style in _STYLES.items() if style.fullmatch(cell))


def _bare(cell: str) -> str:
    """`cell` without a degree sign, and with a compass letter after it as a sign."""
    cell = cell.translate(_SIGNS).strip()
    if cell[:1].isdigit() and cell[-1] in "NSEW":
        return ("-" if cell[-1] in "SW" else "") + cell[:-1].rstrip()
    return cell
