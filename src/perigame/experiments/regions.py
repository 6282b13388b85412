"""The barriers against one defender and two, and the regions of a small team."""

from itertools import permutations

import numpy as np
import shapely
from matplotlib.axes import Axes

from perigame import paper
from perigame._checks import Floats
from perigame.experiments.charts import caption, maps, one_view
from perigame.experiments.findings import Finding, checked, not_compared
from perigame.experiments.item import Item, Progress, Row
from perigame.geometry.polygon import Polygon
from perigame.scenario import Scenario
from perigame.viz import canvas, plot_scenario
from perigame.viz.palette import LIGHT
from perigame.viz.regions import shade

NU = 0.7
VERTICES = [[1.0, -0.2], [0.8, 0.6], [0.0, 0.9], [-0.9, 0.5], [-1.0, -0.4], [0.1, -0.9]]
POSTS = [0.3, 1.5, 2.9, 4.6]
INTRUDERS = [[1.26, -2.16], [-0.9, -1.45], [-1.2, 1.5]]
TWO = [1.15, 3.25]  # The defenders of the 2v1 game.
PAIR = (2, 1)  # The one whose regions are shaded.
SAMPLES = 512  # To each smooth piece of a barrier that is checked.
DRAWN = 1e-3  # How far the chords between those samples may stray from the true curve.


def regions(quick: bool, progress: Progress) -> Item:
    """The figures of the paper's background and of its decomposition."""
    team = Scenario(Polygon(VERTICES), POSTS, INTRUDERS, intruder_speed=NU)
    one, two = (Scenario(team.perimeter, posts, [], 1.0, NU) for posts in (POSTS[:1], TWO))
    figure, axes = maps(2, 2)
    plot_scenario(one, axes[0], barriers=[0], legend=False)
    plot_scenario(two, axes[1], barriers=True, regions=[(0, 1)], legend=False)
    plot_scenario(team, axes[2], legend=False)
    plot_scenario(team, axes[3], regions=[PAIR], legend=False)
    shade(axes[2], "R_C", paper.outline("R_C", team.perimeter, *team.defenders[list(PAIR)], nu=NU))

    rows = _points("a", "R_D", 0, None, paper.barrier("R_D", team.perimeter, POSTS[0], nu=NU))
    for region in ("R_C", "R_I"):
        curve = paper.barrier(region, team.perimeter, *two.defenders, nu=NU)
        rows += _points("b", region, 0, 1, curve)
    rows += _all_pairs(axes[2], "c", "R_C", team) + _all_pairs(axes[3], "d", "R_I", team)
    for group in (axes[:1], axes[1:2], axes[2:]):
        one_view(*group)
    caption(figure, ["One defender", "Two defenders", "LGRs", "I-LGRs"])

    teams, tables = paper.subteams(team, *PAIR), paper.score_tables(team)
    ours = (
        f"for (D{PAIR[0]}, D{PAIR[1]}): intruders {list(teams.intruders)} in the LGR and "
        f"{list(teams.intruders_hat)} in the I-LGR, so q = {tables.q[PAIR]} and "
        f"q_hat = {tables.q_hat[PAIR]}"
    )
    method = (
        f"A hexagon, nu = {NU}. Panels (c) and (d) outline the region of each ordered pair of "
        f"different defenders, and shade that of (D{PAIR[0]}, D{PAIR[1]}). The paper gives no "
        "coordinates, so the shapes are alike and not the same."
    )
    example = not_compared(
        "Sub-teams",
        paper="those of one example",
        ours=ours,
        reason="The paper does not give its example's coordinates.",
    )
    return Item(figure, rows, method, [*shapes(team), example])


def shapes(team: Scenario) -> list[Finding]:
    """What the paper says of the barriers' shapes, for each defender and pair of `team`."""
    perimeter, posts = team.perimeter, team.defenders.tolist()

    def barrier(region: str, *ends: float) -> Floats:
        return paper.barrier(region, perimeter, *ends, nu=NU, samples=SAMPLES)

    def area(region: str, *ends: float) -> shapely.Geometry:
        outline = paper.outline(region, perimeter, *ends, nu=NU, samples=SAMPLES)
        return shapely.make_valid(shapely.Polygon(outline))

    alone = {post: barrier("R_D", post) for post in posts}
    ends = [np.hypot(*(alone[post][[0, -1]] - perimeter.point(post)).T).max() for post in posts]
    independent, cooperative, outside = [], [], []
    for right, left in permutations(posts, 2):
        both = shapely.MultiLineString([alone[right], alone[left]])
        independent.append(
            shapely.distance(both, shapely.points(barrier("R_I", right, left))).max()
        )

        # The circle is as far from the pair's midpoint as an intruder runs while they get there.
        half_gap = (left - right) % perimeter.length / 2
        curve = barrier("R_C", right, left)
        off_circle = abs(np.hypot(*(curve - perimeter.point(right + half_gap)).T) - NU * half_gap)
        off_barriers = shapely.distance(both, shapely.points(curve))
        cooperative.append(np.minimum(off_circle, off_barriers).max())
        outside.append(shapely.distance(area("R_I", right, left), shapely.points(curve)).max())

    def within(subject: str, stated: str, errors: list[float], of: str) -> Finding:
        return checked(
            subject,
            paper=stated,
            ours=f"off by at most {max(errors):.1g}, over {len(errors)} {of}",
            check=f"The traced curves are off by less than {DRAWN:g}, allowing for their chords.",
            holds=max(errors) < DRAWN,
        )

    return [
        within("The 1v1 barrier", "starts and ends at the defender", ends, "defenders"),
        within("An I-LGR's edge", "lies on its two defenders' barriers", independent, "pairs"),
        within(
            "An LGR's edge",
            "lies on those barriers, and on a circle about the pair's midpoint",
            cooperative,
            "pairs",
        ),
        within("An LGR", "lies in its I-LGR", outside, "pairs"),
    ]


def _all_pairs(ax: Axes, panel: str, region: str, team: Scenario) -> list[Row]:
    rows, curves = [], []
    for right, left in permutations(range(len(POSTS)), 2):
        curves.append(paper.barrier(region, team.perimeter, POSTS[right], POSTS[left], nu=NU))
        rows += _points(panel, region, right, left, curves[-1])
    canvas.lines(ax, curves, "edge of a region", color=LIGHT["muted"], lw=0.6)
    canvas.widen(ax, np.vstack(curves))
    return rows


def _points(panel: str, region: str, right: int, left: int | None, curve: Floats) -> list[Row]:
    head = {"panel": panel, "region": region, "right": right, "left": left}
    return [head | {"x": x, "y": y} for x, y in curve.tolist()]
