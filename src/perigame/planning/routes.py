"""The route of a sector plan: a site's hull, its fence, or that fence with its inlets bridged."""

from dataclasses import replace
from typing import Any

import numpy as np

from perigame.errors import InputError, suggest
from perigame.files.outlines.features import read_features
from perigame.files.outlines.site import Site, resurveyed
from perigame.geometry.fence.fence import Fence
from perigame.geometry.fence.rings import read_obstacles
from perigame.planning.side_files import is_path

ROUTES = ("hull", "fence", "bridged")


def checked_route(route: object, site: Site) -> str:
    """The name of the route. By default it is the hull, unless the site is a `Fence` already."""
    given_fence = isinstance(site.perimeter, Fence)
    if route is None:
        return "fence" if given_fence else "hull"
    if not isinstance(route, str) or route not in ROUTES:
        raise InputError(f"route: unknown route {route!r}; {suggest(route, ROUTES)}")
    if given_fence and route == "hull":
        raise InputError("route: a Fence brings its own route; leave this out, or give 'bridged'")
    return route


def is_surveyed(site: Site) -> bool:
    """Whether the user gave the site something that only a sector plan can take into account."""
    survey = site._survey
    timed = survey.breach_time is not None and bool(np.any(survey.breach_time))
    return isinstance(site.perimeter, Fence) or bool(survey.features) or timed


def on_route(
    site: Site, route: str, obstacles: Any, breach_time: Any, speeds: tuple[float, float]
) -> Site:
    """The site with the route as its perimeter. `speeds` are the defenders' and the intruders'."""
    own = site.perimeter if isinstance(site.perimeter, Fence) else None
    if is_path(obstacles):
        features = read_features(obstacles, site._frame, site.perimeter)
        site = resurveyed(site, features=[*site._survey.features, *features])
    if own is not None:
        fence = own
        times = own.breach_time if breach_time is None else _but_for_walls(own, breach_time)
        if is_path(obstacles):
            drawn = replace(site._survey, marked={}, features=features, breach_time=times)
            marked = drawn.fence(own.vertices)
            fence = Fence(marked.vertices, [*own.obstacles, *marked.obstacles], marked.breach_time)
        elif breach_time is not None:
            fence = own._with_breach_time(times)
    else:
        if breach_time is not None:
            site = resurveyed(site, breach_time=breach_time)
        fence = site._hull_fence if route == "hull" else site.fence
    if obstacles is not None and not is_path(obstacles):
        fence = Fence(
            fence.vertices, [*fence.obstacles, *read_obstacles(obstacles)], fence.breach_time
        )
    real = fence
    if route == "bridged":
        # Bridges cannot stop a faster intruder from gaining, but they still remove the inlets.
        fence = fence.bridged(min(speeds), speeds[0])
    placed = replace(site, perimeter=fence, length=fence.length)
    if route != "hull":
        vars(placed)["fence"] = real  # It is built already.
    return placed


def _but_for_walls(fence: Fence, breach_time: Any) -> Any:
    """One new time for a fence leaves its walls standing."""
    if np.ndim(breach_time):
        return breach_time
    return np.where(np.isfinite(fence.breach_time), breach_time, np.inf)
