"""One moment of a game as an RGB array."""

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats
from perigame.envs.starts import Starts
from perigame.viz.palette import LIGHT

INCHES, DPI = 4, 120  # 480 pixels, which video encoders accept.


def draw_frame(
    starts: Starts, defenders: Floats, intruders: Floats, caption: str
) -> NDArray[np.uint8]:
    """The players, given in game units, in a view that holds every possible start."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    perimeter = starts.perimeter
    outline = perimeter._scale_points(perimeter.outline())
    posts = perimeter._scale_points(perimeter.point(defenders * perimeter._unit))
    low, high = outline.min(axis=0), outline.max(axis=0)
    half = 1.12 * ((high - low).max() / 2 + starts.farthest / perimeter._unit)
    x, y = (low + high) / 2

    figure = Figure((INCHES, INCHES), DPI, facecolor=LIGHT["background"])
    axes = figure.add_axes((0, 0, 1, 1), xlim=(x - half, x + half), ylim=(y - half, y + half))
    axes.set_axis_off()
    axes.fill(*outline.T, facecolor=LIGHT["target"], edgecolor=LIGHT["ink"])
    size = 8 if len(posts) + len(intruders) <= 60 else 3
    axes.plot(*posts.T, "o", color=LIGHT["defender"], markersize=size)
    axes.plot(*intruders.T, "^", color=LIGHT["intruder"], markersize=size)
    figure.text(0.02, 0.98, caption, color=LIGHT["ink"], size=9, va="top")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    return np.array(canvas.buffer_rgba())[..., :3].copy()  # type: ignore[no-untyped-call]
