"""A referee that reads only a game's scenario and trajectories."""

import numpy as np

import perigame as pg
from tests.reference.geometry import point


def _depth(perimeter, x):
    """How far inside the target each point lies; negative outside."""
    if isinstance(perimeter, pg.Circle):
        return perimeter.radius - abs(x - complex(*perimeter.center))
    ring = perimeter.vertices @ [1, 1j]
    steps = np.roll(ring, -1) - ring
    return ((x[..., None] - ring) * abs(steps) / steps).imag.min(axis=-1)


def _apart(a, b, lap):
    return abs((a - b + lap / 2) % lap - lap / 2)


def referee(scenario, times, defenders, intruders, reach=0.0):
    """Assert that the rules were kept, and return the score and the number of captures."""
    perimeter, lap = scenario.perimeter, scenario.perimeter.length
    x = intruders @ [1, 1j]
    slack = 1e-11 * lap + 1e-14 * abs(scenario.intruders).max(initial=0)
    steps = np.diff(times)[:, None]
    assert times[0] == 0
    assert (steps >= 0).all()
    assert (_apart(defenders[0], scenario.defenders, lap) <= slack).all()
    assert (intruders[0] == scenario.intruders).all()
    moved = _apart(defenders[1:], defenders[:-1], lap)
    assert not (moved > scenario.defender_speed * steps + slack).any(), "a defender sped"
    assert not (abs(np.diff(x, axis=0)) > scenario.intruder_speed * steps + slack).any(), "sped"
    for gone in (np.isnan(defenders), np.isnan(x)):
        assert (gone[1:] >= gone[:-1]).all(), "a player came back"
    for share in np.linspace(0, 1, 5):
        between = x[:-1] + share * np.diff(x, axis=0)
        assert not (_depth(perimeter, between) > slack).any(), "an intruder crossed the target"

    last_row = (~np.isnan(x)).sum(axis=0) - 1
    free = np.ones(defenders.shape[1], bool)
    used_in = np.full(defenders.shape[1], len(times) - 1)
    score = 0
    for k in np.argsort(last_row, kind="stable"):
        row = last_row[k]
        if _depth(perimeter, x[row, k : k + 1])[0] < -slack:
            assert row == len(times) - 1, "an intruder vanished"
            continue
        if reach:
            gaps = _apart(defenders[row], perimeter.project(intruders[row, k]), lap)
        else:
            gaps = abs(point(perimeter, defenders[row]) - x[row, k])
        gaps = np.where(free, gaps, np.inf)
        if gaps.min(initial=np.inf) > reach + 1e-8 * lap:
            score += 1
            continue
        # Of defenders who are equally near, the captor is one who is not seen again.
        leaving = np.isnan(defenders[row + 1]) if row + 1 < len(times) else free
        captor = np.where(leaving, gaps, np.inf).argmin()
        assert leaving[captor], "a defender captured and stayed"
        assert gaps[captor] <= gaps.min() + slack, "the captor was not the nearest"
        free[captor], used_in[captor] = False, row
    assert ((~np.isnan(defenders)).sum(axis=0) - 1 == used_in).all(), "a defender vanished"
    return score, int((~free).sum())


def check(game):
    """Referee a game, and compare the verdict with what it reports."""
    verdict = referee(game.scenario, game.times, game.defenders, game.intruders, game.reach)
    assert verdict == (game.score, game.captured)
    return game
