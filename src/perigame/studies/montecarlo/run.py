"""Running a study, or the rest of one."""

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
from perigame.studies.montecarlo.cluster import check_address, compute_on_cluster
from perigame.studies.montecarlo.folder import PLOT, SUMMARY, claimed, part_path, survey, write
from perigame.studies.montecarlo.layout import Layout
from perigame.studies.montecarlo.processes import compute_locally
from perigame.studies.montecarlo.reading import read_spec
from perigame.studies.montecarlo.study import Study

MAX_WORKERS = 1024


def run_study(
    spec: PathLike | Mapping[str, Any],
    out: PathLike,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Study:
    """Run the sweep that `spec` describes into the folder `out`, or resume it there.

    It runs in `workers` processes, by default one for each core, or on the Dask `scheduler` at
    that address; the results are the same. ``progress(done, total)`` is told of the rows saved.
    """
    if scheduler is not None:
        if workers is not None:
            raise InputError("workers: counts local processes, so it does not go with a scheduler")
        check_address(scheduler)
    cores = available_cores() if workers is None else whole(workers, "workers", least=1)
    if workers is not None and cores > MAX_WORKERS:
        raise InputError(f"workers: {cores:,} is more than the limit of {MAX_WORKERS:,}")
    folder, report = as_path(out).absolute(), progress or (lambda done, total: None)
    with claimed(folder, Layout.of(read_spec(spec))) as layout:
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
                compute_locally(layout, parts, min(cores, missing))
                if scheduler is None
                else compute_on_cluster(layout, parts, scheduler)
            )
            with closing(results):
                for part, data in results:
                    write(part_path(folder, part), data)
                    done += part.rows
                    report(done, layout.rows)
        study = Study(folder, layout)
        _conclude(study, folder, layout)
    return study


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
