"""The one shield, kept from tick to tick while its teams come and go."""

import numpy as np

from perigame._checks import Ints
from perigame.control.pilot import inverse
from perigame.control.robots import Robots
from perigame.control.tracks import Tracks
from perigame.control.wishes import MakeWish
from perigame.geometry.intruders import GONE
from perigame.geometry.shape import TIE
from perigame.play.defenses.shield import ShieldDefense
from perigame.play.formation import Formation
from perigame.play.policy import Certificates
from perigame.play.record import ONE_ON_ONE
from perigame.play.world import NOBODY, World


class KeptShield:
    """It keeps its allowance while the same robots play the same tracks."""

    def __init__(self, make_wish: MakeWish | None) -> None:
        self._make_wish = make_wish
        self._versions = (-1, -1)  # Of the two rosters, when the shield was built.
        self.shield = ShieldDefense.blank(0, 0)

    @property
    def formation(self) -> Formation:
        shield, size = self.shield, self.shield.ledger[0]["size"]
        return Formation(shield.posts[:size], shield.order[:size], shield.allowance[:size])

    def ready(self, world: World, robots: Robots, tracks: Tracks) -> ShieldDefense:
        """The shield for the tick that starts with `world`."""
        playing, order = world.defenders["status"] != GONE, self.formation.order
        versions = robots.version, tracks.version
        if versions == self._versions and len(order) == playing.sum() and playing[order].all():
            return self.shield
        wish = self._make_wish and self._make_wish(world, tracks)
        shield = ShieldDefense.blank(len(playing), len(world.intruders), wish)
        # A shield that is not told of a proof checks at every move that a safe formation is within
        # reach, and else solves afresh. So it may start from an allowance of nothing.
        nothing = np.zeros(len(playing), np.int64)
        shield.begin(world, Certificates(0, nothing, nothing, proved=False))
        shield.pad[0] = max(self.shield.pad[0], TIE)
        shield.claims[:] = tracks.find(robots.rows["claim"])
        self.shield, self._versions = shield, versions
        return shield

    def claimants(self, world: World, robots: Robots, tracks: Tracks, sure: bool) -> Ints:
        """For each track, the robot that has pursued it in this tick, if it is `sure` to win."""
        shield = self.shield
        claims = np.where(world.defenders["status"] == GONE, NOBODY, shield.claims)
        robots.rows["claim"] = tracks.serials(claims)
        if sure:
            claims[shield.shown["role"] != ONE_ON_ONE] = NOBODY
        return inverse(claims, len(tracks.rows))
