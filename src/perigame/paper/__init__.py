"""The regions, strategies and algorithms of the paper, in your units and your order of players.

Shishika, Paulos and Kumar, *Cooperative Team Strategies for Multi-player Perimeter-Defense Games*.
A pair of defenders ``(right, left)`` bounds the arc that runs counter-clockwise from `right`.
"""

from perigame.paper.algorithms import assign_1v1, assign_2v1, remove_uncapturable
from perigame.paper.barriers import barrier, outline
from perigame.paper.regions import in_region
from perigame.paper.scores import score_tables, subteams
from perigame.paper.strategies import one_on_one, two_on_one

__all__ = [
    "assign_1v1",
    "assign_2v1",
    "barrier",
    "in_region",
    "one_on_one",
    "outline",
    "remove_uncapturable",
    "score_tables",
    "subteams",
    "two_on_one",
]
