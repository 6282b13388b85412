"""Outlines in CSV files: a vertex to a row, or a geometry to a row as WKT."""

import reprlib
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import groupby
from statistics import median_high

import numpy as np
import shapely

from perigame.errors import InputError
from perigame.files.angles import side_of
from perigame.files.cells import WKT
from perigame.files.coordinates import read_points, spelt_out_columns
from perigame.files.outlines.outline import (
    WGS84,
    Outline,
    check_count,
    has_return_point,
    kind_in,
    tidy_properties,
)
from perigame.files.outlines.wkt import parse_wkt
from perigame.files.tables import SAMPLE, Table, is_coordinate, parse_table
from perigame.files.text import located, warn


def read_delimited(text: str, rows_are_points: bool = False) -> list[Outline]:
    """One outline, or one for each value of an id or name column, or else a point for each row."""
    table = parse_table(text)
    if not table.lines:
        raise InputError("has a header but no rows")
    labels = table.roles.get("name", []) + table.roles.get("id", [])
    # Beside polygons or lines, a column of points or a pair of numbers only marks their centres.
    shapes = [n for n in table.roles.get("wkt", ()) if any(map(_is_shape, table.columns[n]))]
    if shapes or ("wkt" in table.roles and not table.pair):
        if len(shapes) > 1:
            warn(f"has several columns of geometries; column {shapes[0] + 1} was taken.")
        return _geometries(table, (shapes or table.roles["wkt"])[0], labels)
    if table.pair:
        coordinates = list(map(table.column, table.pair))
    else:
        coordinates, labels = _infer_columns(table)
    points, in_degrees, order = read_points(table, coordinates)
    if rows_are_points:
        check_count(len(points))
        groups = [(_label(table, labels, row), [row]) for row in range(len(points))]
    else:
        groups = _groups(table, labels)
        if len(groups) == 1 and len(table.columns) == 2 and has_return_point(points):
            groups = [(name, rows[1:]) for name, rows in groups]
    outlines = []
    for name, rows in groups:
        outline = Outline(
            name,
            shapely.LineString(points[rows]) if rows[1:] else shapely.Point(points[rows[0]]),
            WGS84 if in_degrees else None,
            order,
            None if in_degrees else table.unit,
            properties=_properties(table, rows[0]),
        )
        if len(rows) < 3 and not (rows_are_points or outline.is_marked):
            if len(groups) > 1:
                raise InputError(
                    f"line {table.lines[rows[0]]}: the outline {reprlib.repr(name)} has fewer than "
                    "3 points; correct its name, or remove its rows"
                )
            outline = replace(outline, geometry=shapely.MultiPoint(points))
        outlines.append(outline)
    return outlines


def _groups(table: Table, labels: list[int]) -> list[tuple[str, list[int]]]:
    """The name and the rows of each outline."""
    columns = [_filled(table.columns[label]) for label in labels]
    kinds = [_filled(table.columns[column]) for column in table.roles.get("kind", ())]
    kinds = [column for column in kinds if any(map(kind_in, set(column)))]
    # A gate may have only two rows.
    has_marks = kinds or any(kind_in(name) for column in columns for name in set(column))
    keys = _separators(columns, least=2 if has_marks else 3) + kinds
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*keys, strict=True) if keys else [("",)] * len(table.lines)):
        groups.setdefault(key, []).append(row)
    check_count(len(groups))
    return [(key[0], rows) for key, rows in groups.items()]


def _is_shape(cell: str) -> bool:
    match = WKT.match(cell)
    return match is not None and match["shape"].upper() != "POINT"


def _geometries(table: Table, column: int, labels: list[int]) -> list[Outline]:
    check_count(len(table.lines))
    outlines = []
    for row, cell in enumerate(table.columns[column]):
        if cell.strip():
            with located(f"line {table.lines[row]}"):
                outline = parse_wkt(cell, _label(table, labels, row))
            outlines.append(replace(outline, properties=_properties(table, row)))
    return outlines


def _label(table: Table, labels: list[int], row: int) -> str:
    return table.columns[labels[0]][row] if labels else ""


def _properties(table: Table, row: int) -> dict[str, object]:
    cells = (column[row] for column in table.columns)
    return tidy_properties(dict(zip(table.header, cells, strict=False)))


def _filled(column: list[str]) -> list[str]:
    """People often write a name only beside an outline's first vertex."""
    filled = [""]
    for cell in column:  # Names that look alike are alike, though one has a no-break space.
        filled.append(" ".join(unicodedata.normalize("NFC", cell).split()) or filled[-1])
    return filled[1:]


def _separators(columns: list[list[str]], least: int) -> list[list[str]]:
    """The columns that tell outlines apart, and not those that number the vertices."""
    grouping = [column for column in columns if _usual_size(column) >= least]
    in_runs = [column for column in grouping if len(list(groupby(column))) == len(set(column))]
    return in_runs or grouping[:1]


def _usual_size(column: list[str]) -> int:
    """How many rows share the value of a typical one."""
    sizes = Counter(column)
    return median_high(sizes[cell] for cell in column)


def _infer_columns(table: Table) -> tuple[list[int], list[int]]:
    """The coordinates and the labels of a table with no header."""
    if spelt := spelt_out_columns(table):
        first = table.columns[0][0]
        return spelt, [] if is_coordinate(first) or side_of(first) else [0]
    numeric: list[int] = []
    labels: list[int] = []
    for index, column in enumerate(table.columns):
        sample = column[:SAMPLE]
        mostly = 2 * sum(map(is_coordinate, sample)) >= len(sample)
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
