"""The `mis` defence limits its search by work, and never by the clock."""

import pytest
import scipy.optimize

import perigame as pg
from perigame.bounds import independent_set
from tests.paper.test_comparison import crowd


def guarantee(scenario):
    return pg.simulate(scenario, "mis", "nearest", time_limit=1e-3).guarantee


def test_a_busy_machine_changes_nothing(monkeypatch):
    scenario, milp = crowd(0, 100), scipy.optimize.milp
    best = pg.compare(scenario).q_mis

    def on_a_busy_machine(*arguments, options, **others):
        if "time_limit" in options:
            options = options | {"time_limit": 1e-9}
        return milp(*arguments, options=options, **others)

    monkeypatch.setattr(scipy.optimize, "milp", on_a_busy_machine)
    assert guarantee(scenario) == best < pg.compare(scenario).q_mis


@pytest.mark.parametrize(("limit", "value"), [("REPEATABLE_PINCERS", 3), ("REPEATABLE_NODES", 0)])
def test_a_search_that_meets_a_limit_keeps_what_it_guarantees(monkeypatch, limit, value):
    scenario = crowd(0, 100)
    found = pg.compare(scenario)
    monkeypatch.setattr(independent_set, limit, value)
    game = pg.simulate(scenario, "mis", "nearest")
    assert found.q_mis < game.guarantee <= found.q_mm
    assert game.score <= game.guarantee
