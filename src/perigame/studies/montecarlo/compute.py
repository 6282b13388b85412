"""The work of one part: a pure function of the manifest's text, which touches no file."""

import json
from functools import lru_cache
from typing import Any

import numpy as np

from perigame import __version__
from perigame._checks import Floats, Ints
from perigame.bounds.batch import solve_batch
from perigame.errors import InputError
from perigame.files.perimeters import build_perimeter
from perigame.files.text import located
from perigame.geometry.perimeter import Perimeter
from perigame.play.simulate import simulate
from perigame.scenario import Scenario
from perigame.studies.montecarlo import parquet
from perigame.studies.montecarlo.layout import Layout, Part
from perigame.studies.montecarlo.spec import Setting
from perigame.studies.sampling import intruders_at
from perigame.studies.scenarios import Team, draw_part


def compute_part(manifest: str, release: str, part: tuple[int, int, int]) -> bytes:
    """The Parquet file of one part. Other releases call this too, to learn that they differ."""
    if release != __version__:
        raise InputError(
            f"a worker has perigame {__version__}, and the study needs {release}; "
            "install the same release everywhere"
        )
    layout, share = _parsed(manifest), Part(*part)
    setting = layout.settings[share.setting]
    perimeter = perimeter_named(layout, setting.perimeter)
    with located(f"setting {share.setting}"):
        starts = _draw(layout, share, perimeter)
        results = _results(setting, perimeter, *starts)
    return parquet.encode(_table(layout, share, results, *starts[:2]), layout, share)


def rehearse(layout: Layout) -> None:
    """Run a tiny game of each kind, so that workers find the kernels compiled."""
    shapes = {name: (not s.circle, not s.fence) for name, s in layout.spec.shapes().items()}
    kinds = {(shapes[s.perimeter], s.defense, s.attack): s for s in layout.settings}
    for setting in kinds.values():
        perimeter = perimeter_named(layout, setting.perimeter)
        arcs = np.array([[0.0, 0.2, 0.4]]) * perimeter.length
        points = intruders_at(perimeter, arcs + 0.1 * perimeter.length, setting.distance)
        _results(setting._replace(dt=None), perimeter, arcs, points, np.zeros(1, np.int64))


@lru_cache(maxsize=4)
def perimeter_named(layout: Layout, name: str) -> Perimeter:
    """One of the study's perimeters."""
    return build_perimeter(layout.spec.shapes()[name], None)[0]


@lru_cache(maxsize=2)
def _parsed(manifest: str) -> Layout:
    return Layout(json.loads(manifest))


def _draw(layout: Layout, part: Part, perimeter: Perimeter) -> tuple[Floats, Floats, Ints]:
    """Starts, and seeds for random policies."""
    setting = layout.settings[part.setting]
    defending = Team(setting.defenders, setting.defender_placement)
    intruding = Team(setting.intruders, setting.intruder_placement)
    defenders, feet, seeds = draw_part(
        perimeter,
        defending,
        intruding,
        layout.spec.seed,
        part.first,
        layout.part_size(part.setting),
    )
    rows = slice(part.rows)
    return defenders[rows], intruders_at(perimeter, feet[rows], setting.distance), seeds[rows]


def _results(
    setting: Setting, perimeter: Perimeter, defenders: Floats, intruders: Floats, seeds: Ints
) -> dict[str, Any]:
    speeds = setting.defender_speed, setting.intruder_speed
    bounds = solve_batch(perimeter, defenders, intruders, *speeds, threads=1)
    results: dict[str, Any] = {**bounds._asdict(), "exact": bounds.exact}
    if setting.defense is None or setting.attack is None:
        return results
    outcomes = []
    for arcs, points, seed in zip(defenders, intruders, seeds.tolist(), strict=True):
        game = simulate(
            Scenario(perimeter, arcs, points, *speeds),
            setting.defense,
            setting.attack,
            setting.dt,
            seed,
            reach=setting.reach or 0.0,
            delay=setting.delay or 0.0,
        )
        outcomes.append((game.score, game.captured, game.timed_out))
    score, captured, timed_out = np.array(outcomes, np.int64).T
    return results | {
        "score": score,
        "captured": captured,
        "timed_out": timed_out.astype(bool),
        "game_seed": seeds,
    }


def _table(
    layout: Layout, part: Part, results: dict[str, Any], defenders: Floats, intruders: Floats
) -> Any:
    """The starts are stored, not drawn again: no release of anything can then change them."""
    import pyarrow as pa

    def grouped(values: Any, size: int) -> Any:
        return pa.ListArray.from_arrays(np.arange(0, len(values) + 1, size, dtype=np.int32), values)

    setting, count = layout.settings[part.setting], np.arange(part.rows)
    values = {"setting": part.setting} | setting._asdict()
    points = grouped(pa.array(intruders.ravel()), 2)
    starts = grouped(defenders.ravel(), setting.defenders), grouped(points, setting.intruders)
    return pa.table(
        {
            "row": layout.first_row(part) + count,
            "sample": part.first + count,
            **{key: pa.repeat(one, part.rows) for key, one in values.items() if one is not None},
            **results,
            **dict(zip(parquet.STARTS, starts, strict=True)),
        }
    )
