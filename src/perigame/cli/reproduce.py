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
    """Run the paper's experiments, and say which ones match it."""
    from perigame.experiments import run
    from perigame.experiments.findings import NOT_IN_THE_PAPER, summary, verdict

    for name in run.FILES:
        check_output(out / name, force)
    with progress_bar("Reproducing") as update:
        sections = run.reproduce(out, quick, update)
    if as_json:
        items, lines = [], []
        for n, (_, title, _, found) in enumerate(sections, 1):
            items.append(
                {"item": n, "title": title, "verdict": verdict(found), "summary": summary(found)}
            )
            lines += [{"item": n} | finding._asdict() for finding in found]
        written = {"out": str(out), "quick": quick, "files": run.FILES}
        print_json(written | {"items": items, "findings": lines})
        return
    for n, (_, title, _, found) in enumerate(sections, 1):
        say(f"{n}. {title}: {verdict(found).upper()}")
        for finding in found:
            line = f"  - [{finding.verdict}] {finding.subject}: {finding.ours}."
            if finding.verdict != NOT_IN_THE_PAPER:
                line += f" The paper: {finding.paper}."
            say(line.replace("`", ""))
    say()
    if quick:
        say("This was a quick run: its samples are too small to cite.")
    say(f"Wrote {out / run.REPORT}, which gives the check behind each verdict.")
    say("Beside it is each figure as PNG and PDF, with its CSV.")
