"""Playing a whole game."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, cast

from perigame._checks import non_negative, positive, whole
from perigame.errors import InputError, suggest
from perigame.geometry.shape import LAP
from perigame.geometry.windows import WIDEST, profiles
from perigame.play.attacks import ATTACKS
from perigame.play.attacks.scripted import Script
from perigame.play.callables import CallableAttack, CallableDefense, Policy
from perigame.play.defenses import DEFENSES
from perigame.play.defenses.local import LocalDefense
from perigame.play.defenses.shield import shielded
from perigame.play.engine import Engine
from perigame.play.policy import MakeAttack, MakeDefense
from perigame.play.record import Game
from perigame.play.recorder import Recorder
from perigame.play.shielding import Shield
from perigame.play.step import NEGLIGIBLE
from perigame.scenario import Scenario, check_scenario

if TYPE_CHECKING:
    from perigame.play.sectors.defense import SectorDefense

MAX_PLAYERS = 20_000  # On either side. Every arrival takes a step, so the cost is quadratic.
MAX_STEPS = 20_000_000


def simulate(
    scenario: Scenario,
    defense: "str | Policy | Shield | SectorDefense" = "shield",
    attack: str | Policy | Script = "optimal",
    dt: float | None = None,
    seed: int = 0,
    *,
    reach: float = 0.0,
    delay: float = 0.0,
    time_limit: float | None = None,
    sensing_radius: float | None = None,
) -> Game:
    """Play a game exactly: the guarantees hold whatever the longest step `dt` is.

    Lengths and times are in the scenario's units.

    Args:
        scenario: How the game begins.
        defense: ``"shield"``, ``"lgr"``, ``"mis"``, ``"mm"``, ``"nearest"`` or ``"local"``; a
            function of the `State`; either in a `Shield`; or a sector plan's `defense`.
        attack: ``"optimal"``, ``"greedy"``, ``"nearest"``, ``"random"`` or ``"feint"``; or a
            function of the `State`.
        dt: The longest step, as a time. By default an approach takes up to 200 steps.
        seed: Fixes the choices of a built-in policy that plays at random.
        reach: How far along the perimeter a defender captures, as a length. At 0 it must be on the
            very spot, which a policy of your own seldom is: try 0.5% of the perimeter's length.
        delay: How late the defenders see the intruders. It voids every guarantee but that of a
            sector plan that was made for it.
        time_limit: When the game is cut off. By default it gives every intruder the time to come
            in and to circle the perimeter, four times over.
        sensing_radius: How far a ``"local"`` defender sees. By default it is a quarter of the
            perimeter's length.

    Returns:
        The trajectories and events, with the bounds and the defence's guarantee.

    Raises:
        InputError: If an argument is wrong, or a policy returns the wrong shape or a NaN for a
            player in play. What a function of your own raises passes through unchanged.

    Examples:
        >>> import perigame as pg
        >>> scenario = pg.Scenario(pg.Circle(), defenders=[0.0], intruders=[[2, 0], [-2, 0]])
        >>> pg.simulate(scenario, defense="shield", attack="optimal")
        <Game: shield against optimal, score=1, captured=1, lower=1, upper=1>
    """
    check_scenario(scenario)
    make_defense, make_attack = defense_maker(defense, sensing_radius), attack_maker(attack)
    seed = whole(seed, "seed")
    reach, delay = non_negative(reach, "reach"), non_negative(delay, "delay")
    dt, time_limit = timing(scenario, dt, time_limit)
    unit = scenario._time_unit
    longest_step, end = dt / unit, time_limit / unit
    engine = Engine(
        scenario,
        make_defense,
        make_attack,
        longest_step,
        seed=seed,
        reach=min(reach / scenario.perimeter._unit, LAP),
        delay=delay / unit,
        time_limit=end,
    )
    recorder = Recorder(engine)
    while not engine.over and (left := end - engine.time) > NEGLIGIBLE * longest_step:
        engine.step(min(longest_step, left))
        recorder.note()
    return recorder.game(_name(defense), _name(attack), dt, seed, reach, delay)


def timing(scenario: Scenario, dt: float | None, time_limit: float | None) -> tuple[float, float]:
    """The step and the time limit in the user's units: checked, or chosen where they are None."""
    shape, defenders, intruders = scenario._start()
    if max(len(defenders), len(intruders)) > MAX_PLAYERS:
        raise InputError(
            f"scenario: {len(defenders):,} against {len(intruders):,} is too many to play; "
            f"the limit is {MAX_PLAYERS:,} a side (solve takes more)"
        )
    unit = scenario._time_unit
    approach = float(profiles(shape, intruders)[1][:, WIDEST].max(initial=0)) / 2 * unit
    ample = 4 * (approach + LAP / float(intruders["nu"].min(initial=1)) * unit)
    dt = max(approach / 200, ample / 20_000) if dt is None else positive(dt, "dt")
    limit = ample + 20 * dt if time_limit is None else positive(time_limit, "time_limit")
    if min(approach, limit) / dt > MAX_STEPS:
        raise InputError(
            f"dt: {dt:g} would take more than {MAX_STEPS:,} steps; a longer dt loses no guarantee"
        )
    return dt, min(limit, MAX_STEPS * dt)


def defense_maker(defense: object, sensing_radius: float | None = None) -> MakeDefense:
    """What builds the defence that a user named or supplied."""
    if isinstance(defense, Shield):
        return partial(shielded, defense_maker(defense.policy, sensing_radius))
    if sensing_radius is not None:
        if defense != "local":
            raise InputError("sensing_radius: only the 'local' defense has one")
        return partial(LocalDefense, sensing_radius=positive(sensing_radius, "sensing_radius"))
    if callable(defense):
        return partial(CallableDefense, defense)
    if isinstance(defense, str) and defense in DEFENSES:
        return DEFENSES[defense]
    # Imported last, since they bring all the code of fences with them.
    from perigame.play.defenses.sectors import SectorPolicy
    from perigame.play.sectors.defense import SectorDefense

    if isinstance(defense, SectorDefense):
        return partial(SectorPolicy, defense)
    raise _unknown("defense", defense, DEFENSES)


def attack_maker(attack: object) -> MakeAttack:
    """What builds the attack that a user named or supplied."""
    if isinstance(attack, Script):
        return attack.make
    if callable(attack):
        return partial(CallableAttack, attack)
    if isinstance(attack, str) and attack in ATTACKS:
        return ATTACKS[attack]
    raise _unknown("attack", attack, ATTACKS)


def _unknown(side: str, policy: object, known: Iterable[str]) -> InputError:
    hint = suggest(policy, known)
    if isinstance(policy, str) and ":" in policy:
        hint = "no name is imported here; in Python, pass the function itself"
    return InputError(f"{side}: unknown policy {policy!r}; {hint}")


def _name(policy: object) -> str:
    if isinstance(policy, Shield):
        return f"Shield({_name(policy.policy)})"
    if isinstance(policy, Script):
        return policy.name
    if isinstance(policy, str):
        return policy
    if callable(policy):
        return str(getattr(policy, "__name__", type(policy).__name__))
    return "decentralized sectors" if cast("SectorDefense", policy).local else "sectors"
