"""The picture of a summary: one swept key along the axis, policies as lines, the rest as panels."""

import math
import textwrap
from collections import defaultdict
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from perigame.files.text import printable
from perigame.studies.montecarlo.spec import Spec
from perigame.viz.palette import LIGHT

MAX_PANELS, MAX_LINES = 12, 7
_HUES = ("defender", "intruder", "capture", "pincer", "allowance", "implicit", "ink")
_MARKERS = "osD^vPX"

_Rows = list[dict[str, Any]]


def plot_summary(spec: Spec, summary: _Rows) -> Figure:
    """Mean breaches with 95% intervals: the score of played games, or else the upper bound."""
    axes = spec.axes()
    across, lines, panels = _roles(axes)
    combinations = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    found: dict[tuple[str, str, str], _Rows] = defaultdict(list)
    for row in summary:
        values = combinations[row["setting"]]
        place = (_caption(values, panels), _caption(values, lines), row["measure"])
        found[place].append(row | {"x": values[across]})
    titles = list(dict.fromkeys(_caption(values, panels) for values in combinations))
    labels = list(dict.fromkeys(_caption(values, lines) for values in combinations))
    shown = titles[:MAX_PANELS]
    columns = 2 if len(shown) == 4 else min(len(shown), 3)
    height = math.ceil(len(shown) / columns)
    size = (max(7.0, 4.0 * columns), 1.5 + (2.7 + 0.2 * len(panels)) * height)
    figure = Figure(size, layout="constrained")
    grid = figure.subplots(height, columns, sharey=True, squeeze=False).ravel()
    main, reference = ("score", "upper") if spec.plays else ("upper", "lower")
    for panel, title in zip(grid, shown, strict=False):
        for n, label in enumerate(labels):
            name = label.replace("\n", ", ") or ("score" if spec.plays else "upper bound")
            # Hollow, and each smaller than the last, because policies often tie.
            marker = {"marker": _MARKERS[n], "markersize": 4 + 1.5 * (len(labels) - n)}
            style = {"color": LIGHT[_HUES[n]], "label": _text(name, 50), **marker}
            _draw(panel, axes[across], found[title, label, main], style)
            x, y, _ = _series(axes[across], found[title, label, reference])
            panel.plot(x, y, "_--", color=LIGHT["muted"], linewidth=1, markersize=20, zorder=1)
        _dress(panel, title, across, axes[across])
    for panel in grid[len(shown) :]:
        panel.remove()
    grid[0].set_ylim(0, 1.05 * grid[0].get_ylim()[1])
    handles = [*grid[0].get_legend_handles_labels()[0], grid[0].lines[-1]]
    names = [*grid[0].get_legend_handles_labels()[1], f"{reference} bound"]
    figure.legend(handles, names, loc="outside lower center", ncols=2 + columns // 2, frameon=False)
    figure.supylabel("Mean breaches" if spec.plays else "Mean upper bound on breaches", size=11)
    figure.suptitle(_heading(spec, summary, len(shown), len(titles)), size=11)
    return figure


def _roles(axes: dict[str, list[Any]]) -> tuple[str, list[str], list[str]]:
    """The key along the axis, the keys that tell lines apart, and those that tell panels apart."""
    swept = [key for key, values in axes.items() if len(values) > 1]
    across = max(
        swept or ["defenders"], key=lambda key: (not isinstance(axes[key][0], str), len(axes[key]))
    )
    rest = [key for key in swept if key != across]
    policies = [key for key in rest if key in ("defense", "attack")]
    lines: list[str] = []
    for key in policies or sorted(rest, key=lambda key: -len(axes[key])):
        fits = math.prod(len(axes[one]) for one in (*lines, key)) <= MAX_LINES
        if fits and (policies or not lines):
            lines.append(key)
    return across, lines, [key for key in rest if key not in lines]


def _caption(values: dict[str, Any], keys: list[str]) -> str:
    return "\n".join(f"{key.replace('_', ' ')}: {values[key]}" for key in keys)


def _heading(spec: Spec, summary: _Rows, shown: int, panels: int) -> str:
    done = sum(row["samples"] for row in summary if row["measure"] == "upper")
    note = f"{spec.samples:,} samples a point; bars are 95% confidence intervals"
    if done < spec.size * spec.samples:
        note = f"Unfinished: {done:,} of {spec.size * spec.samples:,} rows; bars are 95% intervals"
    if shown < panels:
        note += f"; the first {shown} of {panels:,} panels"
    return f"{_text(str(spec.name))}\n{note}".strip()


def _text(text: str, width: int = 70) -> str:
    """Users' words, wrapped, and never taken for mathtext."""
    return textwrap.fill(printable(text), width, max_lines=4).replace("$", r"\$")


def _series(values: list[Any], rows: _Rows) -> tuple[Any, Any, Any]:
    def position(row: dict[str, Any]) -> float:
        return float(values.index(row["x"]) if isinstance(row["x"], str) else row["x"])

    points = sorted((position(row), row["mean"], row["ci_high"] or row["mean"]) for row in rows)
    x, mean, high = np.array(points).reshape(-1, 3).T
    return x, mean, high - mean


def _draw(panel: Axes, values: list[Any], rows: _Rows, style: dict[str, Any]) -> None:
    x, mean, half = _series(values, rows)
    line = "none" if isinstance(values[0], str) else "-"
    panel.errorbar(x, mean, half, linestyle=line, fillstyle="none", capsize=3, **style)


def _dress(panel: Axes, title: str, across: str, values: list[Any]) -> None:
    panel.set_title("\n".join(_text(line, 44) for line in title.split("\n")), size=10)
    panel.set_xlabel(across.replace("_", " "))
    panel.grid(color=LIGHT["grid"], linewidth=0.6)
    panel.spines[["top", "right"]].set_visible(False)
    if isinstance(values[0], str):
        panel.set_xticks(range(len(values)), [_text(value, 14) for value in values])
        panel.set_xlim(-0.5, len(values) - 0.5)
        for line in panel.lines:  # Nothing lies between two names.
            line.set_linestyle("none")
    elif min(values) > 0 and max(values) >= 50 * min(values):
        panel.set_xscale("log")
    elif isinstance(values[0], int):
        panel.xaxis.set_major_locator(
            MaxNLocator(6, steps=[1, 2, 4, 5, 10], integer=True, min_n_ticks=1)
        )
