"""How fast the explorer answers a drag at 40 against 39.

Each figure is the wall time from sending an edit over a loopback socket to having parsed the
answer, which holds the value, both certificates and every region. Drawing is not included.
"""

import http.client
import json
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import perigame as pg
from perigame.files.scenarios import scenario_to_dict
from perigame.web.app import create_app
from perigame.web.server import listen, server

TARGET_MS = 50
MOVES = 200
WARM_UP = 5

Draft = dict[str, Any]


def _scene(perimeter: pg.Circle | pg.Polygon) -> Draft:
    rng = np.random.default_rng(0)
    bearings = rng.uniform(0, perimeter.length, 39)
    intruders = perimeter.point(bearings) + 0.1 * perimeter.normal(bearings)
    return scenario_to_dict(pg.Scenario(perimeter, rng.uniform(0, perimeter.length, 40), intruders))


def _drag_intruder(draft: Draft, share: float) -> None:
    draft["intruders"][0] = [1.2 * np.cos(6 * share), 1.2 * np.sin(6 * share)]


def _drag_defender(draft: Draft, share: float) -> None:
    draft["defenders"][0] = 6 * share


def _drag_speed(draft: Draft, share: float) -> None:
    draft["intruder_speed"] = 1 - share / 2


def _drag_corner(draft: Draft, share: float) -> None:
    draft["perimeter"]["polygon"][1][1] = 0.87 + share / 20


def _times(port: int, draft: Draft, drag: Callable[[Draft, float], None]) -> list[float]:
    connection, times = http.client.HTTPConnection("127.0.0.1", port), []
    for share in np.linspace(0, 1, WARM_UP + MOVES):
        drag(draft, share)
        began = time.perf_counter()
        body = json.dumps({"scenario": draft}).encode()
        connection.request("POST", "/api/solve", body, {"Content-Type": "application/json"})
        answer = json.load(connection.getresponse())
        times.append(1000 * (time.perf_counter() - began))
        if len(answer.get("barriers", ())) != 40:
            raise RuntimeError(f"the explorer answered {answer}")
    connection.close()
    return times[WARM_UP:]


def measure() -> Iterator[tuple[str, str, str, bool | None]]:
    turns = np.arange(6) * np.pi / 3
    circle, hexagon = pg.Circle(), pg.Polygon(np.column_stack([np.cos(turns), np.sin(turns)]))
    with listen("127.0.0.1", 0) as listener:
        running, port = server(create_app()), listener.getsockname()[1]
        thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
        thread.start()
        try:
            for what, perimeter, drag in (
                ("an intruder", circle, _drag_intruder),
                ("a defender", circle, _drag_defender),
                ("the speed", circle, _drag_speed),
                ("a hexagon's corner", hexagon, _drag_corner),
            ):
                median, slow = np.percentile(_times(port, _scene(perimeter), drag), [50, 95])
                yield (
                    f"explorer, 40 against 39: dragging {what}",
                    f"{TARGET_MS} ms",
                    f"median {median:.1f} ms, 95th percentile {slow:.1f} ms",
                    bool(slow <= TARGET_MS),
                )
        finally:
            running.should_exit = True
            thread.join()


if __name__ == "__main__":
    for work, target, measured, met in measure():
        print(f"{work}: {measured} (target {target}: {'met' if met else 'missed'})", flush=True)
