"""Where more intruders would raise the score, found by solving the game with them added."""

import base64
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy import ndimage

from perigame._checks import Floats, Ints, points
from perigame.bounds.batch import solve_batch
from perigame.bounds.solve import solve
from perigame.errors import InputError
from perigame.files.scenario_model import Point
from perigame.geometry.fence.fence import Fence
from perigame.geometry.shape import LAP
from perigame.scenario import Scenario
from perigame.web.compiling import Stopwatch
from perigame.web.drafts import Focused
from perigame.web.fences import can_start
from perigame.web.limits import MAX_HEAT_SECONDS, MAX_LAPS

LEVELS = 3  # The most intruders that are added at one place.
FIRST_SIDE, LAST_SIDE = 49, 769  # Points along a side of the grid, whose spacing keeps halving.
FENCE_SIDE = 4  # A fence starts from this, and has every cell divided up to FIRST_SIDE.
BUDGET = 1_500_000  # Places tried, times the players in each game.
INSIDE = -1  # The target, an obstacle, or ground that is sealed in.


class HeatRequest(Focused):
    box: Annotated[list[Point], Field(min_length=2, max_length=2)]  # Two opposite corners.


def heat(request: HeatRequest) -> dict[str, Any]:
    """A square grid over the box, by rows from the first corner to the second.

    Each byte is the least number of intruders who raise `lower` by starting there together, or 0
    if `LEVELS` do not. Only cells whose corners differ are divided, as far as `BUDGET` allows,
    and on a fence `MAX_HEAT_SECONDS`.
    """
    scenario, (first, second) = request.checked(), points(request.box, "box")
    if (first == second).any():
        raise InputError("box: its corners must differ in both x and y")
    speed, lower = request.speed(scenario), solve(scenario).lower
    affordable = BUDGET // (8 + len(scenario.defenders) + len(scenario.intruders))
    on_fence, watch, tried = isinstance(scenario.perimeter, Fence), Stopwatch(), 0
    grid = np.zeros((FENCE_SIDE if on_fence else FIRST_SIDE,) * 2, np.int64)
    unknown = np.ones(grid.shape, np.bool_)
    while True:
        shares = np.argwhere(unknown)[:, ::-1] / (len(grid) - 1)
        grid[unknown] = needed(scenario, lower, first + shares * (second - first), speed)
        tried += len(shares)
        if len(grid) >= LAST_SIDE:
            break
        finer, unknown = _divide(grid)
        total = tried + unknown.sum()
        if total > affordable or (on_fence and watch.seconds() * total / tried > MAX_HEAT_SECONDS):
            break
        grid = finer
    levels = base64.b64encode(_under_target(grid).astype(np.uint8).tobytes()).decode()
    return {"box": request.box, "side": len(grid), "levels": levels}


def needed(scenario: Scenario, lower: int, places: Floats, speed: float) -> Ints:
    """For each place: how many more intruders there raise `lower`; else 0, or `INSIDE`."""
    perimeter = scenario.perimeter
    away = perimeter.distance(places) / perimeter._unit
    found = np.where(away <= 0, INSIDE, 0)
    # Beyond the limit of distance, try the limit: far out, the answer no longer changes.
    reach = MAX_LAPS * LAP * speed / scenario.defender_speed
    nearest = perimeter.point(perimeter.project(places))
    places = nearest + (places - nearest) * (reach / np.maximum(away, reach))[:, None]

    speeds = np.broadcast_to(scenario.intruder_speed, len(scenario.intruders))
    starts = np.broadcast_to(scenario.start_times, len(scenario.intruders))
    open_places = np.flatnonzero(away > 0)
    if isinstance(perimeter, Fence):
        found[open_places[~can_start(perimeter, places[open_places])]] = INSIDE
        open_places = np.flatnonzero(found != INSIDE)
    for more in range(LEVELS, 0, -1):  # Where more fail, fewer do.
        games = len(open_places)
        added = np.repeat(places[open_places, None], more, axis=1)
        bounds = solve_batch(
            perimeter,
            np.tile(scenario.defenders, (games, 1)),
            np.concatenate([np.tile(scenario.intruders, (games, 1, 1)), added], axis=1),
            scenario.defender_speed,
            np.append(speeds, [speed] * more),
            threads=1,  # The other cores are left for the next drag.
            start_times=np.append(starts, [0.0] * more),
        )
        open_places = open_places[bounds.lower > lower]
        found[open_places] = more
    return found


def _divide(grid: Ints) -> tuple[Ints, Any]:
    """The grid at half the spacing, and which of its new points lie near a change of level."""
    mixed = ndimage.maximum_filter(grid, 3) != ndimage.minimum_filter(grid, 3)
    mixed |= len(grid) < FIRST_SIDE  # Too coarse to tell.
    finer, unknown = (one.repeat(2, 0).repeat(2, 1)[:-1, :-1] for one in (grid, mixed))
    unknown[::2, ::2] = False
    return finer, unknown


def _under_target(grid: Ints) -> Ints:
    """Each level carried in under the target, so that a coarse grid leaves no gap at its edge."""
    inside = grid == INSIDE
    if inside.all():
        return np.zeros_like(grid)
    nearest = ndimage.distance_transform_edt(inside, return_distances=False, return_indices=True)
    return np.asarray(grid[tuple(nearest)])
