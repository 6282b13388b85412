"""A policy's regret on a suite, against the optimal opponent."""

from dataclasses import dataclass, field
from typing import cast

import numpy as np

from perigame._checks import Floats, Ints, frozen
from perigame.envs.settings import SIDES, one_of
from perigame.envs.suite import load_suite
from perigame.play.attacks import ATTACKS
from perigame.play.callables import Policy, State
from perigame.play.defenses import DEFENSES
from perigame.play.record import Game
from perigame.play.shielding import Shield
from perigame.play.simulate import simulate


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Regret is the breaches conceded beyond a game's value or, for intruders, missed."""

    regret: float  # The mean,
    ci_low: float  # and Student's 95% interval for it.
    ci_high: float
    regrets: Ints = field(repr=False)  # One for each game.
    worst: Game = field(repr=False)  # The first game with the greatest regret.


def evaluate(
    policy: str | Policy | Shield,
    *,
    control: str = "defenders",
    size: str = "6v5",
    suite: int = 1,
    sensing_radius: float | None = None,
) -> Evaluation:
    """Play `policy` on every game of one `size` in a `suite`: "3v2", "6v5" or "12v11".

    It is anything that `pg.simulate` takes for the side `control`, or "random". `sensing_radius`
    is for the "local" defence.
    """
    from perigame.studies.montecarlo.summary import Tally

    defending = one_of(control, "control", SIDES) == "defenders"
    games = load_suite(suite, size)
    regrets: list[int] = []
    for n, (scenario, value) in enumerate(zip(games.scenarios, games.values, strict=True)):
        if defending:
            defense, attack = (_random_defense(n) if policy == "random" else policy), "optimal"
        else:
            defense, attack = "shield", cast(str, policy)
        game = simulate(
            scenario, defense, attack, games.dt, n, reach=games.reach, sensing_radius=sensing_radius
        )
        regret = game.score - value if defending else value - game.score
        if not regrets or regret > max(regrets):
            worst = game
        regrets.append(regret)
    tally = Tally()
    tally.add(regrets)
    found = cast(dict[str, float], tally.statistics(share=False))
    interval = found["ci_low"], found["ci_high"]
    return Evaluation(found["mean"], *interval, frozen(np.array(regrets)), worst)


def baselines(control: str) -> list[str]:
    """The built-in policies of a side."""
    return [*DEFENSES, "random"] if control == "defenders" else list(ATTACKS)


def _random_defense(seed: int) -> Policy:
    rng = np.random.default_rng(seed)

    def random(state: State) -> Floats:
        return rng.uniform(-1, 1, len(state.defenders))

    return random
