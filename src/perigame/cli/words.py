"""Counts and measures, as the commands spell them."""

from perigame.cli.output import say

SHOWN = 12  # Rows of a list; --json has them all.


def count(number: int, noun: str) -> str:
    """As in ``1 breach`` and ``2 breaches``."""
    return f"{number:,} {noun}" + ("" if number == 1 else "es" if noun.endswith("ch") else "s")


def amount(value: float, unit: str = "plain") -> str:
    """A measure to about five figures, with its unit if it has one."""
    digits = f"{value:,.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:,.5g}"
    return digits if unit == "plain" else f"{digits} {unit}"


def say_rest(total: int) -> None:
    """End a list of `total` rows, of which only the first were shown."""
    if total > SHOWN:
        say(f"  ... and {total - SHOWN:,} more; --json lists them all.")
