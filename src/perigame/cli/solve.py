"""``perigame solve``."""

from dataclasses import asdict
from typing import Annotated

from typer import Option

from perigame.cli.output import JsonFlag, ScenarioArgument, print_json
from perigame.cli.progress import clock
from perigame.cli.reports import site_report, solution_report
from perigame.cli.targets import ForceFlag, PlotFlag, check_plot, draw
from perigame.cli.wording import say_comparison, say_scenario, say_solution, say_written
from perigame.errors import InputError


def solve(
    file: ScenarioArgument,
    compare: Annotated[
        bool, Option("--compare", help="Add the paper's bounds, and test its condition.")
    ] = False,
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="With --compare: how long to search for Q_MIS."),
    ] = None,
    plot: PlotFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Find the value of a game, with its proof."""
    import perigame as pg
    from perigame.files.scenarios import load_with_site

    if time_limit is not None and not compare:
        raise InputError("--time-limit bounds the search of --compare; give both, or neither")
    check_plot(plot, force)
    scenario, site = load_with_site(file)
    limit = {} if time_limit is None else {"time_limit": time_limit}
    with clock("Solving"):
        paper = pg.compare(scenario, **limit) if compare else None
        solution = pg.solve(scenario)
    if plot:
        with clock("Drawing"):
            draw(solution, plot)
    if as_json:
        report = solution_report(solution) | (asdict(paper) if paper else {})
        print_json(report | ({"site": site_report(site)} if site else {}))
        return
    say_scenario(scenario, site)
    say_solution(solution)
    if paper:
        say_comparison(paper)
    say_written(plot)
