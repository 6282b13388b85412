"""What real runs bring: none of it raises, and the controller says what changed."""

import gc
import json
import math
import subprocess
import sys
import tracemalloc

import numpy as np
import psutil
import pytest

import perigame as pg
from tests.control.test_live_shield import SQUARE, flee
from tests.reference.fences import random_fence

FENCE = pg.Fence(SQUARE, (), 1.0)
TICK = 0.1
KINDS = {"appeared", "vanished", "returned", "forgotten", "ended", "too_fast", "inside", "through"}
KINDS |= {"joined", "dropped", "trailing", "off_fence", "on_fence", "no_fix"}
KINDS |= {"late_tick", "stale_tick", "clock_set"}


class Bench:
    """Robots that do exactly as they are told, on a fence with a proof."""

    def __init__(self, robots=None, **options):
        self.controller = pg.Controller(FENCE, 1, 0.5, tick=TICK, delay=0.2, **options)
        self.robots, self.time = robots or {"a": (2, 0), "b": (4, 2)}, 0.0

    def step(self, intruders, ticks=1, outcomes=None):
        for _ in range(ticks):
            orders = self.controller.step(self.time, self.robots, intruders, outcomes)
            self.robots, self.time = dict(orders.goals), self.time + TICK
        self.said = [(change.kind, change.name) for change in orders.changes]
        return orders


def test_orders_agree_with_each_other():
    orders = Bench({"a": (1, 0), 7: (4, 3)}).step({"t": (2, -1), 3: (5, 1)})
    assert orders.goals == {"a": pytest.approx((1.1, 0)), 7: pytest.approx((4, 2.9))}
    assert orders.velocities == {"a": pytest.approx((1, 0)), 7: pytest.approx((0, -1))}
    assert orders.speeds == pytest.approx({"a": 1, 7: -1})
    assert (orders.captors, orders.bound, orders.reasons) == ({"t": "a", 3: 7}, 0, ())


def test_an_unseen_intruder_counts_against_the_bound_until_it_is_back_or_forgotten():
    bench = Bench(memory=1.0)
    assert bench.step({"t": (2, -2)}).bound == 0
    assert bench.step({}).bound == 1 and bench.said == [("vanished", "t")]
    assert bench.step({"t": (2, -1.9)}).bound == 0 and bench.said == [("returned", "t")]
    assert bench.step({"t": (math.nan, 0)}).bound == 1 and ("no_fix", "t") in bench.said
    assert bench.step({}, 8).bound == 1
    assert bench.step({}, 3).bound == 0


def test_the_bound_follows_the_teams():
    bench, pair = Bench(), {"t": (2, -2), "u": (6, 2)}
    assert bench.step(pair).bound == 0
    del bench.robots["b"]
    assert bench.step(pair).bound == 1 and bench.said == [("dropped", "b")]
    bench.robots["c"] = (4.55, 2)
    assert bench.step(pair).bound == 1 and bench.said == [("joined", "c"), ("off_fence", "c")]
    bench.robots["c"] = (4, 2)
    assert bench.step(pair).bound == 0 and bench.said == [("on_fence", "c")]
    assert bench.step(pair | {"v": (-2, 2)}).bound == 1


def test_a_fast_intruder_withdraws_the_bound_for_a_while():
    bench = Bench()
    bench.step({"t": (2, -2)})
    orders = bench.step({"t": (2, -1.94)})
    assert orders.bound is None and "'t' outruns" in orders.reasons[0]
    assert bench.step({"t": (2, -1.94)}, 11).bound == 0


def test_noise_does_not_hide_a_fast_intruder_for_long():
    controller, kinds = pg.Controller(FENCE, 1, 0.5, tick=TICK, noise=0.05), set()
    for n in range(10):
        orders = controller.step(n * TICK, {}, {"t": (2, -9 + 0.08 * n)})
        kinds |= {change.kind for change in orders.changes}
    assert "too_fast" in kinds


