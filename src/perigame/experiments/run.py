"""Running every experiment, and writing its files and the report."""

import csv
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from perigame._atomic import replacing
from perigame.experiments.appendix import scaling
from perigame.experiments.condition import open_questions
from perigame.experiments.delay import cost_of_delay
from perigame.experiments.distance import scores
from perigame.experiments.item import Item, Progress, Row
from perigame.experiments.regions import regions
from perigame.experiments.report import Section, report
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


def reproduce(out: Path, quick: bool, progress: Callable[[float, float], None]) -> list[Section]:
    """Write `FILES` in `out`, each experiment's as it ends. Returns what the report says."""
    weights = [1 if quick else experiment.weight for experiment in EXPERIMENTS]
    started, sections = time.process_time(), []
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
        sections.append(Section(name, title, item.method, item.findings))
        advance(1)
    with replacing(out / REPORT) as scratch:
        scratch.write_text(report(sections, quick, time.process_time() - started), encoding="utf-8")
    return sections


def _write_table(rows: list[Row], path: Path) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        table = csv.DictWriter(stream, list({key: None for row in rows for key in row}))
        table.writeheader()
        table.writerows(rows)
