"""The reproduction's report, in Markdown."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from perigame import __version__
from perigame.experiments.findings import (
    ABOUT,
    DIFFERS,
    MATCHES,
    NOT_COMPARED,
    NOT_IN_THE_PAPER,
    Finding,
    summary,
    verdict,
    with_verdict,
)

HOW_TO_READ = (
    "Each verdict is computed from this run, by the check beside it. Where the paper gives a "
    f"number as approximate, we take that to mean within {ABOUT:.0%}. It gives no coordinates and "
    "no tables, so the checks are of what its text states, and not of its plotted curves. "
    "`lower`, `upper` and `shield` are perigame's own, as is every table headed so."
)


class Section(NamedTuple):
    """What the report says of one experiment."""

    name: str  # Of its files.
    title: str
    method: str
    findings: list[Finding]


def report(sections: Sequence[Section], quick: bool, seconds: float) -> str:
    """The verdicts at a glance, and then each experiment in full."""
    warning = "**A quick run: its samples are too small to cite.** " if quick else ""
    verdicts = [
        (f"{n}. {section.title}", f"**{verdict(section.findings)}**", summary(section.findings))
        for n, section in enumerate(sections, 1)
    ]
    paragraphs = [
        "# The paper's results, reproduced",
        "The paper is Shishika, Paulos and Kumar, *Cooperative Team Strategies for Multi-player "
        "Perimeter-Defense Games*.",
        f"{warning}Made by `perigame reproduce{' --quick' * quick}` in {seconds:.0f} CPU seconds, "
        f"with perigame {__version__} and NumPy {np.__version__}. Every sample is seeded.",
        _table(("Experiment", "Against the paper", "Why"), verdicts),
        HOW_TO_READ,
    ]
    for n, section in enumerate(sections, 1):
        paragraphs += _in_full(n, section)
    return "\n\n".join(paragraphs) + "\n"


def _in_full(number: int, section: Section) -> list[str]:
    name, title, method, findings = section
    paragraphs = [
        f"## {number}. {title}",
        f"**{verdict(findings).capitalize()}.** {summary(findings)}",
        f"![{title}]({name}.png)",
        f"{method} [PDF]({name}.pdf), [data]({name}.csv).",
    ]
    if theirs := with_verdict(findings, MATCHES, DIFFERS, NOT_COMPARED):
        rows = [(f.subject, f.paper, f.ours, f"**{f.verdict}**", f.check) for f in theirs]
        headings = ("The paper's result", "It states", "This run", "Verdict", "Check")
        paragraphs.append(_table(headings, rows))
    if ours := with_verdict(findings, NOT_IN_THE_PAPER):
        rows_of_ours = [(finding.subject, finding.ours) for finding in ours]
        paragraphs.append(_table(("perigame's own result", "This run"), rows_of_ours))
    return paragraphs


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (headings, ["---"] * len(headings), *rows)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
