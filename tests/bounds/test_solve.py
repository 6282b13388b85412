import threading
from dataclasses import replace
from multiprocessing import get_all_start_methods, get_context

import numpy as np
import pytest

import perigame as pg
from perigame.bounds import refine, search
from perigame.bounds import solve as solving
from perigame.studies.sampling import arc_lengths, intruders_at
from tests.reference.bounds import literal_bounds
from tests.reference.games import any_game, named_case, random_game, recorded_cases


def bounds(scenario):
    solution = pg.solve(scenario)
    return solution.lower, solution.upper, solution.q_lg, solution.q_mm


def crowd(seed, defenders, intruders, distance, nu=1.0, placement="random", perimeter=None):
    rng, perimeter = np.random.default_rng(seed), perimeter or pg.Circle()
    places = intruders_at(perimeter, arc_lengths(rng, perimeter, (intruders,), placement), distance)
    return pg.Scenario(
        perimeter, arc_lengths(rng, perimeter, (defenders,), "random"), places, 1, nu
    )


def mapped(scenario, factor=1, offset=0, mirror=False):
    """The same game, after ``z -> factor * z + offset`` and perhaps a reflection."""

    def move(points):
        z = np.asarray(points) @ [1, -1j if mirror else 1j] * factor + offset
        return np.stack([z.real, z.imag], axis=-1)

    old = scenario.perimeter
    if isinstance(old, pg.Circle):
        perimeter = pg.Circle(old.radius * abs(factor), move(old.center))
    else:
        perimeter = pg.Polygon(np.roll(move(old.vertices), 1, axis=0))
    players = {
        "defenders": move(old.point(scenario.defenders)),
        "intruders": move(scenario.intruders),
    }
    return replace(scenario, perimeter=perimeter, **players)


def test_the_recorded_games_match_and_their_certificates_hold():
    cases = list(recorded_cases())
    assert len(cases) == 300
    for scenario, expected in cases:
        assert bounds(scenario) == tuple(expected[k] for k in ("lower", "upper", "q_lg", "q_mm"))
        assert pg.verify(pg.solve(scenario))


@pytest.mark.parametrize("part", range(2))
def test_soak_the_solver_matches_its_literal_twin(sized, part):
    outnumbered = 0
    for seed in range(part, sized(1200, 100_000), 2):
        scenario = any_game(seed, 30 if seed % 101 == 0 else 4 + seed % 7)
        solution = pg.solve(scenario)
        found = solution.lower, solution.upper, solution.q_lg, solution.q_mm
        assert found == literal_bounds(scenario), seed
        assert pg.verify(solution), seed
        outnumbered += solution.q_lg < solution.lower
    assert outnumbered > 20


def test_games_near_an_open_value_match_the_literal_twin():
    base, open_values = named_case("open_value"), 0
    for seed in range(250):
        rng = np.random.default_rng(seed)
        defenders = base.defenders + rng.normal(0, 0.05, 4)
        game = replace(base, defenders=defenders, intruders=base.intruders * rng.uniform(0.9, 1.1))
        assert bounds(game) == literal_bounds(game), seed
        assert pg.verify(pg.solve(game))
        open_values += not pg.solve(game).exact
    assert open_values > 20


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("one_on_one", (1, 1, 1, 1)),
        ("pincer", (0, 0, 0, 1)),
        ("beyond_the_paper", (0, 0, 0, 2)),
        ("open_value", (0, 1, 0, 2)),
    ],
)
def test_the_four_small_games(name, expected):
    assert bounds(named_case(name)) == expected
    assert pg.solve(named_case(name)).exact == (name != "open_value")


@pytest.mark.parametrize(
    "change",
    [{"factor": np.exp(2.1j)}, {"mirror": True}, {"offset": 1e6 - 1e6j}, {"factor": 1e-7}],
    ids=["rotation", "reflection", "shift", "units of length"],
)
def test_the_bounds_do_not_depend_on_coordinates(change):
    for seed in range(150):
        scenario = random_game(seed, 20)
        assert bounds(mapped(scenario, **change)) == bounds(scenario), seed


def test_the_bounds_do_not_depend_on_labels_laps_or_units_of_time():
    for seed in range(200):
        game, rng = any_game(seed, 20), np.random.default_rng(seed)
        order = rng.permutation(len(game.intruders))
        laps = rng.integers(-3, 4, len(game.defenders)) * game.perimeter.length
        speeds = np.broadcast_to(game.intruder_speed, order.shape)[order]
        defenders, intruders = rng.permutation(game.defenders) + laps, game.intruders[order]
        other = pg.Scenario(
            game.perimeter, defenders, intruders, 64 * game.defender_speed, 64 * speeds
        )
        assert bounds(other) == bounds(game), seed


def test_one_more_defender_never_raises_a_bound():
    q_lg_rose = 0
    for seed in range(600):
        scenario = any_game(seed)
        extra = np.random.default_rng(seed).random() * scenario.perimeter.length
        before = bounds(scenario)
        after = bounds(replace(scenario, defenders=[*scenario.defenders, extra]))
        assert after[0] <= before[0], seed
        assert after[1] <= before[1], seed
        q_lg_rose += after[2] > before[2]
    assert q_lg_rose > 0


@pytest.mark.parametrize(
    ("defenders", "intruders", "expected"),
    [([], [], (0, 0, 0, 0)), ([1, 2], [], (0, 0, 0, 0)), ([], [[2, 0], [0, 2]], (2, 2, 0, 2))],
)
def test_empty_teams(defenders, intruders, expected):
    scenario = pg.Scenario(pg.Circle(), defenders, intruders)
    assert bounds(scenario) == expected
    assert pg.verify(pg.solve(scenario))


