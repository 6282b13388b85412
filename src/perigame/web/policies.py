"""The policies that the explorer plays: the built-in ones, and no others.

The commands and studies also take ``module:function``. A name from a request never goes near that
code, because any program that can reach the server's port could then run what it liked.
"""

from collections.abc import Mapping
from typing import TypeVar

from perigame.errors import InputError, suggest
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.play.policy import MakeAttack, MakeDefense

Maker = TypeVar("Maker")


def built_in_defense(name: str) -> MakeDefense:
    """What builds the built-in defence of this name."""
    return _look_up(name, DEFENSES, "defense")


def built_in_attack(name: str) -> MakeAttack:
    """What builds the built-in attack of this name."""
    return _look_up(name, ATTACKS, "attack")


def _look_up(name: str, makers: Mapping[str, Maker], side: str) -> Maker:
    if name in makers:
        return makers[name]
    advice = suggest(name, makers)
    if ":" in name:
        advice = "the explorer plays only built-in policies, so give your own to perigame simulate"
    raise InputError(f"{side}: unknown policy {name!r}; {advice}")
