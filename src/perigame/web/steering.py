"""Games in which the user steers one intruder. They live in the server between requests."""

import math
import secrets
import threading
from collections import OrderedDict
from functools import partial
from typing import Any

import numpy as np
from pydantic import Field

from perigame._checks import Floats, finite
from perigame.errors import InputError
from perigame.files.documents import Section, validate
from perigame.files.scenario_model import Point
from perigame.geometry.shape import LAP
from perigame.play.attacks.courses import NO_TARGET
from perigame.play.attacks.optimal import OptimalAttack
from perigame.play.engine import Engine
from perigame.play.policy import Portable, Setup
from perigame.play.record import ROLES
from perigame.play.recorder import Recorder
from perigame.play.world import World, public_positions
from perigame.scenario import is_papers_game
from perigame.viz.activity import of_state
from perigame.viz.scene import guard_intervals, pack
from perigame.viz.scene_regions import gap_regions, tracer
from perigame.viz.scene_tape import MAX_REGION_TEAM, tape
from perigame.web.drafts import Focused
from perigame.web.limits import MAX_STEERED_GAMES, MAX_STEERED_STEPS
from perigame.web.policies import built_in_defense

SECONDS_TO_ARRIVE = 6.0  # The pace: how long the steered intruder's straight run takes to watch,
SECONDS_A_LAP = (6.0, 60.0)  # within these bounds on how long a defender's lap does.
MAX_SECONDS = 0.25  # Of watching, for one request.
MAX_SPLITS = 50  # Of one request's step, by arrivals and the policies' events.


class StartRequest(Focused):
    defense: str = Field("shield", max_length=40)


class StepRequest(Section):
    game: str = Field(max_length=40)
    toward: Point | None  # None stands still.
    seconds: float = Field(gt=0)


class SteeredAttack:
    """One intruder runs at `goal`, and stops there. The others play the optimal attack."""

    def __init__(self, steered: int, goal: Floats, setup: Setup, world: World) -> None:
        self._steered, self._goal = steered, goal
        self._others: OptimalAttack = Portable(OptimalAttack)(setup, world)
        self._others.circling[steered], self._others.courses["leg"][steered] = False, NO_TARGET

    def steer(self, world: World, h: float) -> tuple[Floats, float]:
        velocities, h = self._others.steer(world, h)
        intruder = world.intruders[self._steered]
        way = self._goal - (intruder["x"], intruder["y"])
        velocities[self._steered] = np.nan_to_num(way / h)  # The rules limit the speed.
        return velocities, h


class SteeredGame:
    def __init__(self, request: StartRequest) -> None:
        scenario = request.checked()
        if request.intruder >= len(scenario.intruders):
            raise InputError(f"intruder: there is no intruder {request.intruder} to steer")
        self._request, self._goal, self._steps = request, np.full(2, np.nan), 0
        self._lock = threading.Lock()

        away = scenario.perimeter.distance(scenario.intruders[request.intruder])
        wait = np.full(len(scenario.intruders), scenario.start_times)[request.intruder]
        run = (wait + away / request.speed(scenario)) / scenario._time_unit
        fastest, slowest = (LAP / seconds for seconds in SECONDS_A_LAP)
        self._pace = float(np.clip(run / SECONDS_TO_ARRIVE, slowest, fastest))
        attack = partial(SteeredAttack, request.intruder, self._goal)
        self._engine = Engine(
            scenario, built_in_defense(request.defense), attack, self._pace * MAX_SECONDS
        )
        self._recorder = Recorder(self._engine)

    def advance(self, toward: Point | None, seconds: float) -> None:
        """Play on for `seconds` of the viewer's time."""
        engine = self._engine
        place = math.nan if toward is None else finite(toward, "toward")
        with self._lock:
            self._goal[:] = engine.scenario.perimeter._scale_points(np.full(2, place))
            end = engine.time + self._pace * min(seconds, MAX_SECONDS)
            for _ in range(MAX_SPLITS):
                if self._over or end - engine.time < 1e-9:
                    break
                engine.step(end - engine.time)
                self._recorder.note()
                self._steps += 1

    def report(self) -> dict[str, Any]:
        """The present frame; and once the game is over, its `tape`."""
        engine, scenario = self._engine, self._engine.scenario
        with self._lock:
            if self._over:
                dt = self._pace * MAX_SECONDS * scenario._time_unit
                return {"tape": tape(self._recorder.game(self._request.defense, "steered", dt, 0))}
            arcs, places = public_positions(engine.world)
            waiting, progress = of_state(engine.world.shape, engine.world.intruders)
            return {
                "lower": engine.lower,
                "upper": engine.upper,
                "guarantee": engine.guarantee,
                "defenders": pack(arcs),
                "intruders": pack(places),
                "guards": pack(guard_intervals(scenario, engine.world.intruders)),
                "waiting": waiting.tolist(),
                "progress": [None if math.isnan(done) else done for done in progress.tolist()],
                "regions": self._regions(),
                "assignments": [
                    [ROLES[role], *others] for role, *others in engine.defense.assignments.tolist()
                ],
                "events": [event[:4] for event in engine.events],
            }

    def _regions(self) -> list[dict[str, Any]]:
        """Those that the steered intruder faces."""
        perimeter, world = self._engine.scenario.perimeter, self._engine.world
        if len(world.defenders) > MAX_REGION_TEAM or not is_papers_game(self._engine.scenario):
            return []
        trace = tracer(perimeter, float(world.intruders["nu"][self._request.intruder]), 32)
        return gap_regions(
            trace, perimeter._unscale_arcs(public_positions(world)[0]), perimeter.length
        )

    @property
    def _over(self) -> bool:
        return self._engine.over or self._steps >= MAX_STEERED_STEPS


class Steering:
    """The latest few steered games, each under a name that cannot be guessed."""

    def __init__(self) -> None:
        self._games: OrderedDict[str, SteeredGame] = OrderedDict()
        self._lock = threading.Lock()

    def answer(self, data: object) -> dict[str, Any]:
        """Step the game that `data` names, or else start one."""
        if isinstance(data, dict) and "game" in data:
            step = validate(StepRequest, data)
            name, game = step.game, self._games.get(step.game)
            if game is None:
                raise InputError("game: this game is no longer kept; start again")
            game.advance(step.toward, step.seconds)
        else:
            name, game = secrets.token_urlsafe(12), SteeredGame(validate(StartRequest, data))
        report = game.report()
        with self._lock:
            self._games.pop(name, None)
            if "tape" not in report:
                self._games[name] = game
            while len(self._games) > MAX_STEERED_GAMES:
                self._games.popitem(last=False)
        return {"game": name, **report}
