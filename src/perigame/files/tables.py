"""Tables of coordinates: finding the delimiter, the header and what each column holds.

The `csv` module splits the cells, but the sniffing is ours. Libraries choose the delimiter that
gives the most regular rows, and only knowing that the cells are coordinates tells ``51,5 6,0`` from
three numbers. Of 55 tables in the tests, `csv.Sniffer` split 11 wrongly or not at all, DuckDB 6 and
CleverCSV 3, and all three misread that row, which is Mission Planner's on a German system.
"""

import csv
import io
import re
import reprlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from perigame._checks import Floats
from perigame.errors import InputError
from perigame.files.angles import is_angle
from perigame.files.cells import WKT, is_number, numbers
from perigame.files.headings import roles_in, unit_in
from perigame.files.text import MAX_TEXT_BYTES, plain_spaces, warn

MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
SAMPLE = 100  # The header, or the first row of numbers, is among this many rows.
DELIMITERS = ";\t|, "

TOO_LARGE = f"passes the limit of {MAX_ROWS:,} rows, or of {5 * MAX_ROWS:,} cells"
_BROKEN = re.compile(r"#(N/?[AV]|[A-Z/0]+[!?]|#{3,}|\d+)")
_SRID = re.compile(r"SRID=\d+ ?$", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)
PAIRS = (("lon", "lat"), ("east", "north"), ("x", "y"))

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Table:
    """The cells of a table, by column. `roles` is empty if no header was recognised."""

    columns: list[list[str]]
    lines: list[int]
    delimiter: str
    header: list[str]
    roles: dict[str, list[int]]

    @property
    def pair(self) -> tuple[str, str] | None:
        """The roles of the two columns that hold the coordinates, eastward first."""
        return next((pair for pair in PAIRS if set(pair) <= self.roles.keys()), None)

    @property
    def unit(self) -> str | None:
        """The unit that the coordinates' headings state, as in ``x (ft)``."""
        headings = [self.header[self.column(role)] for role in self.pair or ()]
        units = set(map(unit_in, headings)) - {None}
        if len(units) > 1:
            raise InputError(f"the columns {' and '.join(map(repr, headings))} differ in unit")
        return units.pop() if units else None

    def column(self, role: str) -> int:
        """The index of the one column that has `role`."""
        first, *others = self.roles[role]
        if others:
            both = f"{self.header[first]!r} and {self.header[others[0]]!r}"
            raise InputError(f"the columns {both} mean the same; remove or rename one")
        return first

    def numbers(self, *columns: int) -> Floats:
        """These columns as an array of shape ``(rows, len(columns))``."""
        chosen = [self.columns[column] for column in columns]
        degrees = columns[0] in self.roles.get("lon", ())
        return numbers(chosen, self.lines, self.delimiter, degrees)


def parse_table(text: str, least: int = 2) -> Table:
    """The table in `text`, whose rows hold at least `least` numbers."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_TEXT_BYTES))  # A cell may hold WKT.
    if text.count("\n") > 2 * MAX_ROWS or max(map(text.count, DELIMITERS[:-1])) > 5 * MAX_ROWS:
        raise InputError(TOO_LARGE)
    samples = _samples(text)
    layout = _headed(samples, least) or _with_wkt(samples) or _headless(samples, least)
    delimiter, start, header = layout
    named = bool(roles_in(header[:1]).keys() & {"name", "id"})  # A name may start with #.
    lines: list[int] = []
    columns: list[list[str]] = [[] for _ in header]
    for line, cells in _rows(text, delimiter):
        if line < start or (_is_comment(cells) and not (named and len(cells) > 1)):
            continue
        if len(lines) == MAX_ROWS or (len(lines) + 1) * len(columns) > 5 * MAX_ROWS:
            raise InputError(TOO_LARGE)
        columns = columns or [[] for _ in cells]
        if len(cells) > len(columns):
            raise InputError(
                f"line {line}: has {len(cells)} cells where {len(columns)} were expected; "
                "decimal commas need semicolons between the cells"
            )
        lines.append(line)
        for column, cell in zip(columns, cells + [""] * (len(columns) - len(cells)), strict=True):
            column.append(cell)
    if lines and any(_SUMMARY.fullmatch(column[-1].strip()) for column in columns):
        raise InputError(f"line {lines[-1]}: is a summary of the rows above it; remove it")
    roles = roles_in(header)
    if shapes := [n for n, column in enumerate(columns) if any(map(WKT.match, column[:SAMPLE]))]:
        roles["wkt"] = shapes  # Whatever their headings.
    return Table(columns, lines, delimiter, header, roles)


def has_header(text: str, least: int = 2) -> bool:
    """Whether `text` has headings that we know, or a column of geometries."""
    samples = _samples(text)
    return bool(_headed(samples, least) or _with_wkt(samples))


def _samples(text: str) -> dict[str, list[Row]]:
    """The first rows, as each delimiter would split them."""
    head = text[:200_000]
    return {mark: list(islice(_rows(head, mark, lenient=True), SAMPLE)) for mark in DELIMITERS}


def _rows(text: str, delimiter: str, lenient: bool = False) -> Iterator[Row]:
    """The rows that hold something, with their line numbers and without empty cells at the end."""
    # No-break spaces group digits, unless there are no others to separate the numbers.
    if delimiter == " " and not re.search(r"(?m)^[^#\n]{0,99}\d +[-\d]", text[:200_000]):
        text = plain_spaces(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            while cells and not cells[-1].strip():
                cells.pop()
            if len(cells) > MAX_COLUMNS:
                raise csv.Error(f"has more than the limit of {MAX_COLUMNS:,} columns")
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        if not lenient:
            raise InputError(f"line {reader.line_num}: {error}") from None


def is_coordinate(cell: str) -> bool:
    """Whether `cell` is a number, or plainly an angle."""
    return is_number(cell) or is_angle(cell)


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's error, such as #N/A, starts like one, but stands where a number should."""
    return cells[0].startswith("#") and not (len(cells) > 1 and _BROKEN.fullmatch(cells[0]))


