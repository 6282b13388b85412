"""A site's outline, and the patrol route round it."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from perigame.errors import InputError
from perigame.viz import canvas
from perigame.viz.palette import LIGHT

if TYPE_CHECKING:
    from perigame.files.outlines.site import Site


def plot_site(site: "Site", ax: Axes | None = None, *, legend: bool = True) -> Axes:
    """Draw the outline as its file gives it, its convex hull, and where arc lengths start."""
    from perigame.files.outlines.site import Site

    if not isinstance(site, Site):
        raise InputError(f"site: expected the result of pg.load_site, got {type(site).__name__}")
    ax = canvas.start(ax, site.perimeter, np.empty((0, 2)))
    ax.plot([], [], color=LIGHT["ink"], lw=1.1, label="patrol route")
    rings = [ring for ring in site.outline if len(ring) > 1]
    canvas.lines(ax, rings, "outline", color=LIGHT["intruder"], lw=1.3, linestyle=(0, (4, 2)))
    x, y = site.perimeter.point(0.0)
    ax.plot(x, y, "s", color=LIGHT["defender"], label="arc length 0", zorder=canvas.PLAYERS)
    length = f"{site.length:,.0f}" if 100 <= site.length < 1e12 else f"{site.length:.3g}"
    unit = "" if site.unit == "plain" else f" {site.unit}"
    return canvas.finish(ax, f"The patrol route is {length}{unit} long", site.name, legend)
