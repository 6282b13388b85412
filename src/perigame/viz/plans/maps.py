"""The map of a plan, and that of its worst attack."""

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.axes import Axes

from perigame._checks import Floats
from perigame.files.arcs import arc_lines
from perigame.files.outlines.site import Site
from perigame.play.record import Game
from perigame.viz import canvas
from perigame.viz.palette import LIGHT, SECTOR_COLORS
from perigame.viz.plans.chart import Chart
from perigame.viz.strokes import LINES, MAX_VECTOR, PLAYERS, REGIONS, TARGET

if TYPE_CHECKING:
    from perigame.planning.plan import Plan

SURROUNDINGS = 0.2  # At most this share of the site's size is shown round it.
LABEL_SPACING = 24  # Printer's points of route for each numbered post. Others are skipped.
MAX_NAMED = 20  # Sensors, and weak spots.


def draw_map(plan: "Plan", ax: Axes, columns: int = 4) -> None:
    """Draw the site with its posts, sectors, sensors and weak spots, and a legend below."""
    watched = watched_ground(plan)
    chart = Chart(ax, plan.site, _view(plan, watched))
    pale = {"fc": LIGHT["watched"], "ec": LIGHT["allowance"], "lw": 0.7, "zorder": REGIONS - 0.5}
    chart.area(watched, label="watched ground", **pale)
    _draw_sectors(plan, chart)
    _draw_posts(plan, chart)
    _draw_weak_spots(plan, chart)
    _draw_sensors(plan, chart)
    chart.legend(columns)


def watched_ground(plan: "Plan") -> shapely.Geometry:
    """All ground on which an intruder is seen, as polygons that do not overlap."""
    areas = [sensor.area for sensor in plan.sensors]
    if plan.detection_range:
        areas.append(shapely.Polygon(plan.perimeter.outline()).buffer(plan.detection_range))
    return shapely.union_all(areas)


def draw_attack(site: Site, game: Game, ax: Axes) -> None:
    """Draw where everyone starts, the intruders' ways, and how each ends."""
    scenario = game.scenario
    perimeter, team = scenario.perimeter, len(scenario.defenders)
    ends = perimeter.point([event.arc_length for event in game.events])
    ways = [way[~np.isnan(way[:, 0])] for way in game.intruders.swapaxes(0, 1)]
    for event, end in zip(game.events, ends, strict=True):
        ways[event.intruder] = np.vstack([ways[event.intruder], end])
    chart = Chart(ax, site, np.vstack([perimeter.outline(), *ways]))
    canvas.lines(ax, ways, "intruders' way", color=LIGHT["intruder"], lw=1.4)
    canvas.mark(ax, "defender", perimeter.point(scenario.defenders), team)
    canvas.mark(ax, "intruder", scenario.intruders, 1)
    for kind in ("capture", "breach"):
        arcs = np.array([event.arc_length for event in game.events if event.kind == kind])
        canvas.mark_events(ax, perimeter, kind, arcs, 1)
    for kind, points in (
        ("intruder", scenario.intruders),
        ("defender", perimeter.point(scenario.defenders)),
    ):
        for point, size in zip(*np.unique(points, axis=0, return_counts=True), strict=True):
            if size > 1:
                away = chart.outward(float(perimeter.project(point)))
                chart.label(f"\N{MULTIPLICATION SIGN}{size}", kind, point, away)
    chart.legend(4)


def _view(plan: "Plan", watched: shapely.Geometry) -> Floats:
    """The corners of the site, and of as much round it as leaves it prominent."""
    ring = plan.perimeter.outline()
    around = [ring, shapely.get_coordinates(watched), *getattr(plan.perimeter, "obstacles", ())]
    room = SURROUNDINGS * np.ptp(ring, axis=0).max()
    return np.asarray(np.vstack(around).clip(ring.min(axis=0) - room, ring.max(axis=0) + room))


