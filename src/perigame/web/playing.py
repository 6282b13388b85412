"""Whole games, played for the page."""

from typing import Any

from pydantic import Field

from perigame.play.record import Game
from perigame.play.simulate import simulate, timing
from perigame.viz.replay import replay_html
from perigame.viz.scene_tape import tape
from perigame.web.drafts import About
from perigame.web.limits import MAX_STEPS


class PlayRequest(About):
    """Policies are looked up among the built-in ones; a name is never imported."""

    defense: str = Field("shield", max_length=40)
    attack: str = Field("optimal", max_length=40)
    seed: int = Field(0, ge=0, lt=2**53)
    page: bool = False  # Answer with a whole replay page, to be saved.


def play(request: PlayRequest) -> dict[str, Any]:
    """The game that `pg.simulate` gives, unless it outlasts `MAX_STEPS`."""
    game = _game(request)
    return {"page": replay_html(game)} if request.page else tape(game)


def _game(request: PlayRequest) -> Game:
    scenario = request.checked()
    dt, time_limit = timing(scenario, None, None)
    policies = request.defense, request.attack
    return simulate(
        scenario, *policies, dt, request.seed, time_limit=min(time_limit, MAX_STEPS * dt)
    )
