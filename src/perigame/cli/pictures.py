"""The ``--plot`` flag."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from perigame._atomic import replacing
from perigame.cli.output import check_output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PlotFlag = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw a picture: .png, .svg or .pdf.")
]


def check_plot(path: Path | None, force: bool) -> None:
    """Refuse a picture that could not be written."""
    check_output(path, force, (".png", ".svg", ".pdf"))


def write_plot(figure: "Figure", path: Path) -> None:
    """Save `figure` in the format that the suffix of `path` names."""
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=150, format=path.suffix[1:].lower())
