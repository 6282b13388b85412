"""The 1v1 and 2v1 games solved on a grid by hj_reachability, beside perigame on the same states.

A state is the intruder's radius, and its angle from each defender. A defender that draws level
stays level, so the intruder wins if it can keep every angle positive until it arrives. The value is
minus the least angle on the way. The grid is told nothing of the barrier.
"""

import math
import time
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

import perigame as pg

NU = 0.8
FARTHEST = 2.0
STATES = 100_000
HORIZON = 1.1 * math.sqrt(FARTHEST**2 - 1) / NU  # The longest straight run, and a tenth more.
WIDEST = 2.0  # The largest angle from a defender. The barriers that matter lie within it.
CELLS = {1: (16, 32, 128), 2: (8, 16, 32)}  # To a unit of length, by the number of defenders.
BORDER = 4  # Cells beyond the sampled states on every side.
PENALTY = 3.0  # For each unit of distance left at the horizon. It only starts the iteration.

Array = Any
Row = tuple[str, str, str, bool | None]


class Comparison(NamedTuple):
    nodes: tuple[int, ...]
    grid_seconds: float
    compile_seconds: float
    our_seconds: float
    wins: float  # The share of states that the intruder wins, by perigame.
    agreement: float
    misses: Array  # For each disagreement, its radius minus that of our barrier.


def draw_states(defenders: int, count: int) -> Array:
    """Rows of the radius, and the angle from each defender."""
    rng = np.random.default_rng(defenders)
    return rng.uniform(*_box(defenders), (count, 1 + defenders))


def _box(defenders: int) -> tuple[Array, Array]:
    return np.array([1.0] + [0.0] * defenders), np.array([FARTHEST] + [WIDEST] * defenders)


def our_winners(states: Array) -> Array:
    """Whether the intruder wins, by perigame. It stands on the +x axis."""
    posts = states[:, 1:] * [-1, 1][: states.shape[1] - 1]
    intruders = (states[:, :1] * [1, 0])[:, None]
    bounds = pg.solve_batch(pg.Circle(), posts, intruders, intruder_speed=NU, threads=1)
    if not bounds.exact.all():
        raise AssertionError("a game with one intruder was left open")
    return bounds.lower == 1


def barrier_radius(states: Array) -> Array:
    """The radius within which the intruder wins, at the angles of each state."""
    near, far = np.ones(len(states)), np.full(len(states), 10 * FARTHEST)
    for _ in range(40):
        middle = (near + far) / 2
        wins = our_winners(np.column_stack([middle, states[:, 1:]]))
        near, far = np.where(wins, middle, near), np.where(wins, far, middle)
    return near


def grid_winners(states: Array, spacing: float) -> tuple[Array, tuple[int, ...], float, float]:
    """Whether the intruder wins by the grid; its nodes; CPU seconds to solve and to compile."""
    import hj_reachability as hj
    import jax
    import jax.numpy as jnp

    defenders = states.shape[1] - 1
    low, high = _box(defenders)
    low, high = low - BORDER * spacing, high + BORDER * spacing
    nodes = tuple(int(n) + 1 for n in np.round((high - low) / spacing))
    grid = hj.Grid.from_lattice_parameters_and_boundary_conditions(
        hj.sets.Box(low, high), nodes, (hj.boundary_conditions.extrapolate,) * len(nodes)
    )
    behind = grid.states[..., 1]
    ahead = grid.states[..., 2] if defenders == 2 else 2 * math.pi - behind
    distance, level = grid.states[..., 0] - 1, -jnp.minimum(behind, ahead)
    # Fixing the payoff on the target is more accurate here than the usual max(distance, level),
    # whose kink lies just where the barrier starts. The perimeter is a line of nodes.
    start = level + PENALTY * jnp.where(distance < spacing / 2, 0, distance)
    settings = hj.SolverSettings.with_accuracy(
        "very_high", value_postprocessor=lambda t, values: jnp.clip(values, level, start)
    )
    dynamics = _dynamics(defenders)

    def solve(points: Array) -> Array:
        values = hj.step(settings, dynamics, grid, 0.0, start, -HORIZON, progress_bar=False)
        return jax.vmap(grid.interpolate, (None, 0))(values, points) < 0

    points = jnp.asarray(states)
    began = time.process_time()
    compiled = jax.jit(solve).lower(points).compile()
    ready = time.process_time()
    wins = np.asarray(compiled(points))
    return wins, nodes, time.process_time() - ready, ready - began


def _dynamics(defenders: int) -> Any:
    import hj_reachability as hj
    import jax.numpy as jnp

    signs = jnp.array([1.0, -1.0][:defenders])

    class Game(hj.ControlAndDisturbanceAffineDynamics):
        """The control is the intruder's velocity, outward and round; the rest, the defenders'."""

        def open_loop_dynamics(self, state: Array, time: float) -> Array:
            return jnp.zeros(1 + defenders)

        def control_jacobian(self, state: Array, time: float) -> Array:
            turn = signs / jnp.maximum(state[0], 1)
            return jnp.vstack([jnp.array([1.0, 0.0]), jnp.column_stack([0 * turn, turn])])

        def disturbance_jacobian(self, state: Array, time: float) -> Array:
            return jnp.vstack([jnp.zeros(defenders), -jnp.diag(signs)])

    speeds = hj.sets.Box(-jnp.ones(defenders), jnp.ones(defenders))
    return Game("min", "max", hj.sets.Ball(jnp.zeros(2), NU), speeds)


def compare(defenders: int, spacing: float, count: int = STATES) -> Comparison:
    """Both tools on the same states."""
    states = draw_states(defenders, count)
    our_winners(states[:2])  # Compiling is not timed, on either side.
    began = time.process_time()
    ours = our_winners(states)
    our_seconds = time.process_time() - began
    theirs, nodes, *seconds = grid_winners(states, spacing)
    disputed = states[ours != theirs]
    misses = disputed[:, 0] - barrier_radius(disputed)
    return Comparison(nodes, *seconds, our_seconds, ours.mean(), (ours == theirs).mean(), misses)


def measure() -> Iterator[Row]:
    if find_spec("hj_reachability") is None:
        yield "1v1 and 2v1 on a grid", "none", "skipped: pip install hj_reachability", None
        return
    for defenders, resolutions in CELLS.items():
        for spacing in (1 / cells for cells in resolutions):
            found = compare(defenders, spacing)
            work = f"{defenders}v1 by hj_reachability, {' x '.join(map(str, found.nodes))} nodes"
            times = (
                f"{found.grid_seconds:.2f} s (and {found.compile_seconds:.1f} s to compile); "
                f"perigame {found.our_seconds:.3f} s"
            )
            yield f"{work}: CPU time, {STATES:,} states", "none", times, None
            worst = np.abs(found.misses).max(initial=0)
            winners = (
                f"{found.agreement:.3%} agree; {len(found.misses)} differ "
                f"({(found.misses < 0).sum()} given to the defenders), within {worst:.4f} "
                f"({worst / spacing:.2f} cells) of our barrier"
            )
            yield f"{work}: winners ({found.wins:.0%} intruder's)", "none", winners, None


if __name__ == "__main__":
    for name, _, measured, _ in measure():
        print(f"{name}: {measured}", flush=True)
