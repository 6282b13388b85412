"""The lines and words that every layer of a figure is made of, and the order of the layers."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from perigame._checks import Floats
from perigame.viz.palette import LIGHT

MAX_VECTOR = 2_000  # More marks than this are a bitmap inside a PDF or SVG.
HALO = [withStroke(linewidth=2.2, foreground=LIGHT["background"])]
REGIONS, TARGET, LINES, PLAYERS, EVENTS, TEXT = range(1, 7)  # From the bottom up.
EDGES = TARGET + 0.5  # The gates and walls of a fence.


def widen(ax: Axes, points: Floats) -> None:
    """Show `points` too, with a margin. A thin site gets room to either side."""
    ax.update_datalim(points)
    low, high = ax.dataLim.get_points()
    size = (high - low).max()
    pad = np.maximum(0.09 * size, (0.45 * size - (high - low)) / 2)
    ax.set(xlim=(low[0] - pad[0], high[0] + pad[0]), ylim=(low[1] - pad[1], high[1] + pad[1]))


def lines(ax: Axes, curves: Any, label: str | None = None, **style: Any) -> None:
    """Draw polylines in one style, without changing the view."""
    if len(curves):
        style = {"zorder": LINES, "rasterized": len(curves) > MAX_VECTOR} | style
        ax.add_collection(LineCollection(curves, label=label, **style), autolim=False)


def stand_off(marks: PathCollection, offsets: Floats) -> None:
    """Draw each of `marks` at its row of `offsets`, in printer's points, from where it is.

    It is the marker's shape that moves, so the gap is the same at any zoom and figure size.
    """
    (shape,), (area,) = marks.get_paths(), marks.get_sizes()
    # To the half point, so that thousands of marks share a few shapes.
    distinct, which = np.unique(np.round(2 * offsets) / 2, axis=0, return_inverse=True)
    moved = [Path(shape.vertices + offset / np.sqrt(area), shape.codes) for offset in distinct]
    marks.set_paths([moved[n] for n in which.ravel()])


def write(ax: Axes, text: str, kind: str, point: Floats, offset: Floats) -> None:
    """Put `text`, in the colour of `kind`, at `offset` printer's points from `point`."""
    ax.annotate(
        text,
        tuple(point),
        tuple(offset),
        textcoords="offset points",
        ha="center",
        va="center",
        size="small",
        color=LIGHT[kind],
        path_effects=HALO,
        zorder=TEXT,
        in_layout=False,
    )
