"""The errors that users meet, and helpers that word them."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """Bad input. The message names the place and the cause.

    Examples:
        >>> import perigame as pg
        >>> try:
        ...     pg.Circle(radius=-1)
        ... except pg.InputError as error:
        ...     print(error)
        radius: must be positive (at least 1e-100), got -1
    """


class MissingExtraError(ImportError):
    """A feature needs an optional dependency. The message gives the install command."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: the likeliest choice, or else all of them."""
    choices = list(choices)
    close = get_close_matches(str(word).lower(), choices, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """`value`, which must be among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name}: unknown {value!r}; {suggest(value, choices)}")
    return value


def require(module: str, extra: str, feature: str) -> ModuleType:
    """Import `module`, or say which extra provides `feature`."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f"{feature} needs the '{extra}' extra. "
            f'In your clone of perigame, run: pip install ".[{extra}]"'
        ) from error
