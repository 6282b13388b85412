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


def runnable(page):
    blocks = BLOCK.findall(page.read_text("utf-8"))
    assert {language for _, language, _ in blocks} <= {"python", "bash", "text", "json", "yaml"}
    return [(kind, code) for skip, kind, code in blocks if not skip and kind in ("python", "bash")]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if runnable(page)], ids=lambda page: str(page.relative_to(ROOT))
)
def test_the_snippets_of_a_page_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    matplotlib.use("agg")
    namespace = {"__name__": "__main__"}
    for language, code in runnable(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        else:
            done = subprocess.run(["bash", "-euo", "pipefail", "-c", code], capture_output=True)
            assert done.returncode == 0, f"{code}\n{done.stderr.decode()}"


@pytest.mark.parametrize(
    "name", ["tutorial.md", "theory/index.md", "theory/fences.md", "theory/sectors.md"]
)
def test_the_output_shown_is_what_the_snippets_print(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace, printed, compared = {}, "", 0
    for _, language, code in BLOCK.findall((ROOT / "docs" / name).read_text("utf-8")):
        if language == "python":
            exec(code, namespace)
        elif language == "text" and printed:
            assert code == printed
            compared += 1
        printed = capsys.readouterr().out
    assert compared
