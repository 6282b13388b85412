"""`verify` on fences, with claims that no solver made."""

from dataclasses import replace

import numpy as np
import pytest

import perigame as pg
from perigame.bounds.audit.profiles import Audit
from perigame.bounds.solution import LocalGame
from perigame.geometry.shape import LAP
from tests.bounds.fence_games import (
    CIRCLING,
    ELL,
    NOTCHED,
    SQUARE,
    assert_tight,
    box,
    claim,
    out_of_guard,
    recorded_games,
)
from tests.reference.games import any_game


def test_the_ways_and_shortcuts_of_verify_match_the_recorded_games():
    for n, (scenario, expected) in enumerate(list(recorded_games())[::3]):
        fence = scenario.perimeter
        audit, nu = (
            Audit(scenario, fence),
            np.full(len(scenario.intruders), scenario.intruder_speed),
        )
        for k, first_breach in enumerate(expected["first_breach"]):
            pieces = audit.unrolled_pieces(k, *audit.starts(k))
            least = pieces.tau(pieces.foot.clip(pieces.first, pieces.last), nu[k]).min()
            assert least * fence.length / LAP == pytest.approx(first_breach, abs=0.02), n
        for change in (-0.01, 0.01):
            if (speed := expected["fastest_intruder"] + change) < 1:
                faster = replace(scenario, intruder_speed=speed)
                assert Audit(faster, fence).has_shortcut == (change > 0), n


@pytest.mark.parametrize(("gap", "leaks"), [(0, False), (1e-10, False), (1e-6, True)])
@pytest.mark.parametrize(
    "blocks",
    [
        (box(-1, -2, 3, 1), box(2, -3, 3, 1)),  # Corner to corner,
        (box(-1, -2, 3, 1), box(2, -2, 3, 1)),  # side to side,
        (box(-1, -3, 3, 2), [[2, -2], [5, -3], [5, -1]]),  # and corner to side.
    ],
)
def test_no_way_leads_between_polygons_that_touch(blocks, gap, leaks, monkeypatch):
    """Straight through, the intruder needs 4, and the defenders 4.2. Round is too far."""
    fence = pg.Fence(box(-9, 0, 22, 4), [blocks[0], np.add(blocks[1], [gap, 0])])
    scenario = pg.Scenario(fence, [6.8, 15.2], [[2, -4]])
    monkeypatch.setattr(pg.Fence, "_shape_for", None)  # The solver's ways are not to be asked.
    assert pg.verify(claim(scenario, [LocalGame(0, 1, (), (0,))]), "lower") == leaks
    assert pg.verify(claim(scenario), "upper") != leaks


@pytest.mark.parametrize("block", [box(2, -1, 2, 1), [[2, 0], [2, -1], [3, -1]]])
def test_a_gate_that_an_obstacle_shuts_off_does_not_count_at_its_end(block):
    ring, attack = [[0, 0], [2, 0], *SQUARE[1:]], [LocalGame(0, 1, (), (0,))]
    for obstacles in ([], [block]):
        fence = pg.Fence(ring, obstacles, [9, 0, 9, 9, 9])
        scenario = pg.Scenario(fence, [1, 3], [[1.9, -0.1]], 1, 0.5)
        assert pg.verify(claim(scenario, attack), "lower") == (not obstacles)
        assert pg.verify(claim(scenario), "upper") == bool(obstacles)


def test_a_gate_counts_at_its_end_when_it_is_seen_edge_on():
    scenario = pg.Scenario(pg.Fence(SQUARE, (), [np.inf] * 3 + [0]), [4, 12], [[0, -1.5]], 1, 0.5)
    assert pg.verify(claim(scenario, [LocalGame(1, 0, (), (0,))]), "lower")
    assert not pg.verify(claim(scenario), "upper")


@pytest.mark.parametrize(("nudge", "wins"), [(0, False), (1e-12, False), (1e-10, True)])
def test_a_tie_goes_to_the_defenders(nudge, wins):
    """The intruder waits for 0.25, runs for 1 and works for 0.5."""
    fence = pg.Fence(SQUARE, breach_time=0.5)
    scenario = pg.Scenario(fence, [0.25, 3.75], [[2, nudge - 0.5]], 1, 0.5, start_times=0.25)
    assert pg.verify(claim(scenario, [LocalGame(0, 1, (), (0,))]), "lower") == wins
    assert pg.verify(claim(scenario), "upper") != wins


@pytest.mark.parametrize(
    ("fence", "limit"), [(pg.Fence(ELL), 0.70711), (pg.Fence(NOTCHED, (), 0.2), 0.99413)]
)
def test_an_allowance_proves_nothing_where_there_is_a_shortcut(fence, limit):
    for speed in (limit - 1e-4, limit + 1e-4):
        scenario = pg.Scenario(fence, [0, 1, 2], [[40, 0], [0, 40]], 1, speed)
        assert pg.verify(claim(scenario)) == (speed < limit)
        assert pg.verify(claim(scenario, allowance=[2, 0, 0]))
    mixed = replace(scenario, intruder_speed=[0.1, limit + 1e-4])
    assert not pg.verify(claim(mixed))


@pytest.mark.parametrize(("fence", "speed", "proved"), CIRCLING)
def test_the_degenerate_pair_counts_only_where_circling_is_proved(fence, speed, proved):
    forged = claim(out_of_guard(fence, speed), [LocalGame(0, 0, (), (0,))])
    assert pg.verify(forged, "lower") == proved


def test_late_starts_count_on_a_circle_or_a_polygon():
    changed = 0
    for seed in range(200):
        prompt, rng = any_game(seed, 8), np.random.default_rng(seed)
        lap_time = prompt.perimeter.length / prompt.defender_speed
        late = replace(
            prompt, start_times=lap_time * rng.choice([0, 0.1, 3], len(prompt.intruders))
        )
        solution, early = pg.solve(late), pg.solve(prompt)
        assert_tight(solution, seed)
        if solution.upper < early.lower:
            assert not pg.verify(replace(early, scenario=late), "lower"), seed
            assert not pg.verify(replace(solution, scenario=prompt), "upper"), seed
            changed += 1
    assert changed > 50


def test_one_that_waits_on_a_point_with_no_breach_time_can_run_nowhere_else():
    """From a hair further out it would beat both defenders to the middle of their gap."""
    fence = pg.Fence(SQUARE)
    near, on = (pg.Scenario(fence, [0.8, 4], [[1, -y]], 1, 4, start_times=0.5) for y in (1e-3, 0))
    assert (pg.solve(near).lower, pg.solve(on).lower) == (1, 0)
    assert pg.verify(pg.solve(near))
    assert not pg.verify(replace(pg.solve(near), scenario=on), "lower")
