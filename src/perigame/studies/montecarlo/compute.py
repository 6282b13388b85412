"""The work of one part: a pure function of the manifest's text and of the packed policies."""

import json
from contextlib import nullcontext
from functools import lru_cache
from typing import Any

import numpy as np

from perigame import __version__
from perigame._checks import Floats, Ints
from perigame._jit.budget import BUDGET
from perigame.bounds.batch import solve_batch
from perigame.errors import InputError
from perigame.files.perimeters import build_perimeter
from perigame.files.policies.loading import seeded
from perigame.files.policies.names import PolicyName
from perigame.files.text import located
from perigame.geometry.perimeter import Perimeter
from perigame.play.simulate import simulate
from perigame.scenario import Scenario
from perigame.studies.montecarlo import entrants, parquet
from perigame.studies.montecarlo.layout import Layout, Part
from perigame.studies.montecarlo.spec import Setting
from perigame.studies.sampling import intruders_at
from perigame.studies.scenarios import Team, draw_part

# Players in all the rows of a study, from which on they would outlast the budget for running
# uncompiled: each then takes about 0.1 ms to solve, and 15 to 100 ms to play.
SOLVED_WORTH_COMPILING = 100_000
PLAYED_WORTH_COMPILING = 200


def compute_part(
    manifest: str, release: str, part: tuple[int, int, int], code: bytes = b""
) -> bytes:
    """The Parquet file of one part. Other releases call this too, to learn that they differ.

    `code` holds the user's policies, as `entrants.opened` takes them.
    """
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
        results = _results(setting, perimeter, *starts, first=share.first, code=code)
    return parquet.encode(_table(layout, share, results, *starts[:2]), layout, share)


def rehearse(layout: Layout) -> None:
    """Compile the kernels once for all workers, by a tiny game of each kind, if that repays."""
    players = layout.spec.samples * sum(one.defenders + one.intruders for one in layout.settings)
    least = PLAYED_WORTH_COMPILING if layout.spec.plays else SOLVED_WORTH_COMPILING
    if players < least and BUDGET.seconds_left() > 0:
        return
    shapes = {name: (not s.circle, not s.fence) for name, s in layout.spec.shapes().items()}
    settings = (_with_stand_ins(layout, setting) for setting in layout.settings)
    kinds = {(shapes[s.perimeter], s.defense, s.attack): s for s in settings}
    for setting in kinds.values():
        perimeter = perimeter_named(layout, setting.perimeter)
        arcs = np.array([[0.0, 0.2, 0.4]]) * perimeter.length
        points = intruders_at(perimeter, arcs + 0.1 * perimeter.length, setting.distance)
        with BUDGET.compiling():
            _results(setting._replace(dt=None), perimeter, arcs, points, np.zeros(1, np.int64))


def _with_stand_ins(layout: Layout, setting: Setting) -> Setting:
    """`setting` with ``"nearest"`` for a user's policy, which may suit only the study's teams."""

    def built_in(text: str | None) -> str | None:
        name = PolicyName.as_written(text or "")
        return str(name._replace(inner="nearest")) if name.inner in layout.code else text

    return setting._replace(defense=built_in(setting.defense), attack=built_in(setting.attack))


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
    setting: Setting,
    perimeter: Perimeter,
    defenders: Floats,
    intruders: Floats,
    seeds: Ints,
    first: int = 0,
    code: bytes = b"",
) -> dict[str, Any]:
    """The columns of the samples from `first` on, which have these starts and seeds."""
    speeds = setting.defender_speed, setting.intruder_speed
    bounds = solve_batch(perimeter, defenders, intruders, *speeds, threads=1)
    results: dict[str, Any] = {**bounds._asdict(), "exact": bounds.exact}
    if setting.defense is None:
        return results
    is_local = PolicyName.as_written(setting.defense).inner == "local"
    outcomes = []
    with entrants.opened(setting, code) as (defense, attack):
        for n, seed in enumerate(seeds.tolist()):
            with seeded(seed) if code else nullcontext():
                game = simulate(
                    Scenario(perimeter, defenders[n], intruders[n], *speeds, f"sample {first + n}"),
                    defense,
                    attack,
                    setting.dt,
                    seed,
                    reach=setting.reach or 0.0,
                    delay=setting.delay or 0.0,
                    sensing_radius=setting.sensing_radius if is_local else None,
                )
            outcomes.append((game.score, game.captured, game.timed_out, game.near_misses))
    score, captured, timed_out, near_misses = np.array(outcomes, np.int64).T
    results |= {"score": score, "captured": captured, "timed_out": timed_out.astype(bool)}
    # Other studies keep the columns of version 1, so that those of earlier releases resume.
    return results | {"game_seed": seeds} | ({"near_misses": near_misses} if code else {})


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
