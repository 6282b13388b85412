"""Games on fences, and forged solutions of them."""

import numpy as np
import shapely

import perigame as pg
from perigame.bounds.audit.profiles import Audit
from perigame.bounds.solution import Solution
from tests.reference.fences import recorded_maps

SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
ELL = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
NOTCHED = [[0, 0], [0.4, 0], [0.5, 0.05], [0.6, 0], [1, 0], [1, 1], [0, 1]]


def box(x, y, width=1, height=1):
    return [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]


# A fence, a speed, and whether the degenerate pair is proved there.
CIRCLING = [
    (pg.Fence(SQUARE), 1, True),
    (pg.Fence(SQUARE, (), 0.01), 1, True),
    (pg.Fence(SQUARE), 1.01, False),
    (pg.Fence(SQUARE, [box(20, 20)]), 1, False),
    (pg.Fence(SQUARE, (), [0, 0, 0.01, 0]), 1, False),
    (pg.Fence([[0, 0], [4, 0], [4, 4], [2, 3.99], [0, 4]]), 0.99, False),
]


def out_of_guard(fence, speed):
    """The lone defender is outside the guard interval, and yet no window fits into its lap."""
    return pg.Scenario(fence, [10], [[2, -8.3]], 1, speed)


def recorded_games():
    for fence, record, expected in recorded_maps():
        game = {key: value for key, value in record.items() if key not in ("version", "perimeter")}
        yield pg.Scenario(fence, **game), expected


def grid_game(seed):
    """All is on a grid, so ways pass through vertices, polygons touch, and margins tie.

    Half of the maps are then turned and scaled, so that all this holds only up to rounding.
    """
    rng = np.random.default_rng(seed)
    heights = rng.integers(1, 4, rng.integers(1, 5))
    target = shapely.union_all([shapely.box(x, 0, x + 1, h) for x, h in enumerate(heights)])
    shapes = [box(0, 0), box(0, 0, 2, 1), [[0, 0], [1, 0], [0, 1]], [[0, 0], [2, 1], [1, 2]]]
    blocks = [np.add(shapes[n], rng.integers(-3, 5, 2)) for n in rng.integers(0, 4, seed % 12)]
    blocks = [b for b in blocks if shapely.Polygon(b).intersection(target).area == 0]
    ring = shapely.get_coordinates(target)[:-1]
    times = rng.choice([[0, 0, 0], [1, 1, 1], [0, 0.5, np.inf], [1, 2, np.inf]])
    times = np.append(times[0], rng.choice(times, len(ring) - 1))
    factor = 1 if seed % 2 else rng.uniform(0.1, 10) * np.exp(1j * rng.uniform(0, 7))

    def turned(points):
        return (np.asarray(points) @ [1, 1j] * factor).view(float).reshape(-1, 2)

    try:
        fence = pg.Fence(turned(ring), map(turned, blocks), times * abs(factor))
    except pg.InputError as error:
        if "nobody can get through" not in str(error):
            raise
        fence = pg.Fence(turned(ring), (), times * abs(factor))  # The blocks covered every gate.
    intruders = []
    for place in turned(rng.integers(-4, 10, (rng.integers(3, 14), 2)) / 2):
        try:
            intruders += pg.Scenario(fence, [], [place]).intruders.tolist()
        except pg.InputError:  # It is inside something, or sealed in.
            continue
    limit = min(fence.fastest_intruder(), 2)
    speeds = rng.choice([limit, limit, 0.5, 1.2 * limit]) * rng.choice([1, 1, 0.5], len(intruders))
    defenders = rng.integers(0, 2 * target.length, rng.integers(1, 12)) / 2 * abs(factor)
    starts = rng.choice([0, 0, 0.5], len(intruders)) * abs(factor)
    intruders = np.reshape(intruders, (-1, 2))
    return pg.Scenario(fence, defenders, intruders, 1, speeds, start_times=starts)


def starts_on_a_pinch(scenario):
    audit = Audit(scenario, scenario.perimeter)
    return any(len(audit.starts(k)) > 1 for k in range(len(scenario.intruders)))


def claim(scenario, games=(), allowance=None):
    """A solution that no solver made. It concedes nothing unless it has an `allowance`."""
    allowance = np.array([0] * len(scenario.defenders) if allowance is None else allowance)
    score, surplus = sum(g.score for g in games), len(scenario.intruders) - len(scenario.defenders)
    return Solution(max(score, surplus), allowance.sum(), score, 0, games, allowance, scenario)


def assert_tight(solution, label):
    """It verifies, and does not with less allowance or with one more member in a local game."""
    scenario, games = solution.scenario, list(solution.local_games)
    assert pg.verify(solution), label
    if solution.upper:
        less = solution.allowance.copy()
        less[less.argmax()] -= 1
        assert not pg.verify(claim(scenario, games, less), "upper"), label
    outsiders = set(range(len(scenario.intruders))).difference(*(g.intruders for g in games))
    if games and outsiders and solution.shortcut is None:
        games[0] = games[0]._replace(intruders=(*games[0].intruders, min(outsiders)))
        assert not pg.verify(claim(scenario, games), "lower"), label
