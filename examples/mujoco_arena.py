"""Differential-drive robots in MuJoCo, driven through their wheel motors by a `pg.Controller`.

    pip install ".[sim]"
    python examples/mujoco_arena.py                 # one run: writes arena.png and arena.html
    python examples/mujoco_arena.py --runs 100      # breaches of each defence, over seeded runs
    python examples/mujoco_arena.py --runs 8 --sweep   # the same against delay and noise

The robots are rigid bodies on two wheels and two casters, with motors of limited torque. They are
measured with noise. The intruders are points that are measured with noise and late; they start at
different times, feint, and are faster than the robots are planned to be. Robots pass through each
other here: perigame does not keep them from colliding (see the argument ``avoid``).
"""

import argparse
import math
from functools import cache
from pathlib import Path

import mujoco
import numpy as np
from matplotlib.figure import Figure

import perigame as pg

# The arena, in metres and seconds.
CORNERS = 2.0 * np.exp(2j * np.pi * np.arange(8) / 8)
FENCE = pg.Fence(np.column_stack([CORNERS.real, CORNERS.imag]), breach_time=0.6)
INTRUDERS, DETECTION_RANGE = 3, 2.2
DEFENDER_SPEED, INTRUDER_SPEED = 0.5, 0.6
TICK, DELAY, NOISE, REACH = 0.05, 0.2, 0.02, 0.3
PLANNED_REACH = 0.1  # The rest is for the noise, and for robots that trail their goals.

# The robot.
WHEEL, AXLE, TOP_SPEED, TOP_TURN = 0.035, 0.16, 0.9, 9.0
TIMESTEP = 0.005
ROBOT = """
<body name="robot{n}" pos="{x} {y} 0.035" euler="0 0 {heading}">
  <freejoint/>
  <geom type="cylinder" size="0.07 0.012" mass="0.8"/>
  <geom class="caster" pos="0.06 0 -0.0245"/>
  <geom class="caster" pos="-0.06 0 -0.0245"/>
  <body pos="0 0.08 0"><joint name="left{n}"/><geom class="wheel"/></body>
  <body pos="0 -0.08 0"><joint name="right{n}"/><geom class="wheel"/></body>
</body>"""
MOTORS = '<velocity joint="left{n}"/><velocity joint="right{n}"/>'
ARENA = """
<mujoco>
  <compiler angle="radian"/>
  <option timestep="{timestep}" integrator="implicitfast"/>
  <default>
    <geom contype="0" conaffinity="0"/>
    <joint axis="0 1 0" armature="0.0001"/>
    <velocity kv="0.03" forcerange="-0.08 0.08"/>
    <default class="wheel"><geom size="0.035" mass="0.05" contype="1"/></default>
    <default class="caster">
      <geom size="0.01" mass="0.01" contype="1" condim="1" priority="1"/>
    </default>
  </default>
  <worldbody><geom type="plane" size="9 9 1" conaffinity="1"/>{robots}</worldbody>
  <actuator>{motors}</actuator>
</mujoco>"""


def make_plan():
    """The sector plan. The controller's lag is the delay and two ticks."""
    return pg.plan(
        FENCE,
        intruders=INTRUDERS,
        detection_range=DETECTION_RANGE,
        defender_speed=DEFENDER_SPEED,
        intruder_speed=INTRUDER_SPEED,
        reach=PLANNED_REACH,
        delay=DELAY + 2 * TICK,
    )


class Robots:
    """The physics, and the wheel speeds with which each robot tracks its orders."""

    def __init__(self, arcs):
        places, normals = FENCE.point(arcs), FENCE.normal(arcs)
        bodies = [
            ROBOT.format(n=n, x=x, y=y, heading=math.atan2(out_x, -out_y))
            for n, ((x, y), (out_x, out_y)) in enumerate(zip(places, normals, strict=True))
        ]
        motors = [MOTORS.format(n=n) for n in range(len(arcs))]
        xml = ARENA.format(timestep=TIMESTEP, robots="".join(bodies), motors="".join(motors))
        self.model = mujoco.MjModel.from_xml_string(xml)
        self.data = mujoco.MjData(self.model)

    @property
    def places(self):
        return self.data.qpos.reshape(-1, 9)[:, :2].copy()

    def obey(self, orders, measured):
        """Drive forward or in reverse, whichever needs less turning. The others stop."""
        wheels, poses = np.zeros((len(measured), 2)), self.data.qpos.reshape(-1, 9)
        for n, goal in orders.goals.items():
            heading = 2 * math.atan2(poses[n, 6], poses[n, 3])
            along = FENCE.normal(FENCE.project(goal)) @ [1j, -1]
            # The goal's own velocity, and a pull toward where the goal is now.
            error = (goal - measured[n]) @ [1, 1j] - orders.speeds[n] * along * TICK
            wish = (orders.speeds[n] * along + 4.0 * error) * np.exp(-1j * heading)
            # Near its goal a robot lines up with the fence, so as not to chase the noise.
            lined_up = along * np.exp(-1j * heading)
            aim = wish * math.copysign(1, wish.real) + 0.25 * lined_up * np.sign(lined_up.real)
            forward = np.clip(wish.real, -TOP_SPEED, TOP_SPEED)
            turn = np.clip(9.0 * np.angle(aim), -TOP_TURN, TOP_TURN)
            wheels[n] = forward - turn * AXLE / 2, forward + turn * AXLE / 2
        self.data.ctrl[:] = wheels.ravel() / WHEEL

    def advance(self):
        mujoco.mj_step(self.model, self.data, nstep=round(TICK / TIMESTEP))


