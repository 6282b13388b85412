import pickle

import numpy as np
import pytest
import shapely

import perigame as pg
from tests.reference.games import random_perimeter
from tests.reference.geometry import point

SQUARE = [[0, 0], [2, 0], [2, 2], [0, 2]]


@pytest.mark.parametrize(
    "vertices",
    [
        SQUARE,
        [[0, 0], [0, 2], [2, 2], [2, 0]],
        [*SQUARE, [0, 0]],
        [[0, 0], [0, 0], [1, 0], [2, 0], [2, 2], [2, 2], [0.5, 2], [0, 2], [0, 0]],
    ],
    ids=["plain", "clockwise", "closed", "repeated and collinear"],
)
def test_arc_length_counts_counter_clockwise_from_the_first_vertex(vertices):
    square = pg.Polygon(vertices)
    assert square == pg.Polygon(SQUARE)
    assert square.length == pytest.approx(8)
    expected = [[0, 0], [1, 0], [2, 1], [0, 1], [1, 0]]
    assert square.point([0, 1, 3, -1, 9]) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("way", [1, -1])
def test_a_first_vertex_along_an_edge_is_still_the_origin(way):
    square = pg.Polygon([[0.5, 0], *[[2, 0], [2, 2], [0, 2], [0, 0]][::way]])
    assert square.point([0, 2, 7.75]) == pytest.approx(np.array([[0.5, 0], [2, 0.5], [0.25, 0]]))
    assert square.project([[0.25, -1], [1, -1]]) == pytest.approx([7.75, 0.5])
    assert pg.Polygon(square.vertices) == square


def test_collinear_vertices_survive_the_rounding_of_map_coordinates():
    ring = np.array([[0, 0], [30, 10], [90, 30], [120, 40], [0, 70]]) / 7 + [5e5, 4e6]
    assert len(pg.Polygon(ring).vertices) <= 5
    assert pg.Polygon(ring).length == pytest.approx(shapely.Polygon(ring).length)


@pytest.mark.parametrize(
    ("vertices", "cause"),
    [
        ([[0, 0], [1, 1]], "needs 3"),
        ([[0, 0], [1, 1], [3, 3]], "flat"),
        ([[1, 1]] * 4, "flat"),
        ([[0, 0], [2, 0], [2, 2], [1, 1.9], [0, 2]], r"polygon\[3\].*concave"),
        ([[0, 0], [2, 2], [2, 0], [0, 2]], "cross"),
        (SQUARE * 2, "cross or double back"),
        ([[0, 0], [1, np.nan], [0, 1]], r"polygon\[1\]\[1\].*not a finite"),
        ([[0, 0], [1], [0, 1]], "rows of one length"),
        (np.zeros((100_001, 2)), "100,000"),
    ],
)
def test_bad_polygons_are_refused(vertices, cause):
    with pytest.raises(ValueError, match=cause):
        pg.Polygon(vertices)


@pytest.mark.parametrize("radius", [0, -1, np.inf, "1", None, True, [1, 2]])
def test_bad_circles_are_refused(radius):
    with pytest.raises(pg.InputError, match="radius"):
        pg.Circle(radius)


def test_points_projections_and_normals_match_their_definitions():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        perimeter = pickle.loads(pickle.dumps(random_perimeter(rng)))
        lap = perimeter.length
        s = np.append(rng.uniform(-2, 3, 30), 0) * lap
        assert perimeter.point(s) @ [1, 1j] == pytest.approx(point(perimeter, s), abs=1e-12 * lap)
        outside = perimeter.point(s) + 0.3 * lap * perimeter.normal(s)
        assert perimeter.distance(outside) == pytest.approx(0.3 * lap)

        places = perimeter.point(s) + rng.normal(0, 0.05 * lap, (31, 2))
        samples = point(perimeter, np.linspace(0, lap, 20_000))
        nearest = abs((places @ [1, 1j])[:, None] - samples).min(axis=1)
        found = abs(places @ [1, 1j] - point(perimeter, perimeter.project(places)))
        assert (found <= nearest + 1e-12 * lap).all()
        assert abs(perimeter.distance(places)) == pytest.approx(found, abs=1e-12 * lap)


def test_distance_is_negative_inside_and_nan_passes_through():
    for perimeter in (pg.Circle(1, (1, 1)), pg.Polygon(SQUARE)):
        assert perimeter.distance([[1, 1], [1, 1.5], [1, 3]]) == pytest.approx([-1, -0.5, 1])
        assert np.isnan(perimeter.point([np.nan])).all()
        assert np.isnan(perimeter.project([np.nan, np.nan]))
