"""Drawings, cut down to their lines and numbers before GDAL reads them.

GDAL would expand blocks within blocks without limit, and read a damaged number as zero.
"""

import math
import re
import reprlib
from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from perigame.errors import InputError
from perigame.files.outlines.areas import parts
from perigame.files.outlines.gdal import ARC_STEP, read_copy
from perigame.files.outlines.outline import MAX_POINTS, Outline, check_count, check_vertices
from perigame.files.text import warn

START = re.compile(r"\s*(999[ \t]*\n.*\n\s*){0,20}0[ \t]*\n[ \t]*SECTION[ \t]*\n[ \t]*2[ \t]*\n")

_UNITS = {1: "in", 2: "ft", 3: "mi", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 21: "us-ft"}
_CURVES = ("ARC", "CIRCLE", "ELLIPSE")
_SHAPES = ("POINT", "LINE", "LWPOLYLINE", "POLYLINE", *_CURVES)
_LEFT_OUT = {"INSERT": "blocks", "SPLINE": "splines"}
# Group codes. Those that are kept hold places, sizes, angles, flags, counts and the normal.
_LAYER, _BULGE, _IN_PAPER_SPACE, _FLAGS = 8, 42, 67, 70
_KEPT = {*range(10, 39), *range(40, 43), 50, 51, 66, _FLAGS, 90, 210, 220, 230}
_MESH = 16 | 64  # The flags of a polyline that is a surface.

Entity = tuple[str, list[tuple[int, str, int]]]  # Its type; each group's code, value and line.


def read_dxf(text: str) -> list[Outline]:
    """Each closed line of the model, and each chain of open ones, named after its layer."""
    layers: dict[str, int] = {}
    copy = "".join(_copy(text, layers))
    stated = re.search(r"^\$INSUNITS\s+70\s+(\d{1,2})\s", text, re.MULTILINE)
    unit = _UNITS.get(int(stated[1])) if stated else None
    shapes: list[list[shapely.Geometry]] = [[] for _ in layers]
    for one in read_copy({".dxf": copy.encode()}) if layers else ():
        shapes[int(str(one.properties["layer"]))] += parts(one.geometry)
    return [
        Outline(layer, shape, unit=unit, layer=layer)
        for layer, found in zip(map(_unescaped, layers), shapes, strict=True)
        for shape in _joined(found)
    ]


def _entities(text: str) -> Iterator[Entity]:
    if text.count("\n") > 8 * MAX_POINTS:
        raise InputError(f"has more than the limit of {8 * MAX_POINTS:,} lines")
    start = re.search(r"^[ \t]*2[ \t]*\n[ \t]*ENTITIES[ \t]*\n", text, re.MULTILINE)
    if not start:
        raise InputError("is a drawing with no ENTITIES section")
    line = text.count("\n", 0, start.end())
    entity: Entity = ("", [])
    for group in re.compile(r"(.*)\n(.*)\n?").finditer(text, start.end()):
        code, value, line = group[1].strip(), group[2].strip(), line + 2
        if not re.fullmatch(r"-?[0-9]{1,4}", code):
            raise InputError(f"line {line - 1}: expected a group code, got {reprlib.repr(code)}")
        if int(code):
            entity[1].append((int(code), value, line))
            if len(entity[1]) > MAX_POINTS:
                raise InputError(
                    f"line {line}: passes the limit of {MAX_POINTS:,} values in a shape"
                )
            continue
        yield entity
        if value == "ENDSEC":
            return
        entity = (value, [])
    raise InputError("is cut short")


def _copy(text: str, layers: dict[str, int]) -> Iterator[str]:
    """The text of the copy, in which each layer is called by its number in `layers`."""
    yield "0\nSECTION\n2\nENTITIES\n"
    left_out: Counter[str] = Counter()
    wanted, shapes, vertices = False, 0, 0
    for kind, groups in _entities(text):
        values = {code: value for code, value, _ in groups}
        if kind not in ("VERTEX", "SEQEND"):  # These share the fate of their polyline.
            flags = values.get(_FLAGS, "")[:9]
            is_mesh = kind == "POLYLINE" and flags.isdecimal() and int(flags) & _MESH
            in_model = values.get(_IN_PAPER_SPACE) != "1"
            wanted = kind in _SHAPES and in_model and not is_mesh
            left_out[kind] += in_model
            shapes += wanted
        if wanted:
            kept = [(code, _number(code, x, line)) for code, x, line in groups if code in _KEPT]
            curves = (kind in _CURVES) + sum(code == _BULGE and x != 0 for code, x in kept)
            vertices += sum(code == 10 for code, _ in kept) + curves * round(360 / ARC_STEP)
            check_count(shapes)
            check_vertices(vertices)
            layer = layers.setdefault(values.get(_LAYER, "0"), len(layers))
            yield f"0\n{kind}\n8\n{layer}\n" + "".join(f"{code}\n{x:.17g}\n" for code, x in kept)
    yield "0\nENDSEC\n0\nEOF\n"
    for kind, plural in _LEFT_OUT.items():
        if left_out[kind]:
            warn(f"its {plural} are not read; to use them, turn them into polylines.")


def _number(code: int, value: str, line: int) -> float:
    try:
        number = float(value)
    except ValueError:
        number = math.nan
    if not abs(number) <= (720 if code in (50, 51) else 1e15):
        raise InputError(f"line {line}: expected a number in range, got {reprlib.repr(value)}")
    return number


def _joined(shapes: list[shapely.Geometry]) -> list[shapely.Geometry]:
    """`shapes`, with open lines joined where they meet. An arc's ends are rounded."""
    lines = [one for one in shapes if isinstance(one, shapely.LineString) and not one.is_closed]
    others = [one for one in shapes if not isinstance(one, shapely.LineString) or one.is_closed]
    rounded = shapely.transform(shapely.MultiLineString(lines), lambda points: np.round(points, 6))
    return [*others, *parts(shapely.line_merge(rounded))]


def _unescaped(name: str) -> str:
    return re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda code: chr(int(code[1], 16)), name)
