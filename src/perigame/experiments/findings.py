"""What a run found, and whether that matches the paper."""

from collections.abc import Sequence
from typing import NamedTuple

MATCHES = "matches"
DIFFERS = "differs"
PARTLY_MATCHES = "partly matches"  # Of a whole experiment, some of whose findings differ.
MATCHES_SO_FAR = "matches so far"  # Of one with checks that only a full run can make.
NOT_COMPARED = "not compared"  # The paper has a result, but this run has none to set against it.
NOT_IN_THE_PAPER = "not in the paper"

ABOUT = 0.2  # How far off, as a share, a number may be that the paper gives as approximate.
TOO_FEW = "A quick run is too small to tell."


class Finding(NamedTuple):
    """One line of the report's tables."""

    subject: str
    paper: str
    ours: str
    verdict: str
    check: str  # The test behind the verdict, or the reason why there is none.


def checked(subject: str, *, paper: str, ours: str, check: str, holds: object) -> Finding:
    """A statement of the paper's. `holds` is the outcome of the test that `check` describes."""
    return Finding(subject, paper, ours, MATCHES if holds else DIFFERS, check)


def not_compared(subject: str, *, paper: str, ours: str, reason: str) -> Finding:
    """A result of the paper's that this run cannot test."""
    return Finding(subject, paper, ours, NOT_COMPARED, reason)


def unless_quick(quick: bool, finding: Finding) -> Finding:
    """Withhold a verdict that depends on the size of the run, as one on a maximum does."""
    return finding._replace(verdict=NOT_COMPARED, check=TOO_FEW) if quick else finding


def own(subject: str, ours: str) -> Finding:
    """A result of perigame's own."""
    return Finding(subject, "not reported", ours, NOT_IN_THE_PAPER, "")


def about(value: float, stated: float) -> bool:
    """Whether `value` is what the paper means by "about `stated`", as we read it."""
    return bool(abs(value - stated) <= ABOUT * stated)


def with_verdict(findings: Sequence[Finding], *verdicts: str) -> list[Finding]:
    """The findings that have one of `verdicts`."""
    return [finding for finding in findings if finding.verdict in verdicts]


def verdict(findings: Sequence[Finding]) -> str:
    """The verdict on a whole experiment."""
    if with_verdict(findings, DIFFERS):
        return PARTLY_MATCHES if with_verdict(findings, MATCHES) else DIFFERS
    if with_verdict(findings, MATCHES):
        withheld = any(finding.check == TOO_FEW for finding in findings)
        return MATCHES_SO_FAR if withheld else MATCHES
    return NOT_COMPARED if with_verdict(findings, NOT_COMPARED) else NOT_IN_THE_PAPER


def summary(findings: Sequence[Finding]) -> str:
    """What the verdict on a whole experiment rests on, and what it leaves out."""
    if verdict(findings) == NOT_IN_THE_PAPER:
        return "The paper has nothing to compare this with."
    passed, made = with_verdict(findings, MATCHES), with_verdict(findings, MATCHES, DIFFERS)
    sentences = [f"Checks passed: {len(passed)} of {len(made)}."]
    for kind in (DIFFERS, NOT_COMPARED):
        if subjects := [finding.subject for finding in with_verdict(findings, kind)]:
            sentences.append(f"{kind.capitalize()}: {'; '.join(subjects)}.")
    return " ".join(sentences)
