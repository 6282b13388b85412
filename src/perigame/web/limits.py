"""How much a request may ask of the explorer. Larger games belong to Python or the command line."""

import numpy as np
import shapely

from perigame.errors import InputError
from perigame.files.text import MB
from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.rings import edge_lengths
from perigame.scenario import Scenario

MAX_REQUEST_BYTES = 1 * MB
MAX_FILE_BYTES = 16 * MB
MAX_PENDING = 16  # Requests that are being read or answered.

MAX_TEAM = 100
MAX_CORNERS = 2_000
MAX_FENCE_VERTICES = 1_000  # With those of its obstacles. Each change to them prepares it anew.
MAX_OBSTACLES = 50
MAX_CROSSINGS = 1_000  # Of one obstacle's edges by another's. Each is one more vertex to prepare.
MAX_LAPS = 20  # That a defender could run before an intruder can arrive. The solver walks them.
MAX_STEPS = 2_000  # Of a game's longest step; the policies' own events add some.
# On a fence the cost of a step varies a hundredfold with the shape, so processor time is the limit.
MAX_GAME_SECONDS = 10.0
MAX_HEAT_SECONDS = 3.0
MAX_PLAN_SECONDS = 30.0  # Of processor time, for a plan or its report, apart from compiling,
MAX_COMPILING_SECONDS = 1_200.0  # and by the clock, with that.
MAX_SECTORS = 5_000
MAX_SENSORS = 200
MAX_GATES = 50
MAX_PLACES = 32  # Opened outlines whose place on the Earth is remembered.
MAX_STEERED_GAMES = 8
MAX_STEERED_STEPS = 10_000


def check_size(scenario: Scenario) -> None:
    """Refuse a scenario that could not be answered at once."""
    perimeter = scenario.perimeter
    check_teams(len(scenario.defenders), len(scenario.intruders))
    lap_time = perimeter.length / scenario.defender_speed
    if isinstance(perimeter, Fence):
        check_fence(perimeter)
        times = np.where(np.isinf(perimeter.breach_time), 0, perimeter.breach_time)
        if times.max() > MAX_LAPS * lap_time:
            raise InputError(
                f"breach_time: {times.max():g} is too long for the explorer: a defender could run "
                f"{times.max() / lap_time:,.1f} laps in it, and the limit is {MAX_LAPS}; "
                "make that edge a wall"
            )
    else:
        _at_most(len(perimeter.outline()), MAX_CORNERS, "polygon vertices")
    run = perimeter.distance(scenario.intruders) / scenario.intruder_speed
    laps = (scenario.start_times + run) / lap_time
    if laps.max(initial=0) > MAX_LAPS:
        late = ", or starts too late," if np.any(scenario.start_times) else ""
        raise InputError(
            f"intruders[{laps.argmax()}]: is too far or too slow{late} for the explorer: a "
            f"defender could run {laps.max():,.1f} laps before it arrives, and the limit is "
            f"{MAX_LAPS}"
        )


def check_teams(defenders: int = 0, intruders: int = 0) -> None:
    """Refuse teams that are too large."""
    _at_most(defenders, MAX_TEAM, "defenders")
    _at_most(intruders, MAX_TEAM, "intruders")


def check_fence_counts(vertices: int, obstacles: int) -> None:
    """Refuse a fence of too many parts. This needs no fence to be built."""
    _at_most(obstacles, MAX_OBSTACLES, "obstacles")
    _at_most(vertices, MAX_FENCE_VERTICES, "vertices of a fence and its obstacles")


def check_fence(fence: Fence) -> None:
    """Refuse a fence that would take long to prepare, before any of that work is done."""
    check_fence_counts(sum(map(len, (fence.vertices, *fence.obstacles))), len(fence.obstacles))
    if not fence.obstacles:
        return
    ends = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in fence.obstacles]
    edges = np.asarray(shapely.linestrings(np.vstack(ends)))
    crossings = shapely.STRtree(edges).query(edges, "crosses").shape[1] // 2
    _at_most(crossings, MAX_CROSSINGS, "crossings of obstacles' edges")
    laps = sum(edge_lengths(ring).sum() for ring in fence.obstacles) / fence.length
    if laps > MAX_LAPS:
        raise InputError(
            f"obstacles: are too large for the explorer: their outlines are {laps:,.1f} times as "
            f"long as the fence, and the limit is {MAX_LAPS}"
        )


def _at_most(size: int, most: int, name: str) -> None:
    if size > most:
        raise InputError(
            f"{size:,} {name} are too many for the explorer, whose limit is {most:,}; "
            "perigame solve and perigame simulate take more"
        )
