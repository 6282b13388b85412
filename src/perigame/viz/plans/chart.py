"""What makes a picture a map: no axes, a scale bar, north, and labels that stay apart."""

import math
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from perigame._checks import Floats
from perigame.files.outlines.site import Site
from perigame.viz import canvas
from perigame.viz.palette import LIGHT
from perigame.viz.strokes import HALO, TEXT
from perigame.viz.words import amount

MARGIN = 34  # Printer's points round what must be in view, for labels, the scale bar and north.
LETTER, LINE = 5.8, 10.5  # The room that a label takes, in points.
MAX_LABELS = 300


class Chart:
    """A map of `site` that fills `ax` and shows all of `points`. The axes must not move later."""

    def __init__(self, ax: Axes, site: Site, points: Floats) -> None:
        self.ax, self.site = ax, site
        self._taken: list[tuple[float, float, float]] = []  # Each label's middle and width.
        self._marks: list[tuple[float, float, float]] = []
        room = np.array(ax.bbox.size) * 72 / ax.figure.dpi
        low, high = points.min(axis=0), points.max(axis=0)
        self.grain = float(((high - low) / (room - 2 * MARGIN)).max())  # The length of a point.
        self._corner, self._size = (low + high - room * self.grain) / 2, room * self.grain
        canvas.draw_ground(ax, site.perimeter)
        for tag in list(ax.texts):  # Those of bridges would be taken for the numbers of posts.
            tag.remove()
        if site.outline and not self._is_on_route(np.vstack(site.outline)):
            style = {"color": LIGHT["muted"], "lw": 0.9, "linestyle": (0, (4, 2))}
            canvas.lines(ax, site.outline, "site outline", **style)
        (left, bottom), (right, top) = self._corner, self._corner + self._size
        ax.set(xlim=(left, right), ylim=(bottom, top), xticks=[], yticks=[], aspect="equal")
        ax.grid(False)
        ax.set_facecolor(LIGHT["background"])
        ax.spines[:].set_color(LIGHT["grid"])
        self._draw_scale_bar()
        self._draw_north()

    def area(self, shape: shapely.Geometry, **style: Any) -> None:
        """Fill the polygons of `shape` as one figure."""
        polygons = shapely.get_parts(
            shapely.orient_polygons(shapely.simplify(shape, self.grain / 10))
        )
        rings = [Path(ring.coords, closed=True) for ring in shapely.get_rings(polygons)]
        if rings:
            self.ax.add_patch(PathPatch(Path.make_compound_path(*rings), **style))

    def keep_clear(self, points: Floats) -> None:
        """Let no later label cover the marks at `points`, if they are few."""
        if len(points) <= MAX_LABELS:
            self._marks += [(x, y, 6.0) for x, y in (points - self._corner) / self.grain]

    def outward(self, arc: float) -> Floats:
        """Away from the route at `arc`, whatever it does within a label's width of there."""
        perimeter = self.site.perimeter
        step = min(12 * self.grain, perimeter.length / 8)
        east, north = np.diff(perimeter.point([arc - step, arc + step]), axis=0)[0]
        return np.asarray(np.array([north, -east]) / (math.hypot(east, north) or 1))

    def label(self, text: str, color: str, point: Floats, away: Floats) -> bool:
        """Write `text` beside `point`, towards `away` or else opposite, unless there is no room."""
        width = LETTER * len(text) + 3
        for side in (1, -1) if len(self._taken) < MAX_LABELS else ():
            offset = side * away * (width / 2 + 9, LINE / 2 + 10)
            x, y = (point - self._corner) / self.grain + offset
            others = self._taken + self._marks
            if all(abs(x - u) > (width + w) / 2 or abs(y - v) > LINE for u, v, w in others):
                self._taken.append((x, y, width))
                where: dict[str, Any] = {"xytext": tuple(offset), "textcoords": "offset points"}
                self._write(text, point, color=LIGHT[color], weight="bold", **where)
                return True
        return False

    def legend(self, columns: int) -> None:
        """List what is on the map, under it."""
        if entries := canvas.legend_entries(self.ax):
            where: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
            self.ax.legend(
                entries.values(),
                entries.keys(),
                ncols=columns,
                frameon=False,
                fontsize=8.5,
                **where,
            )

    def _is_on_route(self, points: Floats) -> bool:
        sample = points[:: max(len(points) // 2_000, 1)]
        return bool(np.abs(self.site.perimeter.distance(sample)).max() < self.grain / 2)

    def _write(self, text: str, point: Floats, **style: Any) -> None:
        look: dict[str, Any] = {"ha": "center", "va": "center", "size": 8.5, "color": LIGHT["ink"]}
        look |= {"path_effects": HALO, "zorder": TEXT, "parse_math": False, "usetex": False}
        self.ax.annotate(text, tuple(point), **look | style)

    def _draw_scale_bar(self) -> None:
        most = self._size[0] / 4
        power = 10.0 ** math.floor(math.log10(most))
        length = max(digit * power for digit in (0.5, 1, 2, 5) if digit * power <= most)
        left, level = self._corner + 11 * self.grain
        x, y = left + length * np.array([0, 0, 1, 1]), level + self.grain * np.array([4, 0, 0, 4])
        self.ax.plot(x, y, color=LIGHT["ink"], lw=1.3, zorder=TEXT, gid="scale-bar")
        unit = "units" if self.site.unit == "plain" else self.site.unit
        words = (
            amount(length / 1e3, "km") if unit == "m" and length >= 1e3 else amount(length, unit)
        )
        self._write(words, np.array([left + length / 2, level + 7 * self.grain]))

    def _draw_north(self) -> None:
        """True north, which a grid's is not. An outline with no CRS has only its own y axis."""
        north, name = np.array([0.0, 1.0]), "y"
        if self.site.crs is not None:
            here = self.site.to_lonlat([self.site.perimeter._center])[0]
            step = -math.copysign(1e-4, here[1])  # Towards the equator, so never past a pole.
            start, end = self.site.from_lonlat([here, here + np.array([0, step])])
            north, name = np.sign(step) * (end - start) / np.hypot(*(end - start)), "N"
        middle = self._corner + self._size - 24 * self.grain
        arrow = {"arrowstyle": "-|>", "color": LIGHT["ink"], "shrinkA": 0, "shrinkB": 0}
        tip, tail = (middle + points * self.grain * north for points in (7, -15))
        self._write("", tip, xytext=tuple(tail), arrowprops=arrow)
        self._write(name, middle + 13 * self.grain * north, weight="bold")
