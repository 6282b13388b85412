"""Prepared games, with words on what to watch. The tests check what they claim.

A game's `story` is two sentences, for its card and for the Edit view. Its `captions` are for the
other views, and speak of the game as it is played with its own `policies`.
"""

import json
from importlib.resources import files
from typing import Any

import numpy as np

from perigame.geometry.shape import LAP

_PAPER_EXAMPLE = files("perigame.experiments") / "six_against_five.json"
_DEPOT = {
    "vertices": [[0, 0], [30, 0], [40, 0], [80, 0], [80, 30], [50, 30], [50, 60], [0, 60]],
    "obstacles": [
        [[20, -22], [48, -22], [48, -12], [20, -12]],
        [[62, 42], [76, 42], [76, 52], [62, 52]],
    ],
    "breach_time": [30, 1, 30, 30, 30, 30, None, 30],
}
_INLET = [[0, 0], [80, 0], [80, 50], [46, 50], [43, 18], [37, 18], [34, 50], [0, 50]]


def gallery() -> list[dict[str, Any]]:
    """The entries as plain data, so that the page can open before any game is solved."""
    example = json.loads(_PAPER_EXAMPLE.read_bytes())
    return [
        _entry(
            "The pincer",
            "Neither defender can stop A0 alone, but in the hatched region the two can, closing in "
            "from both sides. Drag A0 down into the orange region and the value jumps to 1.",
            [0.77, 2.37],
            [[0.0, 1.95]],
            captions={
                "play": "D0 and D1 close in from both sides, and one of them captures A0.",
                "compare": "The shield closes the pincer and captures A0. Playing one on one, "
                "neither defender can stop A0, so neither tries.",
            },
        ),
        _entry(
            "One against one",
            "The orange curve is the defender's barrier, and A0 starts on the side where it gets "
            "through. Drag A0 across it, or lower its speed and watch the curve draw in.",
            [1.571],
            [[1.5, -0.7]],
            speed=0.7,
            rival="nearest",
        ),
        _entry(
            "Local games",
            "A0 and A1 both beat D0 and D2 to the arc between them, where D1 can catch only one. "
            "A2 wins a game of its own, and the scores of such separate games add up to the value.",
            [0.3, 1.3, 2.3, 3.6, 5.2],
            [[0.71, 1.6], [0.1, 1.69], [-0.41, -1.28], [1.58, -0.64]],
            captions={"play": "D1 captures one of A0 and A1. The other gets through, as does A2."},
            speed=0.9,
        ),
        _entry(
            "An implicit assignment",
            "D0 and D1 pincer A0 and nobody plays against A1, yet closing in keeps A1 within "
            "reach of either. Open Play to watch it, and Compare to see what it is worth.",
            [0.77, 2.37, 4.71],
            [[0.0, 1.95], [0.3, 2.75]],
            captions={
                "play": "The pincer on A0 also covers A1. Watch it become two one-on-one games.",
                "compare": "Shared pincers stop both intruders. Separate pincers give each "
                "defender one task, and concede one.",
            },
            defense="lgr",
            rival="mis",
        ),
        _entry(
            "Pincers in sequence",
            "D0 is needed in two pincers, with D1 against A0 and with D2 against A1, and both ask "
            "it to run the same way. Open Play to watch them resolve.",
            [0.5, 1.7, 2.6],
            [[0.77, 1.51], [0.05, 2.35]],
            captions={
                "play": "D0 serves in two pincers, which resolve one after the other.",
                "compare": "Shared pincers use D0 twice, and stop both intruders. Separate "
                "pincers cannot, and concede one.",
            },
            defense="lgr",
            rival="mis",
        ),
        _entry(
            "Six against five",
            "This start was found by a search for the features of the paper's example: a chain of "
            "pincers and an implicit assignment. Open Compare to see what the teamwork is worth.",
            example["defenders"],
            example["intruders"],
            captions={
                "play": "The paper's defence unwinds a chain of pincers, and stops all five.",
                "compare": "Shared pincers stop all five. Playing one on one gives one up.",
            },
            defense="lgr",
        ),
        _entry(
            "Beyond the paper's condition",
            "The paper's theorem does not cover this start, and playing one on one promises to "
            "stop only one of the three. The shield still stops them all: try to beat it in Steer.",
            [2.094, 2.74, 5.239, 5.56],
            [[-2.337, -2.108], [-1.723, -1.946], [-1.852, -1.616]],
            captions={
                "compare": "The shield stops all three. Playing one on one gives two up.",
                "steer": "The shield promises to stop all three, whatever you do. Try to beat it.",
            },
        ),
        _entry(
            "An open value",
            "The two bounds nearly always meet, but here the intruders can force 0 and the "
            "defenders can promise only 1. Move an intruder and see how soon the gap closes.",
            [0.733, 2.537, 5.389, 6.135],
            [[-3.456, -0.383], [-3.64, 0.199], [-3.479, 0.361]],
        ),
        _entry(
            "A walled garden",
            "Any convex perimeter will do, so drag a corner and watch the regions bend round it. "
            "Switch on the heat map to see where a further intruder would hurt.",
            [[14, 0], [47.5, 10], [45, 28], [18, 36], [0, 12]],
            [[35, -13], [35, 52], [-15, 41]],
            speed=0.8,
            perimeter={"polygon": [[0, 0], [40, 0], [55, 20], [30, 40], [0, 30]]},
        ),
        _entry(
            "A depot with a gate",
            "The gate is quick to breach and the wall cannot be, so A0 and A1 go round the shed "
            "to the gate, while A3 is yet to start. Click the gate and make it a wall, or drag "
            "the shed, and watch the ways and the value change.",
            [[10, 0], [80, 15], [50, 50], [0, 35]],
            [[36, -30], [28, -28], [82, 58], [-22, 30]],
            speed=0.7,
            perimeter={"fence": _DEPOT},
            start_times=[0, 0, 0, 15],
        ),
        _entry(
            "An inlet is a shortcut",
            "An intruder crosses the mouth of the inlet long before a defender can run round it, "
            "so the defenders can promise nothing. Press Bridge the shortcuts, and they can "
            "promise to stop both.",
            [[10, 0], [80, 20], [60, 50], [20, 50]],
            [[40, 85], [110, 5]],
            speed=0.6,
            perimeter={"fence": {"vertices": _INLET}},
        ),
        _entry(
            "Forty against thirty-nine",
            "These are the team sizes of the paper's statistics, with every intruder at one "
            "distance. In Compare, count how many breaches teamwork saves over playing one on one.",
            np.linspace(0, LAP, 40, endpoint=False).round(4).tolist(),
            _ring(39, 1.16),
            captions={"compare": "Count how many breaches the shield's teamwork saves."},
        ),
    ]


def _entry(
    name: str,
    story: str,
    defenders: list[Any],
    intruders: list[Any],
    speed: float = 1.0,
    perimeter: dict[str, Any] | None = None,
    start_times: list[float] | None = None,
    captions: dict[str, str] | None = None,
    **policies: str,
) -> dict[str, Any]:
    scenario = {
        "name": name,
        "perimeter": perimeter or {"circle": {"radius": 1.0}},
        "intruder_speed": speed,
        "defenders": defenders,
        "intruders": intruders,
        **({"start_times": start_times} if start_times else {}),
    }
    return {"scenario": scenario, "story": story, "captions": captions or {}, "policies": policies}


def _ring(count: int, radius: float) -> list[Any]:
    bearings = np.sort(np.random.default_rng(0).uniform(0, LAP, count))
    return list((radius * np.column_stack([np.cos(bearings), np.sin(bearings)])).round(4).tolist())
