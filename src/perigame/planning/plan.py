"""A patrol plan: how many defenders a site needs, where they stand, and what could get through."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import shapely

from perigame._checks import Floats, frozen
from perigame._display import Displayed
from perigame.files.exports.layout import Layout
from perigame.files.exports.writing import REPORT, check_export, export_layout
from perigame.files.outlines.site import Site
from perigame.files.setting import at_site
from perigame.files.text import PathLike
from perigame.geometry.perimeter import Perimeter
from perigame.planning.audit import Audit, WeakSpot
from perigame.planning.sizing import Threat
from perigame.play.record import Game
from perigame.play.sectors.defense import Sector, SectorDefense
from perigame.play.sectors.watch import Sensor
from perigame.play.simulate import simulate
from perigame.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RANGE_FACTORS = (0.25, 0.5, 1, 2, 4)  # The rows of the trade-offs.
SPEED_FACTORS = (0.5, 0.75, 1, 1.5, 2)
ASSUMPTIONS = (
    "The intruders are first seen together, at the detection range from the route or further out, "
    "with the defenders at their posts.",
    "From then on every defender knows where everyone is, with no delay, and they cooperate as the "
    "shield defence does.",
    "Defenders move only along the route. Everyone turns and reaches full speed at once, on flat "
    "ground with no obstacles.",
    "A defender stops an intruder by meeting it on the route, and then leaves the game.",
    "No intruder is faster than the defenders: a faster one needs a sector plan.",
)


@dataclass(frozen=True, eq=False)
class Plan(Displayed):
    """How many defenders a site needs, where they stand, and what could get through.

    Lengths are in the site's unit, times in seconds, and speeds in that unit per second.

    Attributes:
        defenders: The team that is proved to be enough, at its posts. It is `None` in an audit of
            a site for which no team is: see `impossible`.
        at_least: The team that is proved necessary. With fewer, wherever they stand, more than
            `breaches` get through.
        team: The team that stands at `posts`: the one that you gave, or else `defenders`.
        method: ``"patrol"`` for evenly spaced posts, or ``"sectors"``.
        assumptions: The sentences that the guarantee rests on.
        intruders: How many intruders it is made for.
        breaches: How many of them may get through.
        detection_range: How far from the route they are seen; `None` if only `sensors` watch.
        defender_speed: The defenders' top speed.
        intruder_speed: The fastest intruder's.
        site: The `Site`, whose `perimeter` is here the route.

    Examples:
        Twelve defenders are enough for this pond, and necessary. What can ten do?

        >>> import perigame as pg
        >>> threat = {"intruders": 3, "detection_range": 60, "intruder_speed": 1.5}
        >>> plan = pg.plan(pg.Circle(100), defenders=10, defender_speed=2, **threat)
        >>> plan.defenders, plan.at_least, plan.team
        (12, 12, 10)
        >>> plan.forced_breaches, plan.sure_breaches, round(plan.range_needed)
        (1, 1, 71)
        >>> plan.route, plan.defense, plan.post_offset
        ('hull', 'shield', 0.0)
        >>> plan.perimeter.point(plan.posts[:2]).round().tolist()
        [[100.0, 0.0], [81.0, 59.0]]

        What would help:

        >>> plan.levers["defender_speed"][-1]
        {'value': 4.0, 'defenders': 6, 'at_least': 6}
        >>> plan.tradeoff[0]
        {'detection_range': 15.0, 'breaches': 0, 'defenders': 48, 'at_least': 48}

        The same threat by the sector method:

        >>> other = plan.on_fence
        >>> other.defenders, len(other.sectors), other.sensors
        (12, 4, ())
        >>> other.reach, other.delay, other.reaction_time
        (0.0, 0.0, 0.0)
    """

    # This class is the even patrol of a convex route. `SectorPlan` has the same attributes.
    defenders: int | None
    at_least: int
    intruders: int
    breaches: int
    detection_range: float | None
    defender_speed: float
    intruder_speed: float
    team: int
    site: Site = field(repr=False)
    _threat: Threat = field(repr=False)
    _on_fence: "Callable[[], Plan | str] | None" = field(repr=False)

    method: ClassVar[str] = "patrol"
    assumptions: ClassVar[tuple[str, ...]] = ASSUMPTIONS

    @property
    def perimeter(self) -> Perimeter:
        """The route, along which all arc lengths count.

        That of a sector plan is a `Fence`, and a `Circle` becomes one of 360 sides.
        """
        return self.site.perimeter

    @property
    def route(self) -> str:
        """Which route it is: ``"hull"``, ``"fence"`` or ``"bridged"``."""
        return "hull"

    @property
    def reach(self) -> float:
        """How far along the route a defender captures."""
        return 0.0

    @property
    def delay(self) -> float:
        """How late the defenders may see the intruders."""
        return 0.0

    @property
    def reaction_time(self) -> float:
        """How long a defender may take to leave its post."""
        return 0.0

    @property
    def sensors(self) -> tuple[Sensor, ...]:
        """Each `Sensor` that watches. An even patrol has none."""
        return ()

    @property
    def sectors(self) -> tuple[Sector, ...]:
        """Each `Sector`, counter-clockwise. Walls need none, and an even patrol has none."""
        return ()

    @property
    def defense(self) -> SectorDefense | str | None:
        """What keeps the promise in `simulate`: ``"shield"`` for a patrol, or a `SectorDefense`.

        It is `None` if a sector plan has no team.
        """
        return "shield"

    @property
    def impossible(self) -> str | None:
        """Why no team is enough, and what would change that; or `None`. Only an audit has one."""
        return None

    @property
    def audit(self) -> Audit | None:
        """The `Audit` of the `posts` that were given to `plan`; `None` if none were."""
        return None

    @property
    def weak_spots(self) -> tuple[WeakSpot, ...]:
        """Each `WeakSpot` of the audited posts, the worst first."""
        return () if self.audit is None else self.audit.weak_spots

    @cached_property
    def post_offset(self) -> float:
        """How far from the site's real outline the farthest post lies."""
        if not self.site.outline or not self.team or self.route == "fence":
            return 0.0
        lines = [shapely.LineString(line) for line in self.site.outline if len(line) > 1]
        tree = shapely.STRtree(lines or [shapely.MultiPoint(np.vstack(self.site.outline))])
        spots = np.unique(self.posts)
        places = shapely.points(self.perimeter.point(spots[:: max(len(spots) // 2_000, 1)]))
        return float(tree.query_nearest(places, return_distance=True)[1].max())

    @cached_property
    def on_fence(self) -> "Plan | str | None":
        """For an even patrol: the sector plan on the real outline, or else why there is none.

        It is `None` for a sector plan.
        """
        return self._on_fence() if self._on_fence else None

    @cached_property
    def posts(self) -> Floats:
        """An arc length for each member of the `team`."""
        return frozen(self._even(self.team))

    @property
    def sure_breaches(self) -> int:
        """The team concedes no more than this, to any attack."""
        return self._threat.sure_breaches(self.team)

    @property
    def forced_breaches(self) -> int:
        """Some attack scores this many against the team, wherever it stands."""
        return self._threat.forced_breaches(self.team)

    @property
    def range_needed(self) -> float | None:
        """The least detection range at which the team is enough; `None` if it is at none."""
        return self._threat.range_needed(self.team, self.breaches)

    @cached_property
    def attack(self) -> Scenario | None:
        """The `Scenario` that ``at_least - 1`` defenders lose; `None` if none are needed.

        In an audit it is the worst attack on the given posts, from the moment at which they set
        out, or `None` if no weak spot was found.
        """
        if not self.at_least:
            return None
        perimeter, posts = self.site.perimeter, self._even(self.at_least - 1)
        starts = self._threat.attack(perimeter, posts)
        speeds = self.defender_speed, self.intruder_speed
        game = Scenario(perimeter, posts, starts, *speeds, name="One defender too few")
        return at_site(game, self.site)

    @property
    def attack_runs(self) -> bool:
        """Whether `attack` is won by running along the fence, which only `replay` plays."""
        return False

    def replay(self) -> Game | None:
        """Play out `attack`.

        With a shortcut, the attacks of `simulate` may miss this win, and they always lack the run
        along the fence that `attack_runs` marks.

        Returns:
            The game, for `save`; or `None` if there is no `attack`.

        Examples:
            >>> import perigame as pg
            >>> speeds = {"defender_speed": 2, "intruder_speed": 1.5}
            >>> plan = pg.plan(pg.Circle(100), intruders=1, detection_range=60, **speeds)
            >>> plan.at_least, len(plan.attack.defenders), plan.attack_runs
            (4, 3, False)
            >>> plan.replay().score
            1
        """
        return None if self.attack is None else simulate(self.attack)

    @property
    def levers(self) -> dict[str, list[dict[str, Any]]]:
        """What would help: rows of `value`, `defenders` and `at_least`, for each thing to change.

        The keys are ``"detection_range"``, ``"defender_speed"`` and, for a sector plan,
        ``"breach_time"``, which is the shortest, and moves the others with it. `defenders` is
        `None` where no team is enough.
        """
        now = self._threat

        def row(value: float, threat: Threat) -> dict[str, Any]:
            teams = threat.enough(self.breaches), threat.necessary(self.breaches)
            return {"value": value, "defenders": teams[0], "at_least": teams[1]}

        ranges = [factor * now.distance for factor in RANGE_FACTORS]
        return {
            "detection_range": [row(d, replace(now, distance=d)) for d in ranges],
            "defender_speed": [
                row(factor * self.defender_speed, replace(now, nu=now.nu / factor))
                for factor in SPEED_FACTORS
                if now.nu <= factor
            ],
        }

    @property
    def tradeoff(self) -> list[dict[str, Any]]:
        """Rows of `detection_range`, `breaches`, `defenders` and `at_least`, round this plan.

        Sensors' ranges change in proportion.
        """
        rows = []
        for factor in RANGE_FACTORS:
            threat = replace(self._threat, distance=factor * self._threat.distance)
            rows += [
                {
                    "detection_range": threat.distance,
                    "breaches": breaches,
                    "defenders": threat.enough(breaches),
                    "at_least": threat.necessary(breaches),
                }
                for breaches in self._breach_levels()
            ]
        return rows

    def export(self, path: PathLike, *, rfc7946: bool = False) -> None:
        """Write the report, or the route with its posts and sectors, by the suffix of `path`.

        Args:
            path: ``.html`` for the report; or ``.geojson``, ``.kml``, ``.csv``, ``.gpx``, or
                ``.plan`` for QGroundControl. An existing file is replaced.
            rfc7946: Whether GeoJSON is in WGS 84 and cut at the antimeridian, as web maps expect.
                Otherwise it is in the coordinates of the site's file, with a warning if need be.

        Raises:
            InputError: If the format needs latitudes, and the site has no place on the Earth.

        Examples:
            >>> from pathlib import Path
            >>> import perigame as pg
            >>> speeds = {"defender_speed": 2, "intruder_speed": 1.5}
            >>> plan = pg.plan(pg.Circle(100), intruders=1, detection_range=60, **speeds)
            >>> plan.export("posts.csv")
            >>> print(Path("posts.csv").read_text().splitlines()[0])
            "name","number","x","y","arc_length","place"
        """
        if check_export(self.site, path, rfc7946) != REPORT:
            export_layout(self._layout, path, rfc7946)
            return
        # Against the direction of imports, and declared as such in pyproject.toml.
        from perigame.viz.plans.report import save_report

        save_report(self, path)

    def plot(self) -> "Figure":
        """Draw a map of the posts and sectors, beside the trade-off.

        Returns:
            A Matplotlib figure.

        Examples:
            >>> import perigame as pg
            >>> speeds = {"defender_speed": 2, "intruder_speed": 1.5}
            >>> plan = pg.plan(pg.Circle(100), intruders=1, detection_range=60, **speeds)
            >>> plan.plot().savefig("plan.png")
        """
        from perigame.viz.plans.figure import draw_plan  # As in `export`.

        return draw_plan(self)

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.site, self.posts, self.sectors)

    def _forced_on(self, team: int) -> int:
        return self._threat.forced_breaches(team)

    def _even(self, team: int) -> Floats:
        return np.linspace(0, self.site.length, team, endpoint=False)

    def _breach_levels(self) -> list[int]:
        steps = np.linspace(0, self.intruders - 1, min(self.intruders, 5)).round().astype(int)
        return sorted({*steps.tolist(), self.breaches})
