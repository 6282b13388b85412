"""Outlines in CSV files: a vertex to a row, or a geometry to a row as WKT."""

import reprlib
from collections import Counter
from itertools import groupby
from statistics import median_high

import numpy as np
import shapely

from perigame.errors import InputError
from perigame.files.cells import is_number
from perigame.files.outlines.outline import WGS84, Outline, check_count
from perigame.files.outlines.wkt import parse_wkt
from perigame.files.tables import SAMPLE, Table, parse_table
from perigame.files.text import located, warn


def read_delimited(text: str) -> list[Outline]:
    """One outline, or one for each value of an id or name column."""
    table = parse_table(text)
    if not table.lines:
        raise InputError("has a header but no rows")
    labels = table.roles.get("name", []) + table.roles.get("id", [])
    if table.pair:
        coordinates = list(map(table.column, table.pair))
    elif "wkt" in table.roles:
        return _geometries(table, labels)
    else:
        coordinates, labels = _infer_columns(table)
    points = table.numbers(*coordinates)
    groups: dict[tuple[str, ...], list[int]] = {}
    keys = _separators([_filled(table.columns[label]) for label in labels])
    for row, key in enumerate(zip(*keys, strict=True) if keys else [("",)] * len(points)):
        groups.setdefault(key, []).append(row)
    check_count(len(groups))
    first = table.pair[0] if table.pair else None
    outlines = []
    for key, rows in groups.items():
        if len(rows) < 3 and len(groups) > 1:
            line = table.lines[rows[0]]
            raise InputError(
                f"line {line}: the outline {reprlib.repr(key[0])} has fewer than 3 points; "
                "correct its name, or remove its rows"
            )
        outlines.append(
            Outline(
                key[0],
                shapely.LineString(points[rows]) if len(rows) > 2 else shapely.Point(points[0]),
                WGS84 if first == "lon" else None,
                "unknown" if first is None else "customary" if first == "x" else "stated",
                table.unit,
            )
        )
    return outlines


def _geometries(table: Table, labels: list[int]) -> list[Outline]:
    check_count(len(table.lines))
    outlines = []
    for row, cell in enumerate(table.columns[table.column("wkt")]):
        if cell.strip():
            with located(f"line {table.lines[row]}"):
                outlines.append(parse_wkt(cell, table.columns[labels[0]][row] if labels else ""))
    return outlines


def _filled(column: list[str]) -> list[str]:
    """People often write a name only beside an outline's first vertex."""
    filled = [""]
    for cell in column:
        filled.append(cell.strip() or filled[-1])
    return filled[1:]


def _separators(columns: list[list[str]]) -> list[list[str]]:
    """The columns that tell outlines apart, and not those that number the vertices."""
    grouping = [column for column in columns if _names_outlines(column)]
    in_runs = [column for column in grouping if len(list(groupby(column))) == len(set(column))]
    return in_runs or grouping[:1]


def _names_outlines(column: list[str]) -> bool:
    sizes = Counter(column)
    return median_high(sizes[cell] for cell in column) >= 3


def _infer_columns(table: Table) -> tuple[list[int], list[int]]:
    """The coordinates and the labels of a table with no header."""
    numeric: list[int] = []
    labels: list[int] = []
    for index, column in enumerate(table.columns):
        sample = column[:SAMPLE]
        mostly = 2 * sum(map(is_number, sample)) >= len(sample)
        (numeric if mostly or len(table.columns) == 2 else labels).append(index)
    if len(numeric) > 2:
        total = len(numeric)
        if _is_id(table, numeric[0]):
            labels.append(numeric.pop(0))
        # Four whole numbers may be two with decimal commas.
        whole = all(cell.strip("- ").isdigit() for n in numeric for cell in table.columns[n])
        if len(numeric) > 3 or (total > 3 and whole):
            numeric = []
        else:
            warn(
                f"has no header, so columns {numeric[0] + 1} and {numeric[1] + 1} were taken as "
                "the coordinates. Add a header to choose others."
            )
    if len(numeric) < 2:
        raise InputError(
            f"line {table.lines[0]}: cannot tell which of the {len(table.columns)} columns are the "
            "coordinates; add a header with x and y, easting and northing, or lat and lon"
        )
    return numeric[:2], labels


def _is_id(table: Table, index: int) -> bool:
    """Whether a column counts the rows, or keeps one whole number for each run of them."""
    column = table.columns[index]
    if not all(cell.strip().isdecimal() and len(cell) < 16 for cell in column):
        return False
    runs = [len(list(run)) for _, run in groupby(column)]
    return min(runs) >= 3 or bool((np.diff(list(map(int, column)))[:-1] == 1).all())
