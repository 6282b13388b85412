"""The picture of a plan: the posts on a map, beside the trade-off."""

from dataclasses import replace
from itertools import cycle

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from perigame._checks import Floats
from perigame.files.outlines.site import Site
from perigame.planning.sizing import Threat
from perigame.viz import canvas
from perigame.viz.palette import LIGHT

_COLORS = ("defender", "capture", "allowance", "pincer", "implicit", "muted")
_DASHES = ("solid", (0, (5, 1.5)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)), (0, (2.5, 2.5)))


def draw_plan(
    site: Site, threat: Threat, posts: Floats, ranges: list[float], levels: list[int]
) -> Figure:
    """A figure that belongs to no window, of a team at the arc lengths `posts` against `threat`.

    The trade-off spans the detection `ranges`, with a curve for each of the `levels` of breaches.
    """
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    _draw_map(site, threat, posts, left)
    _draw_tradeoff(threat, len(posts), ranges, levels, site.unit, right)
    return figure


def _draw_map(site: Site, threat: Threat, posts: Floats, ax: Axes) -> None:
    perimeter, team = site.perimeter, len(posts)
    watched = shapely.Polygon(perimeter.outline()).buffer(threat.distance)
    edge = shapely.get_coordinates(watched)
    canvas.start(ax, perimeter, edge)
    ax.plot([], [], color=LIGHT["ink"], lw=1.1, label="patrol route")
    canvas.lines(ax, site.outline, "outline", color=LIGHT["muted"], lw=0.9, linestyle=(0, (4, 2)))
    canvas.lines(ax, [edge], "detection range", color=LIGHT["intruder"], lw=1.1, linestyle=":")
    canvas.mark(ax, "defender", perimeter.point(posts), team)
    stopped = threat.intruders - threat.sure_breaches(team)
    title = f"A team of {team:,} is sure to stop {stopped:,} of {threat.intruders:,}"
    if site.unit != "plain":
        ax.set_ylabel("metres", color=LIGHT["muted"], size="small")
    canvas.finish(ax, title, site.name, legend=True)


def _draw_tradeoff(
    threat: Threat, team: int, shown: list[float], levels: list[int], unit: str, ax: Axes
) -> None:
    ranges = np.geomspace(min(shown), max(shown), 801)
    threats = [replace(threat, distance=distance) for distance in ranges]
    levels = [level for level in levels if level < threat.intruders]
    for breaches, key, dashes in zip(levels, cycle(_COLORS), cycle(_DASHES)):
        enough = [other.enough(breaches) for other in threats]
        necessary = [other.necessary(breaches) for other in threats]
        label = f"{breaches:,} breach{'es' * (breaches != 1)}"
        ax.plot(ranges, enough, color=LIGHT[key], linestyle=dashes, label=label)
        if enough != necessary:
            ax.fill_between(ranges, necessary, enough, color=LIGHT[key], alpha=0.2, lw=0)
    if ax.collections:
        ax.fill_between([], [], color=LIGHT["muted"], alpha=0.2, lw=0, label="fewer may do")
    if team:
        ax.plot(threat.distance, team, "o", color=LIGHT["ink"], label="this plan")
    in_unit = "" if unit == "plain" else f" ({unit})"
    ax.set(xscale="log", yscale="log", xlabel=f"detection range{in_unit}", ylabel="defenders")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:,.10g}")
        axis.set_minor_formatter(NullFormatter())
    ax.grid(color=LIGHT["grid"], lw=0.6)
    ax.spines[:].set_color(LIGHT["grid"])
    ax.set_title("The team that is enough, by acceptable breaches", size="medium")
    ax.legend(frameon=False, fontsize="small")
