"""A site's outline, as a fence and as its convex hull."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from perigame.errors import InputError
from perigame.geometry.fence.fence import Fence
from perigame.viz import canvas
from perigame.viz.palette import LIGHT
from perigame.viz.strokes import PLAYERS, TARGET

if TYPE_CHECKING:
    from perigame.files.outlines.site import Site


def plot_site(site: "Site", ax: Axes | None = None, *, legend: bool = True) -> Axes:
    """Draw the real fence beside its convex hull, and where the arc lengths of each start.

    The fence has its obstacles, gates and walls. The file's whole outline is drawn faintly.

    Args:
        site: The result of `load_site`.
        ax: The Matplotlib axes to draw on. By default, those of a new pyplot figure.
        legend: Whether to draw the legend.

    Returns:
        The axes, in the site's unit.

    Examples:
        >>> from pathlib import Path
        >>> import perigame as pg
        >>> _ = Path("yard.wkt").write_text("POLYGON ((0 0, 80 0, 80 80, 40 50, 0 80, 0 0))")
        >>> pg.viz.plot_site(pg.load_site("yard.wkt", unit="m")).figure.savefig("site.png")
    """
    from perigame.files.outlines.site import Site

    if not isinstance(site, Site):
        raise InputError(f"site: expected the result of pg.load_site, got {type(site).__name__}")
    hull, fence = site.perimeter, _fence_of(site)
    ring = np.vstack([hull.outline(), hull.outline()[:1]])
    rings = [line for line in site.outline if len(line) > 1]
    ax = canvas.start(ax, fence or hull, ring)
    style = {"lw": 2.6, "alpha": 0.3, "joinstyle": "round", "zorder": TARGET + 0.1}
    canvas.lines(ax, rings, "outline", color=LIGHT["intruder"], **style)
    if fence is None:
        ax.plot([], [], color=LIGHT["ink"], lw=1.1, label="convex hull")
    else:
        ax.plot([], [], color=LIGHT["ink"], lw=1.1, label="fence")
        canvas.lines(ax, [ring], "convex hull", color=LIGHT["defender"], linestyle=(0, (4, 2)))

    start = hull.point(0.0)
    apart = fence is not None and not np.allclose(fence.vertices[0], start, 0, 1e-6 * hull.length)
    label = "arc length 0" + " of the hull" * apart
    ax.plot(*start, "s", color=LIGHT["defender"], label=label, zorder=PLAYERS)
    if fence is not None and apart:
        label = "arc length 0 of the fence"
        ax.plot(*fence.vertices[0], "D", color=LIGHT["ink"], ms=5, label=label, zorder=PLAYERS)

    title = f"The convex hull is {_spell(site.length, site.unit)} long"
    if site.fence_length is not None:
        title += f", and the fence {_spell(site.fence_length, site.unit)}"
    return canvas.finish(ax, title, site.name, legend)


def _fence_of(site: "Site") -> Fence | None:
    """None if the outline encloses no ground, or is too large or too damaged for a fence."""
    try:
        return site.fence
    except InputError:
        return None


def _spell(length: float, unit: str) -> str:
    number = f"{length:,.0f}" if 100 <= length < 1e12 else f"{length:.3g}"
    return number if unit == "plain" else f"{number} {unit}"
