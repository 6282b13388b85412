"""The referee accepts games that keep the rules, and names the rule that a forged one breaks."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import perigame as pg
from perigame.play.record import Event
from tests.reference.checker import check, referee
from tests.reference.games import any_game

GONE = np.nan, np.nan
CORNERS = [[0, 0], [4, 0], [4, 4], [0, 4]]
SQUARE = pg.Polygon(CORNERS)
ELL = pg.Fence([[0, 0], [4, 0], [4, 2], [2, 2], [2, 4], [0, 4]])
# Counter-clockwise from the origin: a slow edge, a wall, a quick edge and an open one.
GATED = pg.Fence(CORNERS, breach_time=[2, np.inf, 1, 0])


def box(x, y, width=1, height=1):
    return [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]


def scenario_of(perimeter, defenders, intruders, start_times=0.0):
    """All that the referee may read of a scenario. Both teams have speed 1."""
    return SimpleNamespace(
        perimeter=perimeter,
        defenders=np.array(defenders, float),
        intruders=np.array(intruders, float),
        defender_speed=1.0,
        intruder_speed=1.0,
        start_times=start_times,
    )


def walk(perimeter, *moves, start=0.0):
    """Referee a lone intruder, and return its score.

    A move is a point to run to, a time for which to stand still, or GONE.
    """
    times, path = [0.0], [moves[0]]
    for move in moves[1:]:
        place, spent = (path[-1], move) if np.isscalar(move) else (move, None)
        if spent is None:
            spent = 1 if move is GONE else np.hypot(*np.subtract(place, path[-1]))
        times.append(times[-1] + spent)
        path.append(place)
    scenario, rows = scenario_of(perimeter, [], path[:1], start), np.array(path, float)[:, None]
    return referee(scenario, np.array(times), np.zeros((len(times), 0)), rows)[0]


def refused(cause):
    return pytest.raises(AssertionError, match=cause)


# Whole segments.


@pytest.mark.parametrize("depth", [1e-2, 1e-8])
def test_a_path_may_not_cut_a_corner_between_rows(depth):
    for perimeter in (SQUARE, ELL, GATED):
        with refused("entered the target"):
            walk(perimeter, (3 - depth, -1), (11 - depth, 7))
        assert walk(perimeter, (3 + depth, -1), (11 + depth, 7)) == 0
    with refused("entered the target"):
        walk(pg.Circle(2, (5, 5)), (4, 7 - depth), (14, 7 - depth))
    assert walk(pg.Circle(2, (5, 5)), (4, 7 + depth), (14, 7 + depth)) == 0


def test_a_bay_is_free_ground_and_the_target_beside_it_is_not():
    assert walk(ELL, (5, 3), (2.5, 2.5), (3, 5), (2, 3), GONE) == 1
    with refused("entered the target"):
        walk(ELL, (3, 3), (5, 0))
    with refused("entered the target"):
        walk(ELL, (2, -1), (2, 2), GONE)  # It ends on the fence, from inside.


def test_to_touch_an_open_edge_is_to_arrive():
    assert walk(SQUARE, (3, -1), (4, 0), GONE) == 1
    assert walk(pg.Circle(), (-1, 1), (0, 1), GONE) == 1
    for perimeter, *moves in (
        (SQUARE, (3, -1), (11, 7)),
        (SQUARE, (3, -1), (4, 0), (5, 1)),
        (SQUARE, (-1, 0), (2, 0), GONE),
        (SQUARE, (2, 0), 1, GONE),
        (pg.Circle(), (-1, 1), (9, 1)),
        (GATED, (1, -1), (-3, 3)),  # The vertex has the lesser time of its edges.
    ):
        with refused("touched an open edge"):
            walk(perimeter, *moves)


def test_a_slow_edge_or_a_wall_may_be_touched_and_followed():
    assert walk(GATED, (1, -1), (1, 0), (4, 0), (4, 4), (2, 4), (2, 5)) == 0


def test_an_obstacle_may_be_followed_but_not_entered():
    fence = pg.Fence(CORNERS, [box(6, 0), box(6.5, 0.5)])
    assert walk(fence, (8, 0), (6, 0), (6, 1), (4, 1), GONE) == 1
    with refused("or an obstacle"):
        walk(fence, (8, -1.99), (4, 2.01), GONE)
    with refused("or an obstacle"):
        walk(fence, (9, 1.2), (4, 1.2), GONE)


@pytest.mark.parametrize("gap", [0, 1e-10])
@pytest.mark.parametrize(
    ("blocks", "before", "pinch", "after"),
    [
        ([box(6, 0), box(7, 1)], (8, 0), (7, 1), (6, 2)),  # Corner to corner,
        ([box(6, 0), box(7, 0)], (7, -1), (7, 0), (7, 2)),  # side to side,
        ([box(6, 0, 1, 2), [[7, 1], [8, 0], [8, 2]]], (7, -1), (7, 1), (7, 3)),  # corner to side,
        ([box(4, 1)], (4, 0.5), (4, 1), (4, 3)),  # and on the fence.
    ],
)
def test_polygons_that_touch_leave_no_gap(blocks, before, pinch, after, gap):
    fence = pg.Fence(CORNERS, [*blocks[:-1], np.add(blocks[-1], [gap, 0])], [0, 9, 9, 0])
    for moves in ([after], [pinch, after], [pinch, 1, pinch, after]):
        with refused("slipped between"):
            walk(fence, before, *moves)
    assert walk(fence, before, pinch, 1, before) == 0


def test_a_narrow_gap_is_a_gap():
    assert walk(pg.Fence(CORNERS, [box(6, 0), box(7.000001, 0)]), (7, -1), (7, 2)) == 0


# Breach times and late starts.


@pytest.mark.parametrize(("spot", "time"), [((2, 0), 2), ((2, 4), 1), ((4, 4), 1), ((4, 0), 2)])
def test_an_intruder_is_through_exactly_when_its_time_is_up(spot, time):
    away = spot[0], 5 if spot[1] else -1
    assert walk(GATED, away, spot, time / 4, 3 * time / 4, GONE) == 1
    assert walk(GATED, away, spot, time) == 1
    assert walk(GATED, away, spot, time - 1e-6) == 0
    assert walk(GATED, away, spot, time - 1e-6, away) == 0
    with refused("left before it was through"):
        walk(GATED, away, spot, time - 1e-6, GONE)
    for ending in ([time + 1e-6, GONE], [time + 1], [time, away], [time + 1, away]):
        with refused("stayed in play"):
            walk(GATED, away, spot, *ending)


def test_to_move_is_to_lose_progress():
    for detour in ([(2, -1), (2, 0)], [(2 + 1e-9, 0)]):
        assert walk(GATED, (2, 0), 1.5, *detour, 2, GONE) == 1
        with refused("left before it was through"):
            walk(GATED, (2, 0), 1.5, *detour, 0.5, GONE)


def test_nobody_gets_through_a_wall_or_from_afar():
    assert walk(GATED, (4, 2), 1000) == 0
    for perimeter, place in ((GATED, (4, 2)), (SQUARE, (2, -1e-7)), (pg.Circle(), (2, 0))):
        with refused("left before it was through"):
            walk(perimeter, place, 1000, GONE)


def test_an_obstacle_may_shut_off_the_quicker_edge_of_a_vertex():
    fence = pg.Fence(CORNERS, [box(-1, 0)], GATED.breach_time)
    assert walk(fence, (0, -1), (0, 0), 2, GONE) == 1
    with refused("stayed in play"):
        walk(fence, (0, -1), (0, 0), 3, GONE)


def test_an_intruder_waits_for_its_start():
    assert walk(SQUARE, (2, -1), 3, (2, 0), GONE, start=3) == 1
    assert walk(SQUARE, (2, 0), 1, 2, GONE, start=3) == 1
    assert walk(SQUARE, (2, 0), 1, start=3) == 0
    assert walk(GATED, (2, 0), 5, GONE, start=3) == 1
    with refused("moved before its start"):
        walk(SQUARE, (2, -1), 2.9, (2, 0), GONE, start=3)
    for perimeter, time in ((SQUARE, 2.9), (GATED, 4.9)):
        with refused("left before it was through"):
            walk(perimeter, (2, 0), time, GONE, start=3)


def test_an_intruder_may_start_a_hair_inside():
    assert walk(SQUARE, (2, 1e-8), GONE) == 1
    assert walk(GATED, (2, 1e-8), 2, GONE) == 1
    with refused("entered the target"):
        walk(GATED, (2, 1e-8), (2, 1e-3))


# Events and captures.


def played(**changes):
    """Defenders stand at 1, 1.25 and 9. One intruder is captured at 1, and two get through."""
    defenders = [[1, 1.25, 9], [1, 1.25, 9], [np.nan, 1.25, 9]]
    intruders = [[(1, -1), (3, -1), (6, 2)], [(1, 0), (3, 0), (5, 2)], [GONE, GONE, (4, 2)]]
    events = Event(1, 0, 0, 1, (1, 0)), Event(1, 1, None, 3, (3, 0)), Event(2, 2, None, 6, (4, 2))
    game = {
        "scenario": scenario_of(SQUARE, defenders[0], intruders[0]),
        "times": np.arange(3.0),
        "defenders": np.array(defenders, float),
        "intruders": np.array(intruders, float),
        "events": events,
        "score": 2,
        "captured": 1,
        "reach": 0.5,
        "timed_out": False,
        "thinned": False,
    }
    return SimpleNamespace(**game | changes)


@pytest.mark.parametrize(
    ("n", "change", "cause"),
    [
        (0, {"time": 1 + 1e-7}, "time is false"),
        (1, {"time": np.nan}, "time is false"),
        (1, {"point": (3, 1e-7)}, "place is false"),
        (2, {"arc_length": 6 + 1e-7}, "arc length is false"),
        (2, {"arc_length": 22}, "arc length is false"),
        (2, {"intruder": 1}, "wrong intruders"),
        (0, {"defender": 1}, "not nearest"),
        (0, {"defender": 2}, "out of reach"),
        (0, {"defender": -3}, "no defender"),
        (0, {"defender": None}, "capture was missed"),
        (1, {"defender": 0}, "had left"),
        (2, {"defender": 2}, "out of reach"),
    ],
)
def test_a_false_event_is_refused(n, change, cause):
    events = list(check(played()).events)
    events[n] = events[n]._replace(**change)
    with refused(cause):
        check(played(events=events))


@pytest.mark.parametrize(
    ("order", "cause"),
    [((1, 0, 2), "order"), ((0, 2, 1), "order"), ((0, 1), "wrong"), ((0, 1, 2, 2), "wrong")],
)
def test_each_arrival_is_listed_once_and_in_order(order, cause):
    with refused(cause):
        check(played(events=[played().events[n] for n in order]))


@pytest.mark.parametrize(
    ("name", "index", "value", "cause"),
    [
        ("times", 0, 0.1, "started late"),
        ("times", 2, 0.5, "backward"),
        ("times", 2, 2 - 1e-7, "an intruder sped"),
        ("defenders", (0, 2), 9.5, "defender started elsewhere"),
        ("defenders", (2, 2), 10 + 1e-7, "a defender sped"),
        ("defenders", (1, 2), np.nan, "came back"),
        ("defenders", (2, 2), np.nan, "a defender vanished"),
        ("defenders", (2, 0), 1, "captured and stayed"),
        ("intruders", (0, 2), (5.5, 2), "intruder started elsewhere"),
        ("intruders", (1, 2), np.nan, "came back"),
        ("intruders", (2, 2), np.nan, "left before it was through"),
    ],
)
def test_a_false_trajectory_is_refused_with_or_without_events(name, index, value, cause):
    game = played()
    getattr(game, name)[index] = value
    with refused(cause):
        check(game)
    with refused(cause):
        referee(game.scenario, game.times, game.defenders, game.intruders, game.reach)


@pytest.mark.parametrize("change", [{"score": 1}, {"timed_out": True}, {"thinned": True}])
def test_a_false_summary_is_refused(change):
    with refused("is false|are false|rows were dropped"):
        check(played(**change))


def test_a_capture_forgives_the_stated_tolerance_and_no_more():
    game = played(reach=0.0)
    game.scenario.defenders[0] = game.defenders[:2, 0] = 1 + 1e-7
    check(game)
    game.scenario.defenders[0] = game.defenders[:2, 0] = 1 + 1e-6
    with refused("out of reach"):
        check(game)
    game.tolerance = 2e-6
    check(game)


def test_a_defence_may_be_allowed_to_name_its_captor():
    game = played()
    game.defenders[2] = 1, np.nan, 9
    game.events = [game.events[0]._replace(defender=1), *game.events[1:]]
    check(game, any_captor=True)
    with refused("not nearest"):
        check(game)
    game.reach = 0.2
    with refused("out of reach"):
        check(game, any_captor=True)


def test_reach_is_measured_along_the_fence():
    """The defender is just across a thin spike, and far away along the fence."""
    spike = pg.Fence([[0, 0], [4, 0], [4, 0.1], [0, 0.1]])
    scenario = scenario_of(spike, [6.1], [[2, 0]])
    rows = np.zeros(1), scenario.defenders[None], scenario.intruders[None]
    assert referee(scenario, *rows, reach=1) == (1, 0)
    assert referee(scenario, *rows, reach=4.2) == (0, 1)


def test_real_games_pass_until_an_event_is_altered():
    captures = 0
    for seed in range(30):
        game = check(pg.simulate(any_game(seed, 6)))
        lap = game.scenario.perimeter.length
        *others, event = game.events
        captures += event.defender is not None
        for change in (
            {"time": event.time + 1e-6 * lap / game.scenario.defender_speed},
            {"arc_length": (event.arc_length + 1e-6 * lap) % lap},
            {"point": (event.point[0] + 1e-6 * lap, event.point[1])},
            {"defender": 0 if event.defender is None else None},
        ):
            with refused("event's|capt"):
                check(replace(game, events=(*others, event._replace(**change))))
    assert 5 < captures < 30
