"""Playing a whole game."""

from functools import partial

from perigame._checks import non_negative, positive, whole
from perigame.errors import InputError, suggest
from perigame.geometry.convex import window_table
from perigame.geometry.shape import LAP
from perigame.geometry.windows import WIDEST
from perigame.play.attacks import ATTACKS
from perigame.play.callables import CallableAttack, CallableDefense, Policy
from perigame.play.defenses import DEFENSES
from perigame.play.defenses.local import LocalDefense
from perigame.play.defenses.shield import Shield, ShieldDefense
from perigame.play.engine import Engine, MakeAttack, MakeDefense
from perigame.play.record import Game
from perigame.play.recorder import Recorder
from perigame.scenario import Scenario, check_scenario

MAX_PLAYERS = 20_000  # On either side. Every arrival takes a step, so the cost is quadratic.
MAX_STEPS = 20_000_000


def simulate(
    scenario: Scenario,
    defense: str | Policy | Shield = "shield",
    attack: str | Policy = "optimal",
    dt: float | None = None,
    seed: int = 0,
    *,
    reach: float = 0.0,
    delay: float = 0.0,
    time_limit: float | None = None,
    sensing_radius: float | None = None,
) -> Game:
    """Play a game exactly: the guarantees hold whatever the longest step `dt` is.

    A defender captures within `reach` along the perimeter, and sees the intruders `delay` late;
    under delay no defence has a guarantee. By default `time_limit` gives every intruder the time to
    come in and to circle the perimeter, four times over. `sensing_radius` is for the "local"
    defence; by default it is a quarter of the perimeter's length.
    """
    check_scenario(scenario)
    make_defense, make_attack = defense_maker(defense, sensing_radius), attack_maker(attack)
    seed = whole(seed, "seed")
    reach, delay = non_negative(reach, "reach"), non_negative(delay, "delay")
    dt, time_limit = timing(scenario, dt, time_limit)
    unit = scenario._time_unit
    scaled_reach = min(reach / scenario.perimeter._unit, LAP)
    engine = Engine(scenario, make_defense, make_attack, seed, scaled_reach, delay / unit)
    recorder = Recorder(engine)
    while not engine.over and (left := time_limit / unit - engine.world.time) > 1e-9 * dt / unit:
        engine.step(min(dt / unit, left))
        recorder.note()
    return recorder.game(_name(defense), _name(attack), dt, seed, reach, delay)


def timing(scenario: Scenario, dt: float | None, time_limit: float | None) -> tuple[float, float]:
    """The step and the time limit in the user's units: checked, or chosen where they are None."""
    shape, defenders, intruders, nu = scenario._scaled()
    if max(len(defenders), len(intruders)) > MAX_PLAYERS:
        raise InputError(
            f"scenario: {len(defenders):,} against {len(intruders):,} is too many to play; "
            f"the limit is {MAX_PLAYERS:,} a side (solve takes more)"
        )
    unit = scenario._time_unit
    approach = float(window_table(shape, intruders, nu)[:, WIDEST].max(initial=0)) / 2 * unit
    ample = 4 * (approach + LAP / float(nu.min(initial=1)) * unit)
    dt = max(approach / 200, ample / 20_000) if dt is None else positive(dt, "dt")
    limit = ample + 20 * dt if time_limit is None else positive(time_limit, "time_limit")
    if min(approach, limit) / dt > MAX_STEPS:
        raise InputError(
            f"dt: {dt:g} would take more than {MAX_STEPS:,} steps; a longer dt loses no guarantee"
        )
    return dt, min(limit, MAX_STEPS * dt)


def defense_maker(defense: object, sensing_radius: float | None = None) -> MakeDefense:
    """What builds the defence that a user named or supplied."""
    if sensing_radius is not None:
        if defense != "local":
            raise InputError("sensing_radius: only the 'local' defense has one")
        return partial(LocalDefense, sensing_radius=positive(sensing_radius, "sensing_radius"))
    if isinstance(defense, Shield):
        return partial(ShieldDefense, wish=partial(CallableDefense, defense.policy))
    if callable(defense):
        return partial(CallableDefense, defense)
    if isinstance(defense, str) and defense in DEFENSES:
        return DEFENSES[defense]
    raise InputError(f"defense: unknown policy {defense!r}; {suggest(defense, DEFENSES)}")


def attack_maker(attack: object) -> MakeAttack:
    """What builds the attack that a user named or supplied."""
    if callable(attack):
        return partial(CallableAttack, attack)
    if isinstance(attack, str) and attack in ATTACKS:
        return ATTACKS[attack]
    raise InputError(f"attack: unknown policy {attack!r}; {suggest(attack, ATTACKS)}")


def _name(policy: object) -> str:
    if isinstance(policy, Shield):
        return f"Shield({_name(policy.policy)})"
    return policy if isinstance(policy, str) else getattr(policy, "__name__", type(policy).__name__)
