"""A policy's regret on a suite, against the optimal opponent."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from dataclasses import dataclass, field
from typing import cast

import numpy as np

from perigame._checks import Floats, Ints, frozen
from perigame.envs.settings import SIDES
from perigame.envs.suite import load_suite
from perigame.errors import one_of
from perigame.play.attacks import ATTACKS
from perigame.play.callables import Policy, State
from perigame.play.defenses import DEFENSES
from perigame.play.record import Game
from perigame.play.shielding import Shield
from perigame.play.simulate import simulate


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A policy's regret: the breaches conceded beyond a game's value or, for intruders, missed.

    Attributes:
        regret: The mean over the games.
        ci_low: The lower end of Student's 95% interval for that mean.
        ci_high: Its upper end.
        regrets: The regret of each game, as an array.
        worst: The first `Game` with the greatest regret.

    Examples:
        >>> import perigame as pg
        >>> result = pg.envs.evaluate("nearest", size="3v2")
        >>> len(result.regrets), result.ci_low < result.regret < result.ci_high
        (200, True)
    """

    regret: float
    ci_low: float
    ci_high: float
    regrets: Ints = field(repr=False)
    worst: Game = field(repr=False)


def evaluate(
    policy: str | Policy | Shield,
    *,
    control: str = "defenders",
    size: str = "6v5",
    suite: int = 1,
    sensing_radius: float | None = None,
) -> Evaluation:
    """Play a policy on a suite of stored games whose values are known.

    A defence meets the optimal attack, and an attack the shield. Regret is therefore against that
    one opponent; another may exploit a policy more. The games are on the unit circle, with the
    environments' default speeds, `dt` and `reach`.

    Args:
        policy: Anything that `simulate` takes for that side, or ``"random"``.
        control: The policy's side: ``"defenders"`` or ``"intruders"``.
        size: The teams: ``"3v2"``, ``"6v5"`` or ``"12v11"``. Each size has 200 games.
        suite: The version of the suite. There is only 1.
        sensing_radius: How far a defender sees, for the ``"local"`` defence.

    Returns:
        The regret, in breaches.

    Examples:
        >>> import perigame as pg
        >>> pg.envs.evaluate("shield", size="3v2").regret
        0.0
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
