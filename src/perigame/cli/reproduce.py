"""``perigame reproduce``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from perigame.cli.output import JsonFlag, print_json, say
from perigame.cli.progress import progress_bar
from perigame.cli.targets import ForceFlag, check_output


def reproduce(
    *,
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the figures and the report.")],
    quick: Annotated[bool, Option("--quick", help="Use small samples, not fit to cite.")] = False,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Run the paper's experiments, and compare the results."""
    from perigame.experiments import run

    for name in run.FILES:
        check_output(out / name, force)
    with progress_bar("Reproducing") as update:
        findings = run.reproduce(out, quick, update)
    if as_json:
        lines = [
            {"item": n} | finding._asdict()
            for n, found in enumerate(findings.values(), 1)
            for finding in found
        ]
        print_json({"out": str(out), "quick": quick, "files": run.FILES, "findings": lines})
        return
    for n, (title, found) in enumerate(findings.items(), 1):
        say(f"{n}. {title}")
        for subject, theirs, ours in found:
            say(f"  - {subject}: {ours}. The paper: {theirs}.".replace("`", ""))
    say()
    if quick:
        say("This was a quick run: its samples are too small to cite.")
    say(f"Wrote {out / run.REPORT}, and beside it each figure as PNG and PDF, with its CSV.")