def test_a_robot_may_trail_by_its_budget_and_no_more():
    bench, bounds = Bench({"a": (0.5, 0)}, reach=0.25), []
    assert bench.controller.budget == pytest.approx(0.25)
    for _ in range(12):
        bench.robots = {"a": (0.5, 0)}  # It has stalled.
        bounds.append((orders := bench.step({"t": (3, -3)})).bound)
    assert bounds == [0] * 3 + [None] * 9 and "'a' trails" in orders.reasons[0]
    assert bench.step({"t": (3, -3)}, 20).bound == 0


def test_a_pushed_robot_is_sent_back():
    bench = Bench({"a": (2, 0)})
    bench.step({})
    bench.robots = {"a": (2, -1)}
    orders = bench.step({})
    assert orders.bound is None and bench.said == [("trailing", "a"), ("off_fence", "a")]
    assert orders.velocities["a"] == pytest.approx((0, 1))


def test_a_position_inside_the_target_is_taken_to_be_on_the_fence():
    bench = Bench({"a": (1.8, 0)})
    bench.step({"t": (2, -0.01)})
    orders = bench.step({"t": (2, 0.001)})
    assert ("inside", "t") in bench.said and "inside the target" in orders.reasons[0]
    assert orders.goals["a"] == pytest.approx((2, 0))


def test_one_who_is_on_the_fence_when_first_seen_has_no_time_left():
    assert Bench({"a": (1.95, 0)}).step({"t": (2, 0)}).bound == 1
    orders = Bench({"a": (2, 0)}).step({"t": (2, 0)})
    assert (orders.bound, orders.captors) == (0, {"t": "a"})


def test_a_late_report_of_a_captured_intruder_holds_nobody():
    bench = Bench()
    bench.step({"t": (2, 0)})
    orders = bench.step({"t": (2, 0)}, outcomes={"t": "a", "unknown": None})
    assert (orders.bound, orders.captors) == (0, {})
    assert bench.step({}).bound == 0 and bench.said == [("ended", "t")]


