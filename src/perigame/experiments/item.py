"""What an experiment hands to the report, and the tools that the experiments share."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from perigame._checks import Floats
from perigame.experiments.findings import Finding
from perigame.geometry.circle import Circle
from perigame.scenario import Scenario
from perigame.studies.sampling import arc_lengths, intruders_at

CIRCLE = Circle()
PLACEMENTS = ("even", "random")
ATTACKS = ("optimal", "greedy")  # Where scores are measured, the higher of theirs counts.

Row = dict[str, Any]
Progress = Callable[[float], None]  # Takes the share of an experiment that is done.
Case = TypeVar("Case")


class Item(NamedTuple):
    """A figure, the data behind it, how they were made, and what they show."""

    figure: Figure
    rows: list[Row]
    method: str
    findings: list[Finding]


def tracked(cases: Iterable[Case], progress: Progress) -> Iterator[Case]:
    """`cases`, with a report of progress after each."""
    cases = list(cases)
    for done, case in enumerate(cases, 1):
        yield case
        progress(done / len(cases))


def starts(
    item: int, count: int, defenders: int, placement: str, distance: float
) -> tuple[Floats, Floats]:
    """`count` starts on the unit circle, with one intruder fewer than defenders.

    The seed follows from the arguments, so a smaller sample is the head of a larger one.
    """
    key = [item, defenders, PLACEMENTS.index(placement), round(distance * 1e6)]
    for_defenders, for_intruders = np.random.default_rng(key).spawn(2)
    bearings = arc_lengths(for_intruders, CIRCLE, (count, defenders - 1), "random")
    posts = arc_lengths(for_defenders, CIRCLE, (count, defenders), placement)
    return posts, intruders_at(CIRCLE, bearings, distance)


def scenarios(
    item: int, count: int, defenders: int, placement: str, distance: float
) -> list[Scenario]:
    """`starts`, one scenario each."""
    teams = zip(*starts(item, count, defenders, placement, distance), strict=True)
    return [Scenario(CIRCLE, posts, points) for posts, points in teams]


def mean_and_error(name: str, values: ArrayLike) -> Row:
    """The columns for a mean and its standard error."""
    sample = np.asarray(values, float)
    return {name: sample.mean(), f"{name}_se": sample.std(ddof=1) / math.sqrt(len(sample))}


def select(rows: list[Row], **wanted: object) -> list[Row]:
    """The rows that have these values."""
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def column(rows: list[Row], key: str) -> Floats:
    """One column, with NaN for an empty cell."""
    return np.array([row[key] for row in rows], float)
