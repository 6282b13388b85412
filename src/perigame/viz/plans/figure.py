"""The picture of a plan: the posts on a map, beside the trade-off."""

from dataclasses import replace
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from perigame.viz import canvas
from perigame.viz.palette import LIGHT
from perigame.viz.plans.maps import draw_map
from perigame.viz.words import count

if TYPE_CHECKING:
    from perigame.planning.plan import Plan

_COLORS = ("defender", "capture", "allowance", "pincer", "implicit", "muted")
_DASHES = ("solid", (0, (5, 1.5)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)), (0, (2.5, 2.5)))


def draw_plan(plan: "Plan") -> Figure:
    """A figure that belongs to no window."""
    figure = Figure(figsize=(11.5, 7.2))
    left = figure.add_axes((0.015, 0.125, 0.635, 0.795))
    draw_map(plan, left)
    stopped = plan.intruders - plan.sure_breaches
    title = f"A team of {plan.team:,} is sure to stop {stopped:,} of {plan.intruders:,}"
    canvas.finish(left, "No team is enough" if plan.impossible else title, plan.site.name, False)
    _draw_tradeoff(plan, figure.add_axes((0.72, 0.3, 0.265, 0.48)))
    return figure


def _rows(plan: "Plan") -> list[dict[str, Any]]:
    """The trade-off. That of an even patrol is cheap enough to trace every step of."""
    if plan.method == "sectors":
        return [row for row in plan.tradeoff if row["detection_range"] and row["defenders"]]
    shown = [row["detection_range"] for row in plan.tradeoff]
    threats = [replace(plan._threat, distance=d) for d in np.geomspace(shown[0], shown[-1], 801)]
    return [
        {
            "detection_range": threat.distance,
            "breaches": breaches,
            "defenders": threat.enough(breaches),
            "at_least": threat.necessary(breaches),
        }
        for threat in threats
        for breaches in plan._breach_levels()
        if breaches < plan.intruders
    ]


def _draw_tradeoff(plan: "Plan", ax: Axes) -> None:
    rows, unit = _rows(plan), plan.site.unit
    if not rows:  # Only areas are watched, or no range is enough.
        ax.remove()
        return
    levels = sorted({row["breaches"] for row in rows})
    marker = "." if plan.method == "sectors" else ""
    for breaches, key, dashes in zip(levels, cycle(_COLORS), cycle(_DASHES)):
        ranges, enough, necessary = (
            [row[column] for row in rows if row["breaches"] == breaches]
            for column in ("detection_range", "defenders", "at_least")
        )
        label = count(breaches, "breach")
        ax.plot(ranges, enough, color=LIGHT[key], linestyle=dashes, marker=marker, label=label)
        if enough != necessary:
            ax.fill_between(ranges, necessary, enough, color=LIGHT[key], alpha=0.12, lw=0)
    if ax.collections:
        ax.fill_between([], [], color=LIGHT["muted"], alpha=0.2, lw=0, label="fewer may do")
    if plan.team and plan.detection_range:
        ax.plot(plan.detection_range, plan.team, "o", color=LIGHT["ink"], label="this plan")
    in_unit = "" if unit == "plain" else f" ({unit})"
    ax.set(xscale="log", yscale="log", xlabel=f"detection range{in_unit}", ylabel="defenders")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:,.10g}")
        axis.set_minor_formatter(NullFormatter())
    if np.divide(*ax.get_ylim()) > 0.25:  # So narrow a span has few round figures.
        ax.set_yscale("linear")
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(color=LIGHT["grid"], lw=0.6)
    ax.spines[:].set_color(LIGHT["grid"])
    ax.set_title("The team that is enough,\nby acceptable breaches", size="medium")
    ax.legend(frameon=False, fontsize="small")
