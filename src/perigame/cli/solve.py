"""``perigame solve``."""

from perigame.cli.output import ForceFlag, JsonFlag, ScenarioArgument, print_json, status_line
from perigame.cli.pictures import PlotFlag, check_plot, draw
from perigame.cli.reports import site_report, solution_report
from perigame.cli.wording import say_scenario, say_solution, say_written


def solve(
    file: ScenarioArgument,
    plot: PlotFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Find the value of a game, with its proof."""
    import perigame as pg
    from perigame.files.scenarios import load_with_site

    check_plot(plot, force)
    scenario, site = load_with_site(file)
    with status_line() as show:
        solution = pg.solve(scenario, progress=show)
    if plot:
        draw(solution, plot)
    if as_json:
        print_json(solution_report(solution) | ({"site": site_report(site)} if site else {}))
        return
    say_scenario(scenario, site)
    say_solution(solution)
    say_written(plot)
