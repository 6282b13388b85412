"""``perigame demo``."""

from importlib.resources import as_file, files
from pathlib import Path
from typing import TYPE_CHECKING

from perigame.cli.output import JsonFlag, note, print_json, say
from perigame.cli.progress import clock
from perigame.cli.reports import game_report, solution_report
from perigame.cli.targets import ForceFlag, GameFlag, check_game, replay_names
from perigame.cli.wording import say_game, say_scenario, say_solution

if TYPE_CHECKING:
    from perigame.play.record import Game


def demo(
    out: GameFlag = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Solve and play a game that only cooperation wins.

    Without --out, it leaves a replay in perigame-demo.html.
    """
    import perigame as pg

    check_game(out, force)
    with as_file(files("perigame.cli") / "demo.json") as path:
        scenario = pg.load(path)
    with clock("Playing"):
        solution, game = pg.solve(scenario), pg.simulate(scenario)
        alone = pg.simulate(scenario, defense="nearest").score
        if out:
            pg.save(game, out)
        else:
            out = _leave_replay(game, force)
    if as_json:
        print_json(solution_report(solution) | game_report(game) | {"out": out and str(out)})
        return
    say_scenario(scenario)
    say_solution(solution)
    say_game(game)
    say(f"Defenders who each chase the nearest intruder concede {alone} to the same attack.")
    if out:
        say()
        watch = f" Open it in a browser: {out.resolve().as_uri()}" if out.suffix == ".html" else ""
        say(f"Wrote {out}.{watch}")


def _leave_replay(game: "Game", force: bool) -> Path | None:
    """The demo can be run again and again, and never replaces a different file unasked."""
    from perigame._atomic import replacing
    from perigame.viz.replay import replay_html

    page = replay_html(game)
    names = replay_names("perigame-demo")
    try:
        path = next(name for name in names if force or _is_free(name, page))
        with replacing(path) as scratch:
            scratch.write_text(page, encoding="utf-8")
    except OSError as error:
        note(f"note: no replay was written here ({error.strerror}); choose a place with --out")
        return None
    return path


def _is_free(path: Path, page: str) -> bool:
    return not path.exists() or (path.is_file() and path.read_text("utf-8", "replace") == page)
