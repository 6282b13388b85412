"""Seeded random games that reach every corner of the model, and the recorded cases."""

import json
from pathlib import Path

import numpy as np

import perigame as pg

DATA = Path(__file__).resolve().parents[1] / "data"


def from_record(record):
    ((kind, spec),) = record["perimeter"].items()
    perimeter = pg.Circle(**spec) if kind == "circle" else pg.Polygon(spec)
    speeds = record["defender_speed"], record["intruder_speed"]
    return pg.Scenario(perimeter, record["defenders"], record["intruders"], *speeds)


def named_case(name):
    return from_record(json.loads((DATA / f"{name}.json").read_text()))


def recorded_cases():
    """300 games with the answers of an independent, literal implementation."""
    for line in (DATA / "bounds.jsonl").read_text().splitlines():
        case = json.loads(line)
        yield from_record(case["scenario"]), case["expected"]


def random_polygon(rng):
    """Points on an ellipse, so always convex; from a sliver of a triangle to nearly round."""
    count = rng.choice([3, 4, 5, 8, 30])
    angles = (np.arange(count) + rng.uniform(0, 0.9, count)) * 2 * np.pi / count
    ring = (np.cos(angles) + 1j * rng.choice([1, 0.5, 0.1]) * np.sin(angles)) * rng.uniform(0.5, 50)
    ring = ring * np.exp(1j * rng.uniform(0, 7)) + complex(*rng.normal(0, 20, 2))
    return pg.Polygon(np.column_stack([ring.real, ring.imag])[:: rng.choice([1, -1])])


def random_perimeter(rng):
    if rng.random() < 0.5:
        return random_polygon(rng)
    return pg.Circle(rng.uniform(0.5, 5), rng.normal(0, 3, 2))


def random_game(seed, most=12):
    """Up to `most` a side: either side outnumbered, near or distant, spread or clumped."""
    rng = np.random.default_rng(seed)
    perimeter = random_perimeter(rng)
    lap = perimeter.length
    count = rng.integers(1, most + 1)
    attackers = rng.choice([max(count - 1, 1), count, rng.integers(1, most + 1)])

    def spots(n):
        spread = rng.choice([1, 1, 0.3, 0.02])
        return lap * (rng.random() + spread * rng.random(n))

    arcs = spots(attackers)
    typical = lap * rng.choice([0.1 / count, 0.5 / count, 1 / count, 0.1, 0.3, 2])
    away = typical * np.exp(rng.normal(0, rng.choice([0, 0.3, 1]), attackers))
    outward = perimeter.normal(arcs) @ [1, 1j] * np.exp(1j * rng.uniform(-0.5, 0.5, attackers))
    intruders = perimeter.point(arcs) + (away * outward).view(float).reshape(-1, 2)
    nu = [1.0, 1.0, rng.uniform(0.3, 1), np.minimum(rng.uniform(0.3, 1.2, attackers), 1)]
    pace = rng.choice([1.0, 2.5])
    return pg.Scenario(perimeter, spots(count), intruders, pace, pace * nu[rng.integers(4)])


def tied_game(seed, most=12):
    """Players on a grid round a circle or a square: they share spots and sit on barriers."""
    rng = np.random.default_rng(seed)
    count, attackers = rng.integers(1, most + 1, 2)
    if rng.random() < 0.5:
        square = pg.Polygon([[0, 0], [4, 0], [4, 4], [0, 4]])
        grid = rng.integers(-4, 9, (8 * most + 50, 2))
        intruders = grid[((grid <= 0) | (grid >= 4)).any(axis=1)][:attackers]
        defenders = rng.integers(0, 16, count)
        return pg.Scenario(square, defenders, intruders, 1, rng.choice([0.5, 0.6, 1], attackers))
    step, nu = 2 * np.pi / count, rng.choice([0.5, 1])
    ranks = np.arange(count) if rng.random() < 0.7 else rng.integers(0, count, count)
    bearings = rng.integers(0, 2 * count, attackers) * step / 2
    radii = 1 + nu * step / 2 * rng.integers(0, 5, attackers)
    intruders = (radii * np.exp(1j * bearings)).view(float).reshape(-1, 2)
    return pg.Scenario(pg.Circle(), ranks * step, intruders, 1, nu)


def any_game(seed, most=12):
    return tied_game(seed, most) if seed % 4 == 3 else random_game(seed, most)
