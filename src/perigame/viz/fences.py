"""A fence's obstacles, gates, walls and bridges, and its worst shortcut, as layers of a figure."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import Normal, Stroke

from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.records import Shortcut
from perigame.viz.features import added_ground, bridge_shares, features, midway, spell_share
from perigame.viz.palette import LIGHT
from perigame.viz.strokes import EDGES, LINES, REGIONS, lines, widen, write

MAX_TAGGED = 8  # Only the largest bridges are tagged with the area that they add.


def draw_features(ax: Axes, fence: Fence, tagged: bool) -> None:
    """All that `fence` has beside its outline. Only what is there gets an entry in the legend."""
    if fence.obstacles:
        style = {"fc": LIGHT["obstacle"], "ec": "none", "zorder": REGIONS}
        ax.add_collection(PolyCollection(fence.obstacles, label="obstacle", **style))  # type: ignore[arg-type]
    found, ink = features(fence), LIGHT["ink"]
    edge = {"zorder": EDGES, "capstyle": "butt", "joinstyle": "round"}
    lines(ax, found.walls, "wall", color=ink, lw=3.6, **edge)
    lines(ax, found.slow, "slow to breach", color=LIGHT["muted"], lw=2.8, **edge)
    hollow = [Stroke(linewidth=5, foreground=ink), Normal()]
    if found.gates:  # As one line with breaks, because only a line's effects reach the legend.
        x, y = np.vstack([np.vstack([gate, [np.nan, np.nan]]) for gate in found.gates]).T
        look = {"path_effects": hollow, "solid_capstyle": "butt", "zorder": EDGES}
        ax.plot(x, y, color=LIGHT["background"], lw=2.8, label="gate", **look)  # type: ignore[arg-type]
    if fence.bridges:
        shares, ways = bridge_shares(fence), [bridge.way for bridge in fence.bridges]
        outer, inner = (np.vstack([ring, ring[:1]]) for ring in added_ground(fence))
        between = Path.make_compound_path(Path(outer, closed=True), Path(inner[::-1], closed=True))
        ax.add_artist(PathPatch(between, fc=LIGHT["bridge"], lw=0, alpha=0.25, zorder=EDGES - 0.2))
        label = f"bridge ({spell_share(shares.sum())} area)"
        lines(ax, ways, label, color=LIGHT["bridge"], lw=3, **edge)
        for n in np.argsort(-shares)[: MAX_TAGGED if tagged else 0]:
            east, north = ways[n][-1] - ways[n][0]
            outward = np.array([north, -east]) / (np.hypot(east, north) or 1)
            write(ax, spell_share(shares[n]), "bridge", midway(ways[n]), outward * (22, 11))


def draw_shortcut(ax: Axes, shortcut: Shortcut | None) -> None:
    """The way by which an intruder outruns a defender, with a ring at each end."""
    if shortcut is None:
        return
    label = "shortcut, by laps" if shortcut.by_laps else "worst shortcut"
    x, y = shortcut.way.T
    ends = {"marker": "o", "markevery": [0, -1], "mfc": "none", "ms": 8, "mew": 1.6}
    layer = EDGES - 0.1 if shortcut.by_laps else LINES  # A lap would hide every gate and wall.
    ax.plot(x, y, color=LIGHT["shortcut"], lw=2.2, label=label, zorder=layer, **ends)  # type: ignore[arg-type]
    widen(ax, shortcut.way)
