"""Marks at one point of the perimeter must all be seen, so these tests count pixels."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import ImageColor

import perigame as pg
from perigame import viz
from perigame.viz.activity import stints
from perigame.viz.palette import LIGHT

# Three run at the one defender's post: it captures one, and two get through at the same point.
PILE_UP = pg.Scenario(pg.Circle(), [0.0], [[2, 0], [2.3, 0], [2.6, 0]])
# The defender waits where the intruder works at the fence.
SIEGE = pg.Scenario(
    pg.Fence([[0, 0], [4, 0], [4, 4], [0, 4]], breach_time=3), [2], [[2, -2]], 1, 0.5
)
# A second is still at work there after the first is captured.
SECOND_WAVE = replace(SIEGE, intruders=[[2, -2], [2, -3]])


def pixels(plot, *arguments, kinds):
    """How many pixels have the colour of each of `kinds`, with no perimeter, words or legend."""
    figure = Figure((5, 5), dpi=150)
    screen = FigureCanvasAgg(figure)
    ax = plot(*arguments, figure.subplots(), labels=False, legend=False)
    ax.set_title("")
    ax.set_axis_off()
    for artist in (*ax.patches, *ax.texts):
        artist.set_visible(False)
    screen.draw()
    image = np.asarray(screen.buffer_rgba())[..., :3]
    return [(image == ImageColor.getrgb(LIGHT[kind])).all(axis=2).sum() for kind in kinds]


def test_a_capture_a_breach_and_a_defender_at_one_point_all_show():
    kinds = ("capture", "breach", "defender")
    together = pg.simulate(PILE_UP, attack="nearest")
    assert np.allclose([event.point for event in together.events], [1, 0])
    apart = pg.simulate(pg.Scenario(pg.Circle(), [0.5], [[2, 0], [-2, 0]]), attack="nearest")
    assert (apart.captured, apart.score) == (1, 1)
    whole = pixels(viz.plot_game, apart, kinds=kinds)
    assert min(whole) > 50
    assert pixels(viz.plot_game, together, kinds=kinds) == pytest.approx(whole, rel=0.2)


def test_a_defender_shows_beside_an_intruder_at_work():
    game = pg.simulate(SIEGE, lambda state: [0.0], "nearest")
    (stint,) = stints(game)
    (whole,) = pixels(viz.plot_snapshot, game, 0, kinds=["defender"])
    (seen,) = pixels(viz.plot_snapshot, game, stint.start + 0.5, kinds=["defender"])
    assert seen > 0.8 * whole > 50


def test_a_capture_steps_aside_from_an_intruder_at_work():
    game = pg.simulate(SECOND_WAVE, lambda state: [0.0], "nearest")
    capture, breach = game.events
    assert capture.point == pytest.approx(breach.point)
    alone = pg.simulate(replace(SECOND_WAVE, defenders=[], intruders=[[2, -3]]), attack="nearest")
    time = (capture.time + breach.time) / 2
    whole = pixels(viz.plot_snapshot, alone, time, kinds=["intruder"])
    assert pixels(viz.plot_snapshot, game, time, kinds=["intruder"]) == pytest.approx(
        whole, rel=0.1
    )
