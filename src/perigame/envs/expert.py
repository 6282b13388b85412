"""Games played by the optimal policy of one side, recorded for imitation learning."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from perigame._checks import Floats, whole
from perigame.envs.actions import to_actions
from perigame.envs.episodes import check_observed, spaces_of
from perigame.envs.games import bounds_to_come, new_engine, play_for
from perigame.envs.observations import PRESENT, locate_one, states, views
from perigame.envs.settings import SIDES, Settings
from perigame.errors import InputError, one_of
from perigame.geometry.intruders import GONE
from perigame.geometry.shape import shortest_way
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.play.engine import Engine
from perigame.play.world import public_positions

Arrays = dict[str, NDArray[Any]]

MAX_BYTES = 2_000_000_000


def record(
    settings: Settings, games: int, seed: int, progress: Callable[[float, float], None]
) -> Arrays:
    """Arrays with a row for each step of so many `games`. The expert plays the learner's side."""
    side = one_of(settings.control, "control", SIDES)
    check_observed(getattr(settings.starts, side) * spaces_of(settings)[1].low.size)
    rng, games = np.random.default_rng(whole(seed, "seed")), whole(games, "games", least=1)
    defense = settings.make_defense or DEFENSES["shield"]
    attack = settings.make_attack or ATTACKS["optimal"]
    parts: list[Arrays] = []
    size = 0
    for game in range(games):
        defenders, intruders = settings.starts.draw(rng, 1)
        engine = new_engine(settings, [defenders[0], intruders[0]], defense, attack, rng)
        rows = []
        for row in _steps(engine, settings):
            rows.append(row | {"game": game})
            size += sum(np.asarray(entry).nbytes for entry in row.values())
            _check_size(size, game, games)
        parts.append({key: np.array([row[key] for row in rows]) for key in rows[0]})
        progress(game + 1, games)
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}


def _check_size(size: int, done: int, games: int) -> None:
    """Refuse as soon as the first games show that the rest cannot fit."""
    if size > MAX_BYTES or (done >= 20 and size / (done + 1) * games > 1.5 * MAX_BYTES):
        raise InputError(
            f"games: {games:,} would take more than {MAX_BYTES / 1e9:g} GB, which is the limit for "
            f"one file; about {int(MAX_BYTES / size * (done + 1)):,} fit. Vary the seed for more"
        )


def _steps(engine: Engine, settings: Settings) -> Iterator[dict[str, Any]]:
    world, perimeter, count = engine.world, settings.starts.perimeter, settings.starts.defenders
    team = settings.team(settings.control)
    sense = settings.radius, settings.neighbors
    for _ in range(settings.max_steps):
        if engine.over:
            return
        players = locate_one(world.shape, world.defenders, world.intruders)
        batch = (
            world.defenders[None],
            world.intruders[None],
            np.array([world.game]),
            engine.defense.pad,
        )
        arcs, places = public_positions(world)
        row = {
            "time": engine.time * settings.time_unit,
            "defenders": perimeter._unscale_arcs(arcs),
            "intruders": perimeter._unscale_points(places),
            "states": states(players, count)[0],
            "observations": views(players, count, team.start, team.stop, *sense)[0],
            "present": players[0, team, PRESENT] > 0,
            "score": int(world.game["score"]),
            "lower": bounds_to_come(settings, "intruders", *batch)[0],
            "upper": bounds_to_come(settings, "defenders", *batch)[0],
        }
        speeds, velocities = _mean_velocities(engine, settings.dt)
        defending = settings.control == "defenders"
        actions = speeds[:, None] if defending else to_actions(velocities, players[0, team])
        yield row | {"actions": actions.clip(-1, 1).astype(np.float32)}


def _mean_velocities(engine: Engine, dt: float) -> tuple[Floats, Floats]:
    """Play one step. Each player's mean is over its time in play, and zero if it had none."""
    defenders, intruders = engine.world.defenders, engine.world.intruders
    first_places = np.column_stack([intruders["x"], intruders["y"]])
    runs, our_times, their_times = (
        np.zeros(len(defenders)),
        np.zeros(len(defenders)),
        np.zeros(len(intruders)),
    )
    before = defenders.copy(), intruders.copy()
    for h in play_for(engine, dt):
        runs += [shortest_way(offset) for offset in defenders["s"] - before[0]["s"]]
        our_times += h * (before[0]["status"] != GONE)
        their_times += h * (before[1]["status"] != GONE)
        before = defenders.copy(), intruders.copy()
    ways = np.column_stack([intruders["x"], intruders["y"]]) - first_places
    return runs / np.maximum(our_times, 1e-300), ways / np.maximum(their_times, 1e-300)[:, None]
