import pytest

import perigame as pg
from perigame.play.record import PINCER
from tests.reference.checker import check
from tests.reference.games import any_game, named_case
from tests.reference.paper import games_in_condition

ATTACKS = ("optimal", "greedy", "nearest", "random")


@pytest.mark.parametrize("defense", ["mm", "mis"])
def test_soak_a_baseline_keeps_its_bound(defense, sized):
    games = games_in_condition(sized(200, 2000))[: sized(30, 2000)]
    games, paired = games + [any_game(seed) for seed in range(sized(20, 1000))], 0
    for seed, scenario in enumerate(games):
        bound, lap = getattr(pg.compare(scenario), f"q_{defense}"), scenario.perimeter.length
        for n, attack in enumerate(ATTACKS):
            dt, reach = lap * [0.05, 0.2, 5][(seed + n) % 3], lap / 20 * ((seed + n) % 5 == 0)
            game = check(pg.simulate(scenario, defense, attack, dt, seed, reach=reach))
            assert not game.timed_out
            assert game.score <= game.guarantee == bound
        paired += (game.assignments["role"] == PINCER).any()
    assert paired >= len(games) / 6 if defense == "mis" else paired == 0


def test_only_mis_plays_the_pincer():
    assert [pg.simulate(named_case("pincer"), name).score for name in ("mm", "mis")] == [1, 0]


@pytest.mark.parametrize("defense", ["mm", "mis", "lgr"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_defender_that_captures_for_its_neighbour_is_relieved(defense, order):
    scenario = pg.Scenario(pg.Circle(), [0, 0], [[1.1, 0], [2, 0]][::order])
    assert check(pg.simulate(scenario, defense, "nearest")).captured == 2


@pytest.mark.parametrize("order", [1, -1])
def test_the_defender_who_is_left_takes_over_the_captors_intruder(order):
    """The second intruder turns aside only after the first capture, so somebody must follow it."""
    scenario = pg.Scenario(pg.Circle(), [0, 0], [[1.1, 0], [2, 0]][::order])

    def attack(state):
        return [[-1, 0], [-1, 0.3 * (state.time > 0.2)]][::order]

    assert check(pg.simulate(scenario, "mm", attack, 0.05)).captured == 2
