"""The look of the report's figures."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from perigame.experiments.item import Row, column
from perigame.viz.canvas import legend_entries
from perigame.viz.palette import LIGHT

# Series differ in marker and dashes as well as in colour.
SERIES: list[dict[str, Any]] = [
    {"color": LIGHT[color], "marker": marker, "linestyle": dashes, "markersize": 4, "lw": 1.5}
    for color, marker, dashes in (
        ("defender", "o", "-"),
        ("intruder", "^", "--"),
        ("capture", "s", "-."),
        ("pincer", "D", ":"),
    )
]
DISTANCE = "Distance from the perimeter"


def charts(*panels: tuple[str, str, str]) -> tuple[Figure, list[Axes]]:
    """A row of charts, each given as its title, its x label and its y label."""
    figure = Figure((4.4 * len(panels), 3.7), layout="constrained")
    axes = list(figure.subplots(1, len(panels), squeeze=False)[0])
    for letter, ax, (title, x, y) in zip("abcdef", axes, panels, strict=False):
        ax.set_title(f"({letter}) {title}", size="medium", loc="left")
        ax.set(xlabel=x, ylabel=y, axisbelow=True)
        ax.grid(color=LIGHT["grid"], lw=0.6)
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes


def curve(ax: Axes, rows: list[Row], x: str, y: str, label: str, **style: Any) -> None:
    """Plot a column, with bars of two standard errors if the rows have them."""
    errors = 2 * column(rows, f"{y}_se") if f"{y}_se" in rows[0] else None
    ax.errorbar(column(rows, x), column(rows, y), errors, fmt="none", ecolor=style["color"], lw=0.8)
    ax.plot(column(rows, x), column(rows, y), label=label, **style)


def legends(*axes: Axes) -> None:
    """A legend in the emptiest part of each chart."""
    for ax in axes:
        ax.legend(fontsize="small", framealpha=0.9, edgecolor="none", handlelength=2.8)


def maps(rows: int, columns: int) -> tuple[Figure, list[Axes]]:
    """A grid of axes for pictures of games."""
    figure = Figure((3.7 * columns, 3.95 * rows + 0.5), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def one_view(*axes: Axes, floor: float = -np.inf) -> None:
    """Give `axes` the same square view, which holds all that they show above `floor`."""
    corners = np.concatenate([ax.viewLim.get_points() for ax in axes]).clip([-np.inf, floor])
    (x, y), half = (
        (corners.min(axis=0) + corners.max(axis=0)) / 2,
        np.ptp(corners, axis=0).max() / 2,
    )
    for ax in axes:
        ax.set(xlim=(x - half, x + half), ylim=(y - half, y + half))


def caption(figure: Figure, titles: list[str]) -> None:
    """Title the pictures of `maps`, and give them one legend."""
    for letter, ax, title in zip("abcdefghijkl", figure.axes, titles, strict=False):
        ax.set_title(f"({letter}) {title}", size="medium")
        ax.set(xticks=[], yticks=[])
    entries = legend_entries(*figure.axes)
    figure.legend(
        entries.values(),
        entries.keys(),
        loc="outside lower center",
        ncols=min(len(entries), 2 * figure.axes[0].get_gridspec().ncols),  # type: ignore[union-attr]
        frameon=False,
        fontsize="small",
    )
