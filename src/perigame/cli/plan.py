"""``perigame plan``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from perigame.cli.outlines import (
    AxesFlag,
    CrsFlag,
    FeatureFlag,
    ObstaclesFlag,
    OutlineArgument,
    SimplifyFlag,
    UnitFlag,
)
from perigame.cli.output import JsonFlag, note, print_json
from perigame.cli.plan_report import plan_report
from perigame.cli.plan_wording import say_plan
from perigame.cli.targets import ForceFlag, PlotFlag, check_output, check_plot, draw
from perigame.cli.wording import say_written
from perigame.errors import InputError

if TYPE_CHECKING:
    from perigame.planning.plan import Plan


def plan(
    file: OutlineArgument,
    *,
    intruders: Annotated[int, Option(metavar="N", help="How many intruders there are.")],
    detection_range: Annotated[
        str | None, Option(metavar="D", help="How far out they are seen: 25m, 1.5km, 80ft.")
    ] = None,
    defender_speed: Annotated[str, Option(metavar="V", help="As in 2, 2m/s, 18km/h or 10kn.")],
    intruder_speed: Annotated[str, Option(metavar="W", help="That of the fastest intruder.")],
    breaches: Annotated[int, Option(metavar="B", help="How many may get through.")] = 0,
    defenders: Annotated[
        int | None, Option(metavar="K", help="The team that you have: what can it promise?")
    ] = None,
    sectors: Annotated[
        bool, Option("--sectors", help="Plan in sectors. Each of the next eight flags implies it.")
    ] = False,
    route: Annotated[
        str | None, Option(metavar="NAME", help="hull (the default), fence or bridged.")
    ] = None,
    breach_time: Annotated[
        str | None, Option(metavar="TIME", help="How long it takes to get through: 30, 2min.")
    ] = None,
    reach: Annotated[
        str, Option(metavar="LENGTH", help="How far along the route a defender captures.")
    ] = "0",
    delay: Annotated[
        str, Option(metavar="TIME", help="How late the defenders see the intruders.")
    ] = "0",
    reaction_time: Annotated[
        str, Option(metavar="TIME", help="How long a defender takes to leave its post.")
    ] = "0",
    obstacles: ObstaclesFlag = None,
    sensors: Annotated[
        Path | None, Option(metavar="FILE", help="Points with a range, or watched areas.")
    ] = None,
    posts: Annotated[
        Path | None, Option(metavar="FILE", help="The posts that the site has, to audit them.")
    ] = None,
    feature: FeatureFlag = None,
    crs: CrsFlag = None,
    axes: AxesFlag = None,
    unit: UnitFlag = None,
    simplify: SimplifyFlag = 0.0,
    out: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE",
            help="Write the report (.html), or the posts and sectors: .geojson, .kml, .csv, .gpx, "
            ".plan. Repeatable.",
        ),
    ] = None,
    rfc7946: Annotated[
        bool, Option("--rfc7946", help="Write GeoJSON in WGS 84, cut at the antimeridian.")
    ] = False,
    save_attack: Annotated[
        Path | None,
        Option(metavar="FILE", help="Save the attack: .json, .yaml, or .html to watch."),
    ] = None,
    plot: PlotFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Say how many defenders a site needs, and where they stand."""
    import perigame as pg
    from perigame.files.exports.writing import check_export
    from perigame.files.scenarios import SUFFIXES

    site = pg.load_site(file, feature, crs=crs, axes=axes, unit=unit, simplify=simplify)
    for path in (*(out or ()), save_attack, plot):
        for source in filter(None, (obstacles, sensors, posts)):
            check_output(path, force, source=source)
    for path in out or ():
        check_output(path, force, source=file)
        check_export(site, path, rfc7946)
    check_output(save_attack, force, (*SUFFIXES, ".html"), source=file)
    check_plot(plot, force)
    result = pg.plan(
        site,
        intruders=intruders,
        detection_range=detection_range,
        defender_speed=defender_speed,
        intruder_speed=intruder_speed,
        breaches=breaches,
        defenders=defenders,
        route=route and route.lower(),
        breach_time=breach_time,
        reach=reach,
        delay=delay,
        reaction_time=reaction_time,
        sectors=sectors,
        obstacles=obstacles,
        sensors=sensors,
        posts=posts,
    )
    if save_attack and result.attack is not None:
        _save_attack(result, save_attack)
    elif save_attack and result.audit is not None:
        note("note: --save-attack: no weak spot was found, so there is no attack to save.")
        save_attack = None
    elif save_attack:
        raise InputError("--save-attack: no defenders are needed, so there is no attack to show")
    for path in out or ():
        result.export(path, rfc7946=rfc7946)
    if plot:
        draw(result.plot(), plot)
    if as_json:
        print_json(plan_report(result, team_given=defenders is not None))
        return
    say_plan(result, file.name, team_given=defenders is not None)
    say_written(*(out or ()), save_attack, plot)


def _save_attack(plan: "Plan", path: Path) -> None:
    """Save the attack played out, or else its start."""
    import perigame as pg
    from perigame.bounds.solve import solve_padded
    from perigame.geometry.shape import LAP, TIE

    saved = plan.replay() if path.suffix.lower() == ".html" else plan.attack
    assert saved is not None
    pg.save(saved, path)
    if isinstance(saved, pg.Scenario) and plan.method == "sectors":
        reach = min(plan.reach / plan.perimeter._unit, LAP)
        if solve_padded(saved, TIE + reach).lower <= plan.breaches:
            note(
                f"note: {path} is the start of the game, but the attacks of perigame simulate may "
                "not find how to win it; give --save-attack a name that ends in .html to watch it."
            )
