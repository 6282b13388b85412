import numpy as np
import pytest

from benchmarks import grid


def test_without_the_package_one_row_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(grid, "find_spec", lambda name: None)
    [(_, _, measured, met)] = grid.measure()
    assert "skipped" in measured and "pip install hj_reachability" in measured and met is None


def test_the_barrier_of_a_centred_intruder_is_a_radial_race():
    states = np.array([[1.5, 0.3, 0.3], [1.1, 0.9, 0.9]])
    assert grid.barrier_radius(states) == pytest.approx(1 + grid.NU * states[:, 1])
    assert grid.our_winners(states).tolist() == [False, True]


@pytest.mark.parametrize("defenders", [1, 2])
def test_a_coarse_grid_differs_only_within_a_cell_of_the_barrier(defenders):
    pytest.importorskip("hj_reachability")
    found = grid.compare(defenders, 1 / 8, 2_000)
    assert 0.3 < found.wins < 0.9 and np.abs(found.misses).max(initial=0) < 1 / 8
