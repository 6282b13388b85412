"""The ``perigame`` command.

Each name in `COMMANDS` is a module of this package with a function of the same name. These modules
import NumPy and the rest of perigame inside their functions, so that ``--help`` is instant.
"""

from importlib import import_module
from typing import Annotated

import typer

from perigame import __version__
from perigame.cli.guard import guarded
from perigame.cli.process import prepare
from perigame.cli.usage import Command

COMMANDS = (
    "demo",
    "solve",
    "simulate",
    "site",
    "plan",
    "control",
    "study",
    "reproduce",
    "evaluate",
    "expert-data",
    "serve",
    "compile",
)


def _version(asked: bool) -> None:
    if asked:
        print(f"perigame {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Solve and play perimeter-defense games. Start with: perigame demo"""


app = typer.Typer(
    callback=_root,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _command in COMMANDS:
    _name = _command.replace("-", "_")
    _function = getattr(import_module(f"perigame.cli.{_name}"), _name)
    app.command(_command, cls=Command)(guarded(_function))


def main() -> None:
    """Run the command line."""
    prepare()
    app(prog_name="perigame")
