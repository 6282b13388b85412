"""``perigame simulate``."""

import sys
from contextlib import redirect_stdout
from typing import Annotated

from typer import Option

from perigame.cli.output import JsonFlag, ScenarioArgument, print_json
from perigame.cli.progress import clock
from perigame.cli.reports import game_report, site_report
from perigame.cli.targets import ForceFlag, GameFlag, check_game
from perigame.cli.wording import say_game, say_scenario, say_written


def simulate(
    file: ScenarioArgument,
    defense: Annotated[
        str,
        Option(
            metavar="POLICY",
            help="shield, lgr, mis, mm, nearest, local, or your own, as in my_policy.py:defend.",
        ),
    ] = "shield",
    attack: Annotated[
        str,
        Option(
            metavar="POLICY",
            help="optimal, greedy, nearest, random, feint, or your own, as in my_policy:attack.",
        ),
    ] = "optimal",
    shield: Annotated[bool, Option("--shield", help="Put the defence behind the shield.")] = False,
    dt: Annotated[
        float | None, Option(metavar="TIME", help="The time step. Guarantees hold at any.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of a random policy.")] = 0,
    reach: Annotated[
        float, Option(metavar="LENGTH", help="How far along the perimeter a defender captures.")
    ] = 0.0,
    delay: Annotated[
        float, Option(metavar="TIME", help="How late the defenders see the intruders.")
    ] = 0.0,
    time_limit: Annotated[
        float | None, Option(metavar="TIME", help="Stop at this time in the game.")
    ] = None,
    sensing_radius: Annotated[
        float | None, Option(metavar="LENGTH", help="How far a local defender sees.")
    ] = None,
    out: GameFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Play a game between a defence and an attack."""
    import perigame as pg
    from perigame.files.policies.loading import attack_named, defense_named, seeded
    from perigame.files.scenarios import load_with_site

    check_game(out, force, source=file)
    scenario, site = load_with_site(file)
    with redirect_stdout(sys.stderr):  # A policy may print.
        policies = defense_named(defense, shield), attack_named(attack)
        with clock("Playing"), seeded(seed):
            game = pg.simulate(
                scenario,
                *policies,
                dt,
                seed,
                reach=reach,
                delay=delay,
                time_limit=time_limit,
                sensing_radius=sensing_radius,
            )
    if out:
        with clock("Saving"):
            pg.save(game, out)
    if as_json:
        print_json(game_report(game) | ({"site": site_report(site)} if site else {}))
        return
    say_scenario(scenario, site)
    say_game(game)
    say_written(out)
