"""Each public name says what it takes and gives, has an example that runs, and is in the manual."""

import doctest
import inspect
import pkgutil
import re
import subprocess
import sys
from functools import cached_property
from importlib import import_module
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

import perigame as pg
from tests.surface import MODULES, NOT_BUILT_BY_USERS, RESULTS

ROOT = Path(__file__).resolve().parents[1]
PROMISED = (ROOT / "tests" / "data" / "surface.txt").read_text().splitlines()

IMPORTED = [f"{module}.{name}" for module in MODULES for name in import_module(module).__all__]
RECEIVED = [f"perigame.{path}" for path in RESULTS]
ENTRIES = {path: pkgutil.resolve_name(path) for path in IMPORTED + RECEIVED}
CLASSES = {thing.__name__: thing for thing in ENTRIES.values() if inspect.isclass(thing)}


def promised_members(kind):
    pattern = re.compile(rf"{kind.__name__}\.(\w+)")
    return [match[1] for line in PROMISED if (match := pattern.fullmatch(line))]


METHODS = {
    method.__qualname__: method
    for kind in CLASSES.values()
    for name in promised_members(kind)
    if inspect.isfunction(method := getattr(kind, name, None))
}
DOCUMENTED = {path.removeprefix("perigame."): thing for path, thing in ENTRIES.items()} | METHODS
CALLED = {
    name: thing
    for name, thing in DOCUMENTED.items()
    if name not in RESULTS and name not in NOT_BUILT_BY_USERS
}


def section(thing, title):
    """The indented text under a heading of a Google-style docstring, or "" if there is none."""
    found = re.search(rf"^{title}:\n((?: {{4}}.*\n?|\n)+)", inspect.getdoc(thing) or "", re.M)
    return found[1] if found else ""


def listed(thing, title):
    """The names that a section describes, in its order."""
    return re.findall(r"^ {4}\**(\w+): \S", section(thing, title), re.M)


@pytest.mark.parametrize("name", CALLED)
def test_the_arguments_described_are_those_taken(name):
    taken = set(inspect.signature(CALLED[name]).parameters) - {"self"}
    assert sorted(listed(CALLED[name], "Args")) == sorted(taken)


@pytest.mark.parametrize("name", [name for name in CALLED if inspect.isfunction(CALLED[name])])
def test_a_result_is_described_if_there_is_one(name):
    returns_something = inspect.signature(CALLED[name]).return_annotation not in (None, "None")
    assert bool(section(CALLED[name], "Returns")) == returns_something


@pytest.mark.parametrize("name", CLASSES)
def test_every_attribute_is_described(name):
    kind = CLASSES[name]
    members = promised_members(kind)
    described = set(listed(kind, "Attributes") + listed(kind, "Args"))
    for member in members:
        found = getattr(kind, member, None)
        has_own_text = isinstance(found, property | cached_property) or inspect.isfunction(found)
        if has_own_text and inspect.getdoc(found):
            described.add(member)
    assert sorted(set(members) - described) == []
    assigned = re.findall(r"self\.(\w+) = ", inspect.getsource(kind))
    assert sorted(set(listed(kind, "Attributes")) - {*members, *assigned}) == []


def test_every_option_of_the_environments_is_described():
    options = {line.split()[-1] for line in PROMISED if line.startswith("environment option ")}
    assert sorted(listed(pg.envs.parallel_env, "Keyword Args")) == sorted(options - {"scenario"})


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_example_runs_and_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    text = inspect.getdoc(DOCUMENTED[name])
    assert ">>> " in section(DOCUMENTED[name], "Examples"), "it has no example"
    # No names are given to it, so it runs as it would if a reader pasted it.
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    report = []
    try:
        result = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    finally:
        plt.close("all")
    assert not result.failed, "".join(report)
    assert result.attempted == len(example.examples), "a line of it is skipped"


def test_help_describes_the_package_without_the_extra_for_learning():
    program = "import sys; sys.modules['pettingzoo'] = None; import perigame; help(perigame)"
    shown = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert inspect.getdoc(pg.solve).splitlines()[0] in shown
    assert "envs" in dir(pg)  # Here the extra is installed.


def test_the_reference_has_one_entry_for_each_public_name_and_no_other():
    pages = (ROOT / "docs" / "reference").glob("*.md")
    text = "\n".join(page.read_text("utf-8") for page in pages)
    shared_by_all_perimeters = "perigame.geometry.perimeter.Perimeter"
    entries = re.findall(r"^::: (\S+)$", text, re.M)
    assert sorted(entries) == sorted([*ENTRIES, shared_by_all_perimeters])
