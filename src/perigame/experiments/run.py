"""Running every experiment, and writing its files and the report."""

import csv
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from perigame import __version__
from perigame._atomic import replacing
from perigame.experiments.appendix import scaling
from perigame.experiments.condition import open_questions
from perigame.experiments.delay import cost_of_delay
from perigame.experiments.distance import scores
from perigame.experiments.item import Finding, Item, Progress, Row
from perigame.experiments.regions import regions
from perigame.experiments.structures import example, structures
from perigame.viz.pages import save_figure

REPORT = "report.md"


class Experiment(NamedTuple):
    name: str  # Of its files.
    title: str
    run: Callable[[bool, Progress], Item]
    weight: int  # Roughly its seconds in a full run, for the progress bar.


EXPERIMENTS = (
    Experiment("1-regions", "Barriers and regions", regions, 2),
    Experiment("2-structures", "The implicit and the sequential structure", structures, 2),
    Experiment("3-six-against-five", "Six against five", example, 2),
    Experiment("4-distance", "Scores against distance", scores, 20),
    Experiment("5-scaling", "Bounds and run times against team size", scaling, 30),
    Experiment("6-condition", "The paper's condition, and real scores", open_questions, 150),
    Experiment("7-delay", "What delay costs", cost_of_delay, 90),
)
FILES = (*(f"{one.name}.{kind}" for one in EXPERIMENTS for kind in ("png", "pdf", "csv")), REPORT)


def reproduce(
    out: Path, quick: bool, progress: Callable[[float, float], None]
) -> dict[str, list[Finding]]:
    """Write `FILES` in `out`, each experiment's as it ends. Returns the findings by title."""
    weights = [1 if quick else experiment.weight for experiment in EXPERIMENTS]
    started, sections, findings = time.process_time(), [], {}
    for n, (name, title, run, _) in enumerate(EXPERIMENTS):

        def advance(share: float, n: int = n) -> None:
            progress(sum(weights[:n]) + share * weights[n], sum(weights))

        advance(0)
        item = run(quick, advance)
        # An earlier run's report must never stand beside this run's figures.
        (out / REPORT).unlink(missing_ok=True)
        save_figure(item.figure, out / f"{name}.png")
        item.figure.set_layout_engine("none")  # The PDF keeps the layout, which is slow to find.
        save_figure(item.figure, out / f"{name}.pdf")
        _write_table(item.rows, out / f"{name}.csv")
        findings[title] = item.findings
        sections.append(_section(f"{n + 1}. {title}", name, item))
        advance(1)
    with replacing(out / REPORT) as scratch:
        head = _head(quick, time.process_time() - started)
        scratch.write_text("\n\n".join([head, *sections]) + "\n", encoding="utf-8")
    return findings


def _write_table(rows: list[Row], path: Path) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        table = csv.DictWriter(stream, list({key: None for row in rows for key in row}))
        table.writeheader()
        table.writerows(rows)


def _head(quick: bool, seconds: float) -> str:
    warning = "**A quick run: its samples are too small to cite.** " if quick else ""
    return (
        "# The paper's results, reproduced\n\n"
        "The paper is Shishika, Paulos and Kumar, *Cooperative Team Strategies for Multi-player "
        "Perimeter-Defense Games*. `lower`, `upper` and `shield` are perigame's own.\n\n"
        f"{warning}Made by `perigame reproduce{' --quick' * quick}` in {seconds:.0f} CPU seconds, "
        f"with perigame {__version__} and NumPy {np.__version__}. Every sample is seeded."
    )


def _section(title: str, name: str, item: Item) -> str:
    table = [("", "The paper", "perigame"), ("---",) * 3, *item.findings]
    return "\n\n".join(
        [
            f"## {title}",
            f"![{title}]({name}.png)",
            f"{item.method} [PDF]({name}.pdf), [data]({name}.csv).",
            "\n".join(f"| {' | '.join(cells)} |" for cells in table),
        ]
    )
