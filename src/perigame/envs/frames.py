"""One moment of a game as an RGB array."""

import numpy as np
from numpy.typing import NDArray

from perigame.envs.starts import Starts
from perigame.geometry.intruders import GONE, Intruders
from perigame.play.world import Defenders
from perigame.viz.activity import of_state
from perigame.viz.palette import LIGHT

INCHES, DPI = 4, 120  # 480 pixels, which video encoders accept.


def draw_frame(
    starts: Starts, defenders: Defenders, intruders: Intruders, caption: str
) -> NDArray[np.uint8]:
    """The players, given in game units, in a view that holds every possible start."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from perigame.viz.canvas import draw_ground, mark, mark_intruders

    perimeter, team = starts.perimeter, max(len(defenders), len(intruders))
    outline = perimeter.outline()
    ours, theirs = defenders[defenders["status"] != GONE], intruders[intruders["status"] != GONE]
    places = perimeter._unscale_points(np.column_stack([theirs["x"], theirs["y"]]))
    shape = perimeter._shape_for(starts.defender_speed, intruders["nu"])
    low, high = outline.min(axis=0), outline.max(axis=0)
    half = 1.12 * ((high - low).max() / 2 + starts.farthest)
    x, y = (low + high) / 2

    figure = Figure((INCHES, INCHES), DPI, facecolor=LIGHT["background"])
    axes = figure.add_axes((0, 0, 1, 1), xlim=(x - half, x + half), ylim=(y - half, y + half))
    axes.set_axis_off()
    draw_ground(axes, perimeter)
    mark(axes, "defender", perimeter.point(ours["s"] * perimeter._unit), team)
    mark_intruders(axes, perimeter, places, of_state(shape, theirs), team)
    figure.text(0.02, 0.98, caption, color=LIGHT["ink"], size=9, va="top")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    return np.array(canvas.buffer_rgba())[..., :3].copy()  # type: ignore[no-untyped-call]
