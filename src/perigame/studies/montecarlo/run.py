"""Running a study, or the rest of one."""

import pickle
import warnings
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from perigame import __version__
from perigame._atomic import replacing
from perigame._checks import whole
from perigame.bounds.batch import available_cores
from perigame.errors import InputError
from perigame.files.text import PathLike, as_path
from perigame.play.misses import HAIR
from perigame.studies.montecarlo.cluster import check_address, compute_on_cluster
from perigame.studies.montecarlo.compute import perimeter_named
from perigame.studies.montecarlo.folder import PLOT, SUMMARY, claimed, part_path, survey, write
from perigame.studies.montecarlo.layout import Layout
from perigame.studies.montecarlo.processes import compute_locally
from perigame.studies.montecarlo.reading import read_study
from perigame.studies.montecarlo.study import Study

MAX_WORKERS = 1024


def run_study(
    spec: PathLike | Mapping[str, Any],
    out: PathLike,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    allow_code: bool = False,
) -> Study:
    """Run a Monte-Carlo study into a folder, or resume it there.

    The rows depend neither on the workers nor on interruptions. A script needs no ``__main__``
    guard.

    Args:
        spec: A YAML or JSON file, or a dictionary with the same keys. In a dictionary, ``defense``
            and ``attack`` may also hold callables, and ``defense`` a `Shield`. Lengths and times
            are in your own units.
        out: The folder to fill. If it holds the same study, only what is missing is computed.
        scheduler: The address of a Dask scheduler to run on, such as ``"tcp://127.0.0.1:8786"``.
        workers: The number of local processes. By default there is one for each core.
        progress: Called as ``progress(done, total)`` with the number of rows that are saved.
        allow_code: Whether the spec may name a policy as ``file.py:function`` or
            ``module:function``, and so run that code. Callables need no such leave.

    Returns:
        The finished study.

    Raises:
        InputError: If the spec is wrong, a policy fails, or `out` holds another study or one whose
            policies have since changed.
        ConnectionError: If the scheduler cannot be reached, or is lost. Finished rows are kept.

    Examples:
        >>> import perigame as pg
        >>> spec = {"samples": 5, "defenders": [3, 6], "intruders": 2, "distance": 0.5}
        >>> study = pg.run_study(spec, "bounds", workers=1)
        >>> study.complete, study.table().num_rows
        (True, 10)
    """
    if scheduler is not None:
        if workers is not None:
            raise InputError("workers: counts local processes, so it does not go with a scheduler")
        check_address(scheduler)
    cores = available_cores() if workers is None else whole(workers, "workers", least=1)
    if workers is not None and cores > MAX_WORKERS:
        raise InputError(f"workers: {cores:,} is more than the limit of {MAX_WORKERS:,}")
    folder, report = as_path(out).absolute(), progress or (lambda done, total: None)
    wanted, parcels = read_study(spec, allow_code)
    digests = {name: parcel.digest for name, parcel in parcels.items()}
    code = pickle.dumps(parcels) if parcels else b""
    with claimed(folder, Layout.of(wanted, digests)) as layout:
        done, missing = survey(folder, layout)
        if missing and layout.release != __version__:
            raise InputError(
                f"{folder}: was begun by perigame {layout.release}, whose rows may differ from "
                f"those of {__version__}; finish it with that release, or choose another folder"
            )
        report(done, layout.rows)
        if missing:
            parts = (part for part in layout.parts() if not part_path(folder, part).exists())
            results = (
                compute_locally(layout, parts, min(cores, missing), code)
                if scheduler is None
                else compute_on_cluster(layout, parts, scheduler, code)
            )
            with closing(results):
                for part, data in results:
                    write(part_path(folder, part), data)
                    done += part.rows
                    report(done, layout.rows)
        study = Study(folder, layout)
        _conclude(study, folder, layout)
    if layout.code and layout.spec.reach is None:
        _point_to_reach(study, layout)
    return study


def _point_to_reach(study: Study, layout: Layout) -> None:
    """Warn if a defence of the user's own has been missing by a hair."""
    means = [
        row
        for row in study._summary()
        if row["measure"] == "near_misses" and row["defense"] in layout.code
    ]
    worst = max(means, key=lambda row: row["mean"], default=None)
    if worst and worst["mean"]:
        ample = HAIR * perimeter_named(layout, worst["perimeter"]).length
        warnings.warn(
            f"{worst['defense']} missed up to {worst['mean']:.2f} intruders a game by a hair. With "
            f"no reach in the spec a defender must be on the very spot; try reach: {ample:.3g}",
            stacklevel=3,
        )


def _conclude(study: Study, folder: Path, layout: Layout) -> None:
    """Write the summary and the plot, unless they are there."""
    if (folder / SUMMARY).exists() and (folder / PLOT).exists():
        return
    from perigame.studies.montecarlo.plot import plot_summary
    from perigame.studies.montecarlo.summary import as_csv

    summary = study._summary()
    if not (folder / SUMMARY).exists():
        write(folder / SUMMARY, as_csv(summary))
    if not (folder / PLOT).exists():
        with replacing(folder / PLOT) as scratch:
            plot_summary(layout.spec, summary).savefig(scratch, dpi=130)
