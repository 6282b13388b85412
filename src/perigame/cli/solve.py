"""``perigame solve``."""

from perigame.cli.output import JsonFlag, ScenarioArgument, print_json, status_line
from perigame.cli.reports import site_report, solution_report
from perigame.cli.wording import say_scenario, say_solution


def solve(file: ScenarioArgument, as_json: JsonFlag = False) -> None:
    """Find the value of a game, with its proof."""
    import perigame as pg
    from perigame.files.scenarios import load_with_site

    scenario, site = load_with_site(file)
    with status_line() as show:
        solution = pg.solve(scenario, progress=show)
    if as_json:
        print_json(solution_report(solution) | ({"site": site_report(site)} if site else {}))
        return
    say_scenario(scenario, site)
    say_solution(solution)
