"""``perigame simulate``."""

from typing import Annotated

from typer import Option

from perigame.cli.output import JsonFlag, ScenarioArgument, print_json
from perigame.cli.progress import clock
from perigame.cli.reports import game_report, site_report
from perigame.cli.targets import ForceFlag, GameFlag, check_game
from perigame.cli.wording import say_game, say_scenario, say_written
from perigame.errors import InputError


def simulate(
    file: ScenarioArgument,
    defense: Annotated[
        str, Option(metavar="NAME", help="shield, lgr, mis, mm, nearest or local.")
    ] = "shield",
    attack: Annotated[
        str, Option(metavar="NAME", help="optimal, greedy, nearest, random or feint.")
    ] = "optimal",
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
    from perigame.files.scenarios import load_with_site

    for flag, name in (("--defense", defense), ("--attack", attack)):
        if ":" in name:
            raise InputError(
                f"{flag}: is for built-in policies; give yours to perigame evaluate or pg.simulate"
            )
    check_game(out, force, source=file)
    scenario, site = load_with_site(file)
    policies = defense.lower(), attack.lower()
    with clock("Playing"):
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