def _headed(samples: dict[str, list[Row]], least: int) -> tuple[str, int, list[str]] | None:
    """The delimiter, the first line of data and the header, if there is one that we know."""
    for delimiter, rows in samples.items():
        for (line, cells), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=False):
            roles = roles_in(cells)
            paired = any(set(pair) <= roles.keys() for pair in PAIRS)
            lone = len(cells) == 1 and re.search(r"[,;\t|]", cells[0])
            single = {"wkt"} | ({"arc_length", "speed", "start_time"} if least == 1 else set())
            if (paired or single & roles.keys()) and not lone and not any(map(is_number, cells)):
                header = cells[1:] if cells[0] == "#" and delimiter == " " else cells
                if delimiter != " " or len(below) in (0, len(header)):  # Else it is a title.
                    return delimiter, line + 1, header
    return None


def _with_wkt(samples: dict[str, list[Row]]) -> tuple[str, int, list[str]] | None:
    """The same for geometries under any heading, or none. The widest row that keeps one wins."""
    found = []
    for delimiter in DELIMITERS[:-1]:
        rows = samples[delimiter]
        for n, (_, cells) in enumerate(rows):
            if any(map(_is_whole_wkt, cells)) and not any(map(_SRID.search, cells)):
                # Rows with no geometry may lie between the header and this one.
                above = [row for row in rows[:n] if len(row[1]) >= len(cells)]
                line, header = above[0] if above else (rows[n - 1][0] if n else 0, [])
                found.append((len(cells), (delimiter, line + 1, header)))
                break
    return max(found, key=lambda one: one[0])[1] if found else None


def _is_whole_wkt(cell: str) -> bool:
    """A very long one may have been cut by the end of the sample, and not by a delimiter."""
    return bool(WKT.match(cell)) and (cell.count("(") == cell.count(")") or len(cell) > 1_000)


def _headless(samples: dict[str, list[Row]], least: int) -> tuple[str, int, list[str]]:
    """The same for a table with no such header: the delimiter that finds most numbers wins."""

    def tally(cells: list[str]) -> int:
        return 0 if _is_comment(cells) else sum(map(is_coordinate, cells))

    def merit(delimiter: str) -> tuple[int, int, int]:
        rows = [(tally(cells), len(cells)) for _, cells in samples[delimiter]]
        pairs = [width - found for found, width in rows if found >= 2]
        return len(pairs), -sum(pairs), sum(found for found, _ in rows)

    delimiter = max(DELIMITERS, key=merit)
    rows = samples[delimiter]
    least = 2 if merit(delimiter)[0] else least
    first = next((n for n, (_, cells) in enumerate(rows) if tally(cells) >= least), None)
    if first is None:
        raise InputError(f"found no {'coordinates' if least > 1 else 'numbers'} in its first rows")
    start, data = rows[first]
    for line, cells in rows[:first]:
        if len(cells) == len(data) and not _is_comment(cells):
            if tally(cells):  # A row with a slip in it, and no title.
                return delimiter, line, []
            for pair in PAIRS:
                if found := set(pair) & roles_in(cells).keys():
                    have, lack = pair if pair[0] in found else pair[::-1]
                    raise InputError(f"line {line}: has a column for {have}, but none for {lack}")
            warn(
                f"line {line}: the headings {reprlib.repr(cells)} are not known, so the columns "
                "were taken in order. Known ones are x and y, easting and northing, lat and lon."
            )
    return delimiter, start, []
