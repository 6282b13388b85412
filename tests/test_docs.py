"""Runs the snippets of the README and the manual, a page at a time, as a reader would."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"(<!-- not run: .+? -->\s*)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FIRST_PAGES = sorted((ROOT / "docs").glob("tutorial*.md"))  # Each is followed in an empty folder.
SHOW_OUTPUT = [
    *FIRST_PAGES,
    ROOT / "docs" / "how-to" / "own-policy.md",
    *(ROOT / "docs" / "theory" / name for name in ("index.md", "fences.md", "sectors.md")),
]


def runnable(page):
    blocks = BLOCK.findall(page.read_text("utf-8"))
    assert {language for _, language, _ in blocks} <= {"python", "bash", "text", "json", "yaml"}
    return [(kind, code) for skip, kind, code in blocks if not skip and kind in ("python", "bash")]


def shows(shown, printed):
    """Whether `printed` is what a page shows. A line of three dots stands for any lines."""
    lines = [
        "(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines()
    ]
    return re.fullmatch("".join(lines), printed) is not None


def test_three_dots_stand_for_whole_lines_only():
    assert shows("...\nb\n...\n", "a\nb\n")
    assert not shows("...\nb\n", "ab\n")
    assert not shows("a\n", "a\nb\n")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if runnable(page)], ids=lambda page: str(page.relative_to(ROOT))
)
def test_the_snippets_of_a_page_run(page, tmp_path, monkeypatch, capsys):
    if page not in FIRST_PAGES:
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    matplotlib.use("agg")
    namespace, printed, compared = {"__name__": "__main__"}, "", 0
    for skip, language, code in BLOCK.findall(page.read_text("utf-8")):
        if skip:
            continue
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
            printed = capsys.readouterr().out
        elif language == "bash":
            done = subprocess.run(["bash", "-euo", "pipefail", "-c", code], capture_output=True)
            assert done.returncode == 0, f"{code}\n{done.stderr.decode()}"
            printed = done.stdout.decode()
        elif language == "text" and page in SHOW_OUTPUT and (page in FIRST_PAGES or printed):
            assert shows(code, printed), f"The page shows:\n{code}\nIt printed:\n{printed}"
            compared += 1
            if page not in FIRST_PAGES:  # The theory's further text blocks are formulas.
                printed = ""
    assert compared or page not in SHOW_OUTPUT
