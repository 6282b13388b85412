"""A program that lists the calls of kernels that seeded jobs make and `perigame compile` does not.

It needs an empty cache, and compiles nothing.
"""

import json
import math

import numba

from perigame._jit import budget, uncompiled
from perigame.cli.rehearsals import PARTS, PERIMETERS
from tests.jit.seeded_work import result

TASKS = [
    *(f"convex:{seed}" for seed in range(12)),
    *(f"fence:{seed}" for seed in range(5)),
    "sectors:0",
    "learning:0",
]


def outline(value):
    """What decides the type that Numba gives `value`, which is slow to ask for at every call."""
    if isinstance(value, tuple):
        return type(value), *map(outline, value)
    if flags := getattr(value, "flags", None):
        return type(value), value.dtype, value.ndim, flags.c_contiguous, flags.writeable
    return type(value)


def main():
    calls, attempt = {}, uncompiled.attempt

    def note(function, arguments, seconds):
        if (key := (function, outline(arguments))) not in calls:
            calls[key] = f"{function.__module__}.{function.__name__}{numba.typeof(arguments)}"
        return attempt(function, arguments, seconds)

    uncompiled.attempt = note
    budget.Budget.seconds_left = lambda _: math.inf
    for part in PARTS.values():
        for perimeter in PERIMETERS.values():
            part(perimeter())
    rehearsed = set(calls.values())
    for task in TASKS:
        result(task)
    print(json.dumps(sorted(set(calls.values()) - rehearsed)))


if __name__ == "__main__":
    main()
