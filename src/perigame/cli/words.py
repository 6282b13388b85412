"""Counts and measures, as the commands spell them."""

from perigame.cli.output import say
from perigame.viz.words import amount as amount
from perigame.viz.words import count as count

SHOWN = 12  # Rows of a list; --json has them all.


def say_rest(total: int) -> None:
    """End a list of `total` rows, of which only the first were shown."""
    if total > SHOWN:
        say(f"  ... and {total - SHOWN:,} more; --json lists them all.")
