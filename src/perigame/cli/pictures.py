"""The flags that save a picture or a game."""

from pathlib import Path
from typing import Annotated

from typer import Option

from perigame.cli.output import check_output

PlotFlag = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw a picture: .png, .svg or .pdf.")
]


GameFlag = Annotated[
    Path | None,
    Option("--out", metavar="FILE", help="Save the game: .html, .gif, .mp4, .png, .json or .csv."),
]


def check_game(path: Path | None, force: bool, source: Path | None = None) -> None:
    """Refuse a game that could not be saved, before it is played."""
    from perigame.saving import check_game_path

    if path:
        check_game_path(path)
        check_output(path, force, source=source)


def check_plot(path: Path | None, force: bool) -> None:
    """Refuse a picture that could not be written."""
    check_output(path, force, (".png", ".svg", ".pdf"))


def draw(subject: object, path: Path) -> None:
    """Save a figure, or the usual picture of a solution or a site."""
    from matplotlib.figure import Figure

    from perigame.viz.pages import page, save_figure

    save_figure(subject if isinstance(subject, Figure) else page(subject), path)
