"""``perigame study``."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from perigame.cli.output import JsonFlag, note, print_json, print_table, say
from perigame.cli.progress import progress_bar

if TYPE_CHECKING:
    from perigame.studies.montecarlo.spec import Spec

MAX_LINES = 40


def study(
    spec: Annotated[Path, Argument(metavar="SPEC", help="The sweep, as a YAML or JSON file.")],
    *,
    out: Annotated[Path, Option(metavar="DIR", help="The folder to fill, or to resume in.")],
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on Dask, as in tcp://127.0.0.1:8786.")
    ] = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Local processes. By default, one for each core.")
    ] = None,
    allow_code: Annotated[
        bool,
        Option("--allow-code", help="Let the spec run policies such as my_policy.py:defend."),
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Run a Monte-Carlo sweep, or resume one."""
    import perigame as pg
    from perigame.studies.montecarlo.folder import PARTS, PLOT, SUMMARY

    resumed = saved = total = -1
    try:
        with progress_bar("Sampling") as update, redirect_stdout(sys.stderr):  # A policy may print.

            def progress(done: int, rows: int) -> None:
                nonlocal resumed, saved, total
                if resumed < 0 and 0 < done < rows:
                    note(f"Resuming after {done:,} of {rows:,} rows.")
                resumed, saved, total = done if resumed < 0 else resumed, done, rows
                update(done - resumed, rows - resumed)

            result = pg.run_study(
                spec,
                out,
                scheduler=scheduler,
                workers=workers,
                progress=progress,
                allow_code=allow_code,
            )
    except KeyboardInterrupt:
        if saved >= 0:
            note(f"{saved:,} of {total:,} rows are saved. Run the same command to resume.")
        raise
    summary = result._summary()
    if as_json:
        counts = {"rows": total, "computed": total - resumed}
        print_json({"out": str(out), **counts, "summary": summary})
        return
    earlier = f", {resumed:,} of them from an earlier run" if resumed else ""
    say(f"{total:,} {'row' if total == 1 else 'rows'}{earlier}. Means, with 95% intervals:")
    _print_means(result._layout.spec, summary)
    say(f"In {out}: the rows in {PARTS}/, the means in {SUMMARY}, the plot in {PLOT}.")


def _print_means(spec: "Spec", summary: list[dict[str, Any]]) -> None:
    swept = [key for key, values in spec.axes().items() if len(values) > 1]
    keys = ["intruders" if key == "surplus" else key for key in swept]
    measures = ("lower", "upper", "score" if spec.plays else "q_mm")
    columns = [[row for row in summary if row["measure"] == name][:MAX_LINES] for name in measures]
    lines = [
        [*(rows[0][key] for key in keys), *map(_estimate, rows)]
        for rows in zip(*columns, strict=True)
    ]
    print_table([*keys, *measures], lines)
    if spec.size > MAX_LINES:
        say(f"  and {spec.size - MAX_LINES:,} more settings")


def _estimate(row: dict[str, Any]) -> str:
    spread = "" if row["ci_high"] is None else f" +- {row['ci_high'] - row['mean']:.2f}"
    return f"{row['mean']:.2f}{spread}"
