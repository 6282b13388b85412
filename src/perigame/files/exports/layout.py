"""What every export holds, in the plane of the game."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from perigame._checks import Floats
from perigame.files.arcs import arc_lines
from perigame.files.outlines.site import Site
from perigame.geometry.circle import Circle
from perigame.play.sectors.defense import Sector

STEP = 200.0  # Metres. So short a line is straight in degrees too, to a millimetre or so.
MAX_STEPS = 1_000


@dataclass(frozen=True, eq=False)
class Layout:
    """The route of `site`, with a team on it. Post ``n`` is that of any sector ``n``."""

    site: Site
    team: Floats  # The arc length of each defender.
    sectors: Sequence[Sector]

    @cached_property
    def posts(self) -> Floats:
        """The arc length of each post, once however many stand there."""
        return np.array([sector.post for sector in self.sectors]) if self.sectors else self.team

    @cached_property
    def crews(self) -> list[int]:
        """How many defenders each post has."""
        if not self.sectors:
            return [1] * len(self.team)
        team = np.sort(self.team)
        counts = np.searchsorted(team, self.posts, "right") - np.searchsorted(team, self.posts)
        return list(counts.tolist())

    @cached_property
    def points(self) -> Floats:
        """Where the posts are."""
        return self.site.perimeter.point(self.posts)

    @cached_property
    def route(self) -> Floats:
        """The closed route."""
        perimeter = self.site.perimeter
        ring = perimeter.outline()
        if isinstance(perimeter, Circle):  # The posts are vertices, or they would miss the chords.
            steps = np.linspace(0, perimeter.length, len(ring), endpoint=False)
            ring = perimeter.point(np.union1d(steps, self.posts))
        return self._in_steps(np.vstack([ring, ring[:1]]))

    @cached_property
    def sector_lines(self) -> list[Floats]:
        """Each sector, counter-clockwise."""
        arcs = ((sector.start, sector.length) for sector in self.sectors)
        return [self._in_steps(line) for line in arc_lines(self.site.perimeter, arcs)]

    @property
    def name(self) -> str:
        """That of the route."""
        return self.site.name or "Route"

    def about_post(self, number: int) -> dict[str, Any]:
        """A post's properties."""
        about = {"name": f"Post {number}", "kind": "post", "arc_length": float(self.posts[number])}
        return about | ({"defenders": self.crews[number]} if self.sectors else {})

    def about_sector(self, number: int) -> dict[str, Any]:
        """A sector's properties."""
        sector = self.sectors[number]
        return {
            "name": f"Sector {number}",
            "kind": "sector",
            "start": sector.start,
            "end": sector.end,
            "length": sector.length,
            "limit": sector.limit,
        }

    def _in_steps(self, line: Floats) -> Floats:
        if self.site.crs is None or not np.ptp(line, axis=0).any():
            return line
        step = max(STEP, self.site.length / MAX_STEPS)
        return shapely.get_coordinates(shapely.segmentize(shapely.LineString(line), step))
