"""Whole games, played for the page."""

import math
from typing import Any

from pydantic import Field

from perigame.files.setting import set_in
from perigame.geometry.fence.fence import Fence
from perigame.play.engine import Engine
from perigame.play.record import Game
from perigame.play.recorder import Recorder
from perigame.play.simulate import timing
from perigame.play.step import NEGLIGIBLE
from perigame.viz.replay import replay_html
from perigame.viz.scene_tape import tape
from perigame.web.compiling import Stopwatch
from perigame.web.drafts import About
from perigame.web.limits import MAX_GAME_SECONDS, MAX_STEPS
from perigame.web.places import recall
from perigame.web.policies import built_in_attack, built_in_defense


class PlayRequest(About):
    """Policies are looked up among the built-in ones; a name is never imported."""

    defense: str = Field("shield", max_length=40)
    attack: str = Field("optimal", max_length=40)
    seed: int = Field(0, ge=0, lt=2**53)
    page: bool = False  # Answer with a whole replay page, to be saved.
    site: str | None = Field(None, max_length=40)  # The key of the outline that the replay shows.


def play(request: PlayRequest) -> dict[str, Any]:
    """The game that `pg.simulate` gives, unless it outlasts `MAX_STEPS` or `MAX_GAME_SECONDS`."""
    game = _game(request)
    return {"page": replay_html(game)} if request.page else tape(game)


def _game(request: PlayRequest) -> Game:
    scenario = request.checked()
    if request.site is not None:
        set_in(scenario, recall(request.site).setting)
    dt, time_limit = timing(scenario, None, None)
    step, end = dt / scenario._time_unit, min(time_limit, MAX_STEPS * dt) / scenario._time_unit
    # On a fence each corner that an intruder turns is a step, so `end` does not bound them.
    seconds = MAX_GAME_SECONDS if isinstance(scenario.perimeter, Fence) else math.inf
    policies = built_in_defense(request.defense), built_in_attack(request.attack)
    engine = Engine(scenario, *policies, step, seed=request.seed, time_limit=end)
    recorder, watch = Recorder(engine), Stopwatch()
    while not engine.over and (left := end - engine.time) > NEGLIGIBLE * step:
        engine.step(min(step, left))
        recorder.note()
        if watch.seconds() >= seconds:
            break
    return recorder.game(request.defense, request.attack, dt, request.seed)
