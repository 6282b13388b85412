"""``perigame plan``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from perigame.cli.outlines import AxesFlag, CrsFlag, FeatureFlag, OutlineArgument, UnitFlag
from perigame.cli.output import JsonFlag, print_json
from perigame.cli.plan_wording import plan_report, say_plan
from perigame.cli.targets import ForceFlag, PlotFlag, check_output, check_plot, draw
from perigame.cli.wording import say_written
from perigame.errors import InputError


def plan(
    file: OutlineArgument,
    *,
    intruders: Annotated[int, Option(metavar="N", help="How many intruders come together.")],
    detection_range: Annotated[
        str | None, Option(metavar="D", help="How far out they are seen: 25m, 1.5km, 80ft.")
    ] = None,
    defender_speed: Annotated[str, Option(metavar="V", help="As in 2, 2m/s, 18km/h or 10kn.")],
    intruder_speed: Annotated[str, Option(metavar="W", help="No more than the defenders'.")],
    breaches: Annotated[int, Option(metavar="B", help="How many may get through.")] = 0,
    defenders: Annotated[
        int | None, Option(metavar="K", help="The team that you have: what can it promise?")
    ] = None,
    feature: FeatureFlag = None,
    crs: CrsFlag = None,
    axes: AxesFlag = None,
    unit: UnitFlag = None,
    out: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Write the route and posts: .geojson, .kml, .csv. Repeatable."),
    ] = None,
    save_attack: Annotated[
        Path | None, Option(metavar="FILE", help="Write the attack as a scenario: .json, .yaml.")
    ] = None,
    plot: PlotFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Say how many defenders a site needs, and where they stand."""
    import perigame as pg
    from perigame.files.exports import check_export
    from perigame.files.scenarios import SUFFIXES

    site = pg.load_site(file, feature, crs=crs, axes=axes, unit=unit)
    for path in out or ():
        check_output(path, force, source=file)
        check_export(site, path)
    check_output(save_attack, force, SUFFIXES, source=file)
    check_plot(plot, force)
    result = pg.plan(
        site,
        intruders=intruders,
        detection_range=detection_range,
        defender_speed=defender_speed,
        intruder_speed=intruder_speed,
        breaches=breaches,
        defenders=defenders,
    )
    if save_attack:
        if result.attack is None:
            raise InputError(
                "--save-attack: no defenders are needed, so there is no attack to show"
            )
        pg.save(result.attack, save_attack)
    for path in out or ():
        result.export(path)
    if plot:
        draw(result.plot(), plot)
    if as_json:
        print_json(plan_report(result))
        return
    say_plan(result, file.name, team_given=defenders is not None)
    say_written(*(out or ()), save_attack, plot)