class Intruder:
    """It runs at one point, swerves late to another, and stays there until it is through."""

    def __init__(self, rng, focus):
        aim = focus + rng.normal(0, 1.0)
        self.place = FENCE.point(aim) + FENCE.normal(aim) * (DETECTION_RANGE + 0.1)
        self.aims = [aim, aim + rng.choice([-1, 1]) * rng.uniform(0.3, 1.2)]
        self.start, self.swerve = rng.uniform(0, 1.0), rng.uniform(0.3, 1.0)
        self.work, self.past = 0.0, [self.place]

    def advance(self, time):
        """Move for a tick. Returns whether its time is up."""
        if len(self.aims) > 1 and FENCE.distance(self.place) < self.swerve:
            del self.aims[0]
        way = FENCE.point(self.aims[0]) - self.place
        if time >= self.start:
            running = min(math.hypot(*way) / INTRUDER_SPEED, TICK)
            step = self.place + way * min(INTRUDER_SPEED * TICK / max(math.hypot(*way), 1e-12), 1)
            if FENCE.distance(step) < 0:  # A corner is in its way, so it slides along the fence.
                step = FENCE.point(FENCE.project(step))
            self.place, self.work = step, self.work + TICK - running
        self.past.append(self.place)
        return self.work >= FENCE.breach_time[0]

    def seen(self, delay):
        """Where it was `delay` ago, or None if that was out of the sensors' range."""
        place = self.past[max(len(self.past) - 1 - round(delay / TICK), 0)]
        return place if FENCE.distance(place) <= DETECTION_RANGE else None


def run(defense, seed, posts, delay=DELAY, noise=NOISE, log=None):
    """One engagement. Returns the breaches, each tick's bound, and everyone's true path."""
    rng, sensors = np.random.default_rng(seed).spawn(2)
    focus = rng.uniform(0, FENCE.length)
    intruders = {f"t{k}": Intruder(rng, focus) for k in range(INTRUDERS)}
    everyone, robots = list(intruders.values()), Robots(posts)
    working, outcomes, breaches, bounds, paths = set(range(len(posts))), {}, [], [], []

    def measure(place):
        error = noise * math.sqrt(sensors.random()) * np.exp(2j * np.pi * sensors.random())
        return place + np.array([error.real, error.imag])

    settings = {"tick": TICK, "delay": delay, "reach": REACH, "noise": noise, "log": log}
    with pg.Controller(FENCE, DEFENDER_SPEED, INTRUDER_SPEED, defense, **settings) as controller:
        while intruders or outcomes:
            time, measured = len(paths) * TICK, [measure(place) for place in robots.places]
            late = {name: intruder.seen(delay) for name, intruder in intruders.items()}
            seen = {name: measure(place) for name, place in late.items() if place is not None}
            orders = controller.step(time, {n: measured[n] for n in working}, seen, outcomes)
            robots.obey(orders, measured)
            robots.advance()
            bounds.append(orders.bound)
            paths.append(robots.places)
            outcomes = {}
            for name in [name for name, one in intruders.items() if one.advance(time)]:
                place = intruders.pop(name).place
                outcomes[name] = captor_of(place, robots.places, working, orders.captors.get(name))
                working.discard(outcomes[name])  # A robot that has captured is out of the game.
                if outcomes[name] is None:
                    breaches.append(place)
    return breaches, bounds, (np.array(paths), [np.array(one.past) for one in everyone])