def _draw_sectors(plan: "Plan", chart: Chart) -> None:
    """A band under the route, in other colours than its neighbours, with a tick at each end."""
    sectors, perimeter = plan.sectors, plan.perimeter
    if not sectors:
        return
    lines = arc_lines(perimeter, ((sector.start, sector.length) for sector in sectors))
    band: dict[str, Any] = {"lw": 9, "capstyle": "butt", "joinstyle": "round"}
    band["zorder"] = TARGET - 0.1
    odd = [lines.pop()] if len(lines) % 2 and len(lines) > 1 else []
    turns = zip((lines[::2], lines[1::2], odd), SECTOR_COLORS, ("sectors", None, None), strict=True)
    for some, color, label in turns:
        canvas.lines(chart.ax, some, label, color=LIGHT[color], **band)
    if perimeter.length / chart.grain > 8 * len(sectors):
        ends = np.array([(sector.start, sector.end) for sector in sectors]).ravel()
        points, across = perimeter.point(ends), 6 * chart.grain * perimeter.normal(ends)
        ticks = np.stack([points - across, points + across], axis=1)
        canvas.lines(chart.ax, ticks, color=LIGHT["ink"], lw=0.9)


def _draw_posts(plan: "Plan", chart: Chart) -> None:
    layout, perimeter = plan._layout, plan.perimeter
    if not (total := len(layout.posts)):
        return
    apart = perimeter.length / chart.grain / total
    wanted = LABEL_SPACING / apart
    every = next(d * 10**p for p in range(9) for d in (1, 2, 5) if d * 10**p >= wanted)
    size = float(np.clip(apart / 3, 1.5, 7))
    label = "post" if every == 1 else f"post (one in {every:,} numbered)"
    _dots(chart, layout.points, "o", size, "defender", label)
    for number in range(0, total, every):
        away = chart.outward(layout.posts[number])
        chart.label(str(number), "defender", layout.points[number], away)


def _draw_weak_spots(plan: "Plan", chart: Chart) -> None:
    if plan.audit is None:
        return
    perimeter, spots = plan.perimeter, plan.weak_spots
    lines = arc_lines(perimeter, ((spot.start, spot.length) for spot in spots))
    style: dict[str, Any] = {"lw": 17, "capstyle": "butt", "joinstyle": "round"}
    style["zorder"] = TARGET - 0.2  # Beyond the band of the sectors, so that it hides no gate.
    canvas.lines(chart.ax, lines, color=LIGHT["intruder"], **style)
    if spots:
        chart.ax.plot([], [], color=LIGHT["intruder"], lw=4, label="weak spot")
    _dots(chart, perimeter.point(plan.audit.posts), "s", 6, "ink", "present post")
    for number, spot in enumerate(spots[:MAX_NAMED], 1):
        inward = -chart.outward(spot.worst)
        chart.label(f"W{number}", "intruder", perimeter.point(spot.worst), inward)


def _draw_sensors(plan: "Plan", chart: Chart) -> None:
    shapes = [sensor.geometry for sensor in plan.sensors]
    parts = shapely.get_parts(shapes) if shapes else ()
    lines = [part.coords for part in parts if shapely.get_dimensions(part) == 1]
    canvas.lines(chart.ax, lines, "sensor line", color=LIGHT["allowance"], lw=1.6, zorder=LINES)
    points = shapely.get_coordinates([part for part in parts if not shapely.get_dimensions(part)])
    if len(points):
        _dots(chart, points, "D", 5 if len(points) < 100 else 2.5, "allowance", "sensor")
    for sensor in plan.sensors if len(shapes) <= MAX_NAMED else ():
        point = shapely.get_coordinates(shapely.point_on_surface(sensor.geometry))[0]
        inward = -chart.outward(float(plan.perimeter.project(point)))
        chart.label(canvas.shorten(sensor.name, 16), "muted", point, inward)


def _dots(chart: Chart, points: Floats, marker: str, size: float, color: str, label: str) -> None:
    style: dict[str, Any] = {"marker": marker, "color": LIGHT[color], "linestyle": "none"}
    style |= {"mec": LIGHT["background"], "mew": 0.7 * (size > 3), "zorder": PLAYERS}
    chart.keep_clear(points)
    chart.ax.plot(*points.T, ms=size, rasterized=len(points) > MAX_VECTOR, **style)
    chart.ax.plot([], [], ms=6.5, label=label, **style)  # Full size in the legend.
