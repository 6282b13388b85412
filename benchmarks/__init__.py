"""Benchmarks. Each module has `measure`, and runs alone as ``python -m benchmarks.NAME``."""

import os

# One run must be enough to warm a kernel, here and in each process that a benchmark starts.
os.environ["PERIGAME_COMPILE"] = "always"
