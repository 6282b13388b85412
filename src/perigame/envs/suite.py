"""The evaluation suites: stored games whose values are known.

A suite never changes once it is released. Its games were drawn from the default starts of the
environments, rounded to thousandths, and kept where ``lower == upper`` at the default reach.
"""

import json
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from perigame._checks import whole
from perigame.errors import InputError, one_of
from perigame.geometry.circle import Circle
from perigame.scenario import Scenario

NEWEST = 1


class Suite(NamedTuple):
    scenarios: tuple[Scenario, ...]
    values: tuple[int, ...]
    dt: float
    reach: float


def load_suite(version: int, size: str) -> Suite:
    """The games of one `size`, such as ``"6v5"``."""
    if whole(version, "suite", least=1) > NEWEST:
        raise InputError(
            f"suite: this release of perigame has the suites up to version {NEWEST}, "
            f"not {version}; upgrade perigame"
        )
    return _suites(version)[one_of(size, "size", list(_suites(version)))]


@cache
def _suites(version: int) -> dict[str, Suite]:
    stored = json.loads((files("perigame.envs") / f"suite_v{version}.json").read_bytes())
    suites, speed = {}, stored["intruder_speed"]
    for size, games in stored["games"].items():
        scenarios = tuple(
            Scenario(
                Circle(),
                np.divide(defenders, 1000),
                np.divide(intruders, 1000),
                intruder_speed=speed,
                name=f"Suite {version}, {size}, game {n}",
            )
            for n, (_, defenders, intruders) in enumerate(games)
        )
        values = tuple(game[0] for game in games)
        suites[size] = Suite(scenarios, values, stored["dt"], stored["reach"])
    return suites
