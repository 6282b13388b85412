import re
import subprocess
import sys
from pathlib import Path

import perigame as pg
from tests.surface import surface

ROOT = Path(__file__).resolve().parents[1]
PROMISED = set((ROOT / "tests" / "data" / "surface.txt").read_text().splitlines())


def test_nothing_public_has_disappeared():
    assert sorted(PROMISED - set(surface())) == []


def test_nothing_became_public_by_accident():
    assert sorted(set(surface()) - PROMISED) == []


def test_every_public_name_and_flag_is_in_the_manual():
    manual = "".join(page.read_text() for page in (ROOT / "docs").rglob("*.md"))
    names = {match[1] for line in PROMISED if (match := re.fullmatch(r"perigame.*\.(\w+)", line))}
    flags = {line.split()[-1] for line in PROMISED if line.startswith("$")}
    assert sorted(word for word in names | flags if word not in manual) == []


def test_importing_the_package_loads_nothing_heavy():
    program = "import sys, perigame; print({'numpy', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


def test_the_citation_names_this_version():
    assert f"\nversion: {pg.__version__}\n" in (ROOT / "CITATION.cff").read_text()
