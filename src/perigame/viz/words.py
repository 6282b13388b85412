"""Counts and measures in words, for the commands and for reports."""


def count(number: int, noun: str) -> str:
    """As in ``1 breach`` and ``2 breaches``."""
    return f"{number:,} {noun}" + ("" if number == 1 else "es" if noun.endswith("ch") else "s")


def amount(value: float, unit: str = "plain", figures: int = 5) -> str:
    """A measure to about so many figures, with its unit if it has one."""
    whole = 10 ** (figures - 1) <= abs(value) < 1e12
    digits = f"{value:,.0f}" if whole else f"{value:,.{figures}g}"
    return digits if unit == "plain" else f"{digits} {unit}"
