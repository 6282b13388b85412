"""Figures of scenarios, solutions and games. Each takes a Matplotlib `ax` and returns it.

Names are imported on first use, so that the replay and the explorer never wait for Matplotlib.
"""

from importlib import import_module

_HOMES: dict[str, str] = {}

__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'perigame.viz' has no attribute {name!r}")
    return getattr(import_module(f"perigame.viz.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(_HOMES)