def captor_of(place, robots, working, named):
    """The named robot if it is within reach, or else the nearest that is, or else None."""
    gaps = np.hypot(*(robots - place).T)
    near = [n for n in working if gaps[n] <= REACH]
    return named if named in near else min(near, key=gaps.__getitem__, default=None)


def teams():
    """Each defence with its posts. The plan has its whole team; the others, one robot a post."""
    plan = make_plan()
    few = np.unique(plan.posts)
    return {
        "sectors": (plan.defense, plan.posts),
        "shield": ("shield", few),
        "nearest": ("nearest", few),
    }


@cache
def breaches_of_each(seeds, delay=DELAY, noise=NOISE):
    """For each defence, the total over `seeds`, and whether every tick had a bound of 0."""
    found = {}
    for name, (defense, posts) in teams().items():
        runs = [run(defense, seed, posts, delay, noise) for seed in seeds]
        found[name] = sum(len(one[0]) for one in runs), all(set(one[1]) == {0} for one in runs)
    return found


def sweep(seeds, path):
    """Breaches against the delay and against the noise. The plan stays as it is."""
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    settings = {"delay": [DELAY, 0.7, 1.2, 2.0], "noise": [NOISE, 0.15, 0.3, 0.6]}
    labels = f"delay (s), at a noise of {NOISE} m", f"noise (m), at a delay of {DELAY} s"
    for axes, (key, values), label in zip(panels, settings.items(), labels, strict=True):
        points = [
            breaches_of_each(seeds, **{"delay": DELAY, "noise": NOISE} | {key: value})
            for value in values
        ]
        print(key, dict(zip(values, points, strict=True)))
        for name, (_, posts) in teams().items():
            totals, proved = np.array([point[name] for point in points]).T
            shares = 100 * totals / (len(seeds) * INTRUDERS)
            axes.plot(values, shares, "o-", markersize=4, label=f"{name}, {len(posts)} robots")
            rings = np.compress(proved, values), np.compress(proved, shares)
            axes.plot(
                *rings,
                "ko",
                fillstyle="none",
                ms=10,
                label="bound of 0 at every tick" if name == "nearest" else None,
            )
        axes.set_xlabel(label)
    panels[0].set_ylabel(f"intruders through, % of {len(seeds) * INTRUDERS}")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=100)


def draw(runs, path):
    """The true paths of one seed under each defence, side by side."""
    figure = Figure(figsize=(4 * len(runs), 3.9), layout="constrained")
    panels = figure.subplots(1, len(runs), sharex=True, sharey=True)
    for axes, (name, (breaches, _, (robots, intruders))) in zip(panels, runs.items(), strict=True):
        axes.fill(*FENCE.vertices.T, facecolor="0.94", edgecolor="0.6")
        axes.plot(robots[..., 0], robots[..., 1], color="tab:blue", linewidth=1.2)
        axes.plot(*robots[0].T, "o", color="tab:blue", markerfacecolor="white", label="post")
        axes.plot(*robots[-1].T, "o", color="tab:blue", markersize=4, label="robot at the end")
        for k, track in enumerate(intruders):
            axes.plot(*track.T, color="tab:orange", label=None if k else "intruder")
        axes.plot(*np.reshape(breaches, (-1, 2)).T, "X", color="tab:red", ms=10, label="breach")
        title = f"{name}, {robots.shape[1]} robots: {len(breaches)} of {INTRUDERS} through"
        axes.set(title=title, xlabel="m", aspect=1)
    panels[0].set_ylabel("m")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int, help="count breaches over so many seeds instead")
    parser.add_argument("--sweep", action="store_true", help="draw them against delay and noise")
    parser.add_argument("--out", type=Path, default=Path("arena"), help="the files' common name")
    options = parser.parse_args()
    log, picture, replay = (Path(f"{options.out}.{end}") for end in ("jsonl", "png", "html"))
    seeds = range(options.seed, options.seed + (options.runs or 1))
    if options.sweep:
        sweep(seeds, picture)
    elif options.runs:
        for name, (total, proved) in breaches_of_each(seeds).items():
            note = ", with a bound of 0 at every tick" if proved else ""
            print(f"{name}: {total} of {len(seeds) * INTRUDERS} intruders got through{note}")
    else:
        runs = {
            name: run(defense, options.seed, posts, log=log if name == "sectors" else None)
            for name, (defense, posts) in teams().items()
        }
        draw(runs, picture)
        pg.save(pg.load_run(log), replay)
        print(f"Wrote {picture}, {replay} and {log}.")


if __name__ == "__main__":
    main()
