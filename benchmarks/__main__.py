"""Run every benchmark, or those named, and print each target beside its measurement."""

import sys
from importlib import import_module

from benchmarks.measuring import show

NAMES = [
    "solver",
    "play",
    "fences",
    "plans",
    "control",
    "assignments",
    "startup",
    "explorer",
    "envs",
    "grid",
]

chosen = sys.argv[1:] or NAMES
if unknown := set(chosen) - set(NAMES):
    sys.exit(f"unknown benchmark {unknown.pop()!r}; choose from {', '.join(NAMES)}")
show(row for name in chosen for row in import_module(f"benchmarks.{name}").measure())
