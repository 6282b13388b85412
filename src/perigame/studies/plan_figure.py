"""The picture of a plan: the posts on a map, beside the trade-off."""

from dataclasses import replace
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from perigame.viz import canvas
from perigame.viz.palette import LIGHT

if TYPE_CHECKING:
    from perigame.studies.plan import Plan

_COLORS = ("defender", "capture", "allowance", "pincer", "implicit", "muted")
_DASHES = ("solid", (0, (5, 1.5)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)), (0, (2.5, 2.5)))


def draw_plan(plan: "Plan") -> Figure:
    """A figure that belongs to no window."""
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    _draw_map(plan, left)
    _draw_tradeoff(plan, right)
    return figure


def _draw_map(plan: "Plan", ax: Axes) -> None:
    site, perimeter = plan.site, plan.site.perimeter
    watched = shapely.Polygon(perimeter.outline()).buffer(plan.detection_range)
    edge = shapely.get_coordinates(watched)
    canvas.start(ax, perimeter, edge)
    ax.plot([], [], color=LIGHT["ink"], lw=1.1, label="patrol route")
    canvas.lines(ax, site.outline, "outline", color=LIGHT["muted"], lw=0.9, linestyle=(0, (4, 2)))
    canvas.lines(ax, [edge], "detection range", color=LIGHT["intruder"], lw=1.1, linestyle=":")
    canvas.mark(ax, "defender", perimeter.point(plan.posts), plan.team)
    stopped = plan.intruders - plan.sure_breaches
    title = f"A team of {plan.team:,} is sure to stop {stopped:,} of {plan.intruders:,}"
    if site.unit != "plain":
        ax.set_ylabel("metres", color=LIGHT["muted"], size="small")
    canvas.finish(ax, title, site.name, legend=True)


def _draw_tradeoff(plan: "Plan", ax: Axes) -> None:
    shown = [row["detection_range"] for row in plan.tradeoff]
    ranges = np.geomspace(min(shown), max(shown), 801)
    threats = [replace(plan._threat, distance=distance) for distance in ranges]
    levels = [level for level in plan._breach_levels() if level < plan.intruders]
    for breaches, key, dashes in zip(levels, cycle(_COLORS), cycle(_DASHES)):
        enough = [threat.enough(breaches) for threat in threats]
        necessary = [threat.necessary(breaches) for threat in threats]
        label = f"{breaches:,} breach{'es' * (breaches != 1)}"
        ax.plot(ranges, enough, color=LIGHT[key], linestyle=dashes, label=label)
        if enough != necessary:
            ax.fill_between(ranges, necessary, enough, color=LIGHT[key], alpha=0.2, lw=0)
    if ax.collections:
        ax.fill_between([], [], color=LIGHT["muted"], alpha=0.2, lw=0, label="fewer may do")
    if plan.team:
        ax.plot(plan.detection_range, plan.team, "o", color=LIGHT["ink"], label="this plan")
    unit = "" if plan.site.unit == "plain" else f" ({plan.site.unit})"
    ax.set(xscale="log", yscale="log", xlabel=f"detection range{unit}", ylabel="defenders")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:,.10g}")
        axis.set_minor_formatter(NullFormatter())
    ax.grid(color=LIGHT["grid"], lw=0.6)
    ax.spines[:].set_color(LIGHT["grid"])
    ax.set_title("The team that is enough, by acceptable breaches", size="medium")
    ax.legend(frameon=False, fontsize="small")
