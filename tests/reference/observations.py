"""An agent's observation, built literally from the perimeter's public methods."""

import numpy as np


def observation(scenario, agent, radius=None, neighbors=None):
    """Of player `agent`, counting the defenders first. Without a `radius` it is global."""
    perimeter, count = scenario.perimeter, len(scenario.defenders)
    unit, lap = perimeter.length / (2 * np.pi), perimeter.length
    places = np.vstack([perimeter.point(scenario.defenders), scenario.intruders])
    speeds = np.ones(len(places))
    speeds[count:] = scenario.intruder_speed / scenario.defender_speed
    feet, heights = perimeter.project(places), perimeter.distance(places)
    here = places[agent]
    if agent < count:
        out = perimeter.normal(scenario.defenders[agent])
    else:
        out = (here - perimeter.point(feet[agent])) / heights[agent]

    def row(other):
        line = (places[other] - here) / unit
        arc = (feet[other] - feet[agent] + lap / 2) % lap - lap / 2
        along = line @ [-out[1], out[0]]
        return [1, arc / unit, heights[other] / unit, along, -line @ out, speeds[other]]

    x, y = (here - perimeter._center) / unit
    rows = [[1, agent >= count, x, y, heights[agent] / unit, speeds[agent]]]
    if radius is None:
        return np.ravel(rows + [row(other) for other in range(len(places))])
    gaps = np.hypot(*(places - here).T)
    for team in (range(count), range(count, len(places))):
        near = sorted((q for q in team if q != agent and gaps[q] <= radius), key=gaps.__getitem__)
        rows += ([row(other) for other in near] + [[0] * 6] * neighbors)[:neighbors]
    return np.ravel(rows)