def test_ticks_that_are_late_repeated_or_from_a_clock_that_was_set():
    controller = Bench().controller

    def step(time, x=2):
        orders = controller.step(time, {"a": (2, 0)}, {"t": (x, -2)})
        return orders.bound, [change.kind for change in orders.changes], orders.speeds["a"]

    step(1.7e9)
    assert step(1.7e9 + TICK)[:2] == (0, [])
    for stale in (1.7e9 + TICK, 1.7e9):
        assert step(stale, x=9) == (0, ["stale_tick"], pytest.approx(0, abs=1e-6))
    assert step(1.7e9 + 0.5)[:2] == (None, ["late_tick"])
    assert step(1.7e9 + 0.6)[:2] == (0, [])
    kinds = [step(n * TICK)[1] for n in range(11)]
    assert kinds == [["stale_tick"]] * 9 + [["clock_set"], []]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("now", {}, {}), "time: expected numbers"),
        ((math.nan, {}, {}), "time: nan is not a finite"),
        ((9, [(0, 0)], {}), "defenders: expected a mapping"),
        ((9, {"z": (0, 0)}, {"t": (1, 2, 3)}), r"intruders\['t'\]: expected two numbers"),
        ((9, {"z": (0, 0), "y": "12"}, {}), r"defenders\['y'\]: expected two numbers"),
        ((9, {}, {"t": (True, False)}), r"intruders\['t'\]: expected two numbers"),
        ((9, {1.5: (0, 0)}, {}), "defenders: a name is a string or a whole number"),
        ((9, {}, {True: (0, 0)}), "intruders: a name is"),
        ((9, {}, {}, ["t"]), "outcomes: expected a mapping"),
        ((9, {}, {}, {"t": 0.5}), r"outcomes\['t'\]: a name is"),
    ],
)
def test_a_wrong_type_or_shape_is_refused_and_changes_nothing(arguments, message):
    benches = Bench(), Bench()
    for bench in benches:
        bench.step({"t": (3, -1)})
    with pytest.raises(pg.InputError, match=message):
        benches[0].controller.step(*arguments)
    assert benches[0].step({"t": (3, -1)}) == benches[1].step({"t": (3, -1)})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tick": 0}, "tick: must be positive"),
        ({"tick": 50}, "check the units"),
        ({"delay": -1}, "delay: must be zero or more"),
        ({"intruder_speed": 2}, "a pg.Fence takes any speed"),
        ({"defense": "sheild"}, "did you mean 'shield'"),
        ({"defense": None}, "unknown policy None"),
        ({"defense": pg.Shield("mm")}, "cannot run live"),
        ({"avoid": 3}, "avoid: expected a function"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(pg.InputError, match=message):
        pg.Controller(pg.Circle(), **{"tick": 0.1} | options)


def test_a_labs_own_avoidance_has_the_last_word():
    shown = []

    def avoid(positions, velocities):
        shown.append((positions, velocities["a"]))
        return {"a": (0, -0.5)}

    orders = Bench({"a": (1, 0), "b": (4, 3)}, avoid=avoid).step({"t": (2, -1), "u": (5, 1)})
    assert shown == [({"a": (1, 0), "b": (4, 3)}, pytest.approx((1, 0)))]
    assert orders.velocities == {"a": (0, -0.5), "b": pytest.approx((0, -1))}
    with pytest.raises(pg.InputError, match="who is not a defender"):
        Bench(avoid=lambda *_: {"z": (0, 0)}).step({})


def test_a_shielded_policy_is_followed_while_that_is_safe_and_sees_velocities():
    states = []

    def circle(state):
        states.append(state)
        return np.full(len(state.defenders), 0.25)

    bench = Bench(defense=pg.Shield(circle))
    bench.step({"t": (2, -3)})
    assert bench.step({"t": (2, -2.96)}).speeds == pytest.approx({"a": 0.25, "b": 0.25})
    assert len(states) == 2 and states[1].time == pytest.approx(TICK)
    assert states[1].intruders == pytest.approx(np.array([[2, -2.96]]))
    assert states[1].velocities == pytest.approx(np.array([[0, 0.4]]))


def any_controller(rng, **options):
    kind = rng.integers(6)
    perimeter = (
        [pg.Circle(3, (5e5, 4e6)), pg.Polygon(SQUARE), FENCE][kind]
        if kind < 3
        else random_fence(rng)
    )
    lap, defense = (
        perimeter.length,
        ["shield", "shield", pg.Shield(flee), "nearest"][rng.integers(4)],
    )
    if kind == 5:
        threat = {"detection_range": lap / 8, "defender_speed": 1, "intruder_speed": 0.4}
        defense = pg.plan(perimeter, intruders=2, reach=lap / 30, **threat).defense
    settings = {"tick": lap / 200, "delay": lap * rng.choice([0, 0.01])}
    settings |= {"reach": lap * rng.choice([0, 0.08]), "noise": lap * rng.choice([0, 0, 0.002])}
    return pg.Controller(
        perimeter, 1, 0.4, defense, memory=lap / 20, **settings, **options
    ), perimeter


def chaos(rng, controller, perimeter, ticks):
    """Feed `controller` every kind of event, check its orders, and return what it noticed."""
    lap, tick, time, kinds = perimeter.length, perimeter.length / 200, 0.0, set()
    robots, intruders, hidden = {}, {}, set()

    def somewhere(spread):
        return perimeter.point(rng.uniform(0, lap)) + rng.normal(0, spread * lap, 2)

    for n in range(ticks):
        event, robot, intruder = rng.integers(30), f"r{rng.integers(6)}", int(rng.integers(6))
        step, strange = tick, {}
        if event < 3:
            robots[robot] = somewhere(rng.choice([0, 0, 0.1]))
        elif event < 6:
            intruders[intruder] = somewhere(rng.choice([0, 0.001, 0.1]))
        elif event == 6:
            robots.pop(robot, None)
        elif event == 7:
            intruders.pop(intruder, None)
        elif event == 8:
            hidden ^= {intruder}
        elif event == 9:
            step *= rng.choice([0, -3, 0.3, 1e-7, 5, 1e6, -1e6])
        elif event == 10:
            nowhere = [None, (math.nan, 0), (math.inf, 1), (1e300, 0), (None, None)]
            strange = {
                intruder: [*nowhere, perimeter.outline().mean(axis=0), somewhere(1e3)][
                    rng.integers(7)
                ]
            }
        time += step
        seen = {k: place for k, place in intruders.items() if k not in hidden} | strange
        orders = controller.step(time, robots, seen, {intruder: None} if event == 11 else None)

        kinds |= {change.kind for change in orders.changes}
        json.dumps([orders.velocities, orders.goals, orders.speeds], allow_nan=False)
        assert (orders.bound is None) == bool(orders.reasons), n
        if any(change.kind == "stale_tick" for change in orders.changes):
            continue
        assert orders.velocities.keys() == robots.keys() >= set(orders.captors.values()), n
        assert len(set(orders.captors.values())) == len(orders.captors), n
        assert orders.bound is None or 0 <= orders.bound <= 6, n
        for name, velocity in orders.velocities.items():
            assert max(math.hypot(*velocity), abs(orders.speeds[name])) <= 1 + 1e-9, n
            assert abs(perimeter.distance(orders.goals[name])) < 1e-8 * lap, n
            if event != 12:  # Otherwise they lag.
                robots[name] = robots[name] + np.multiply(velocity, tick)
        for k, place in intruders.items():
            way = perimeter.point(perimeter.project(place)) - place
            intruders[k] = place + way * min(1, 0.4 * tick / max(math.hypot(*way), 1e-300))
    return kinds


def test_soak_no_event_raises_or_gives_a_nan(sized):
    kinds = set()
    for seed in range(sized(14, 300)):
        rng = np.random.default_rng([6, seed])
        kinds |= chaos(rng, *any_controller(rng), 250)
    assert kinds == KINDS


def passing(controller, first, last):
    """An intruder comes every 100 ticks under a new name. Two in three reach the fence."""
    robots = {"a": (2, 0), "b": (4, 2)}
    for n in range(first, last):
        k, age = divmod(n, 100)
        seen = {f"t{k}": (1 + k % 3, min(0.05 * age - 1 - 2 * (k % 3 == 0), 0))} if age < 33 else {}
        orders = controller.step(n * TICK, robots, seen)
        robots = orders.goals
    return orders


def test_soak_memory_stays_flat_with_passing_intruders(sized):
    controller, ticks = Bench().controller, sized(1600, 1_000_000)
    passing(controller, 0, 400)
    if traced := ticks < 10_000:  # A short run needs the finer measure, which is slow.
        tracemalloc.start()

    def used():
        # Python keeps the names of a few thousand attributes that compiled code has asked for.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        gc.collect()
        return tracemalloc.get_traced_memory()[0] if traced else psutil.Process().memory_info().rss

    passing(controller, 400, 400 + ticks // 10)
    before = used()
    orders = passing(controller, 400 + ticks // 10, 400 + ticks)
    growth = used() - before
    tracemalloc.stop()
    print(f"{growth} bytes over {ticks} ticks")
    assert growth < sized(5000, 500_000) and orders.bound is not None


READY = """
import os
import numpy as np
from numba.core.dispatcher import Dispatcher
from perigame._jit import budget, disk, uncompiled
from tests.control.test_events import any_controller, chaos

# As with an empty cache, whatever is not compiled on purpose runs as Python.
os.environ["PERIGAME_COMPILE"] = "auto"
disk.DiskCache.holds = lambda *_: False
budget._read_tally, budget._write_tally = lambda: 0.0, lambda _: None

rng = np.random.default_rng([6, {seed}])
controller, perimeter = any_controller(rng)
with budget.BUDGET.compiling():
    perimeter.distance(perimeter.point(0))
def refuse(kernel, *_):
    raise SystemExit(f"{{kernel.__name__}} was not ready for the run")
Dispatcher.compile = uncompiled.attempt = refuse
chaos(rng, controller, perimeter, 400)
"""


def test_soak_nothing_compiles_or_loads_during_a_run(sized):
    for seed in range(sized(2, 14)):
        done = subprocess.run([sys.executable, "-c", READY.format(seed=seed)], capture_output=True)
        assert done.returncode == 0, (seed, done.stderr.decode()[-2000:])