@pytest.mark.parametrize(("nudge", "value"), [(0, 0), (2e-12, 0), (2e-11, 1)])
def test_a_tie_goes_to_the_defenders(nudge, value):
    pincer = pg.Scenario(pg.Circle(), [-0.5, 0.5], [[1.5 - nudge, 0]])
    assert bounds(pincer)[:2] == (value, value)
    for side in (-1, 1):
        edge = side * (np.sqrt(3) - np.pi / 3 + nudge)  # The end of the guard interval.
        assert bounds(pg.Scenario(pg.Circle(), [edge], [[2, 0]])) == (value,) * 4


@pytest.mark.parametrize("away", [30, 1e3, 1e6])
def test_distant_intruders_cost_no_laps(away):
    assert bounds(pg.Scenario(pg.Circle(), [0], [[away, 0], [away, 0]])) == (1, 1, 0, 1)
    mixed = pg.Scenario(pg.Circle(), [-0.6, 0.6, 3], [[1.65, 0], [away, 0], [0, away / 2]])
    assert bounds(mixed) == (0, 0, 0, 1)
    assert pg.verify(pg.solve(mixed))


def test_soak_games_decided_by_one_long_arc(sized):
    """Even teams some spacings apart, where an arc that wraps past rank 0 pays off only late."""
    for seed in range(sized(300, 20_000)):
        solution = pg.solve(crowd(seed, 60, 60, 0.232, nu=0.5))
        assert pg.verify(solution), seed
        assert solution.upper - solution.lower <= 1, seed


def test_rough_staircases_are_refined_to_the_same_answer(monkeypatch):
    games = [any_game(seed, 60) for seed in range(300)]
    games += [crowd(seed, 400, 400, 0.03 + seed / 200) for seed in range(12)]
    monkeypatch.setattr(refine, "FEW_CORNERS", np.inf)
    expected = [bounds(game) for game in games]
    monkeypatch.setattr(refine, "FEW_CORNERS", -1)
    monkeypatch.setattr(refine, "LONG_STAIRCASE", 0)
    for game, answer in zip(games, expected, strict=True):
        assert bounds(game) == answer
        assert pg.verify(pg.solve(game))


def test_a_value_is_never_left_open_by_rough_staircases(monkeypatch):
    base, rng = named_case("open_value"), np.random.default_rng(0)
    games = [replace(base, defenders=base.defenders + rng.normal(0, 0.2, 4)) for _ in range(300)]
    expected = [bounds(game) for game in games]
    monkeypatch.setattr(refine, "_estimate_corners", lambda *_: rng.choice([0, 1e9], 3))
    assert [bounds(game) for game in games] == expected


def test_corners_listed_a_page_at_a_time_give_the_same_answer(monkeypatch):
    games = [any_game(seed, 60) for seed in range(200)] + [crowd(1, 300, 300, 0.1, 1, "clump")]
    expected = [bounds(game) for game in games]
    monkeypatch.setattr(refine, "search", search.search.py_func)
    monkeypatch.setattr(search, "CORNERS_PER_PAGE", 0)
    monkeypatch.setattr(search, "CORNERS_PER_INTRUDER", 3)
    for game, answer in zip(games, expected, strict=True):
        assert bounds(game) == answer
        assert pg.verify(pg.solve(game))


def test_soak_certificates_of_large_games(sized):
    n = sized(300, 2000)
    square = pg.Polygon([[0, 0], [2, 0], [2, 1], [0, 1]])
    for scenario in (
        crowd(0, n, n, np.pi / n),
        crowd(1, n, n, 0.1),
        crowd(2, n, n - 1, 0.02, perimeter=square),
        crowd(3, n // 2, n, 0.05, nu=0.6),
        crowd(4, n, n, 0.1, placement="clump"),
    ):
        solution = pg.solve(scenario)
        assert solution.lower > 0
        assert pg.verify(solution)


def test_soak_a_huge_game_survives_a_rotation_and_a_reflection(sized):
    n = sized(20_000, 1_000_000)
    scenario = crowd(0, n, n, np.pi / n)
    expected = bounds(scenario)
    assert 0.69 * n < expected[0] == expected[1] < 0.73 * n
    assert bounds(mapped(scenario, np.exp(1j))) == expected
    assert bounds(mapped(scenario, mirror=True)) == expected


def test_a_long_solve_reports_progress_and_can_be_stopped(monkeypatch):
    def interrupt(status):
        assert "60,000 against 60,000" in status
        raise KeyboardInterrupt

    flags, original = [], solving.solve_table

    def watched(*arguments):
        flags.append(arguments[-1])
        return original(*arguments)

    monkeypatch.setattr(solving, "solve_table", watched)
    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):  # Left alone, this game takes minutes.
        pg.solve(crowd(0, 60_000, 60_000, 1, placement="clump"), progress=interrupt)
    assert flags[0][0]
    assert threading.active_count() == threads


def test_threads_get_the_same_answers():
    games = [any_game(seed, 40) for seed in range(40)]
    found = [None] * 4

    def work(n):
        found[n] = [bounds(game) for game in games]

    threads = [threading.Thread(target=work, args=(n,)) for n in range(4)]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert found == [[bounds(game) for game in games]] * 4


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(get_all_start_methods())))
def test_worker_processes_get_the_same_answers(method):
    games = [any_game(seed, 40) for seed in range(10)]
    batch = pg.Circle(), np.zeros((64, 1)), np.full((64, 2, 2), 2.0)
    pg.solve_batch(*batch, threads=2)  # Threads have run before the fork.
    expected = [pg.solve(game).local_games for game in games]
    with get_context(method).Pool(2) as pool:
        assert [s.local_games for s in pool.map_async(pg.solve, games).get(300)] == expected
        assert pool.apply_async(pg.solve_batch, batch).get(300).upper.tolist() == [1] * 64
