"""Answering a call for which no compiled code is in memory. Other calls never come here."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba

from perigame._jit import uncompiled
from perigame._jit.budget import BUDGET

MAX_UNCOMPILED_BYTES = 4_000_000  # Of arguments. More is a large job, and slow to save for undoing.


class FirstCall:
    """Stands in for the method by which Numba compiles a kernel for the arguments of a call.

    Numba calls whatever that method returns, with the same arguments, and asks again next time
    unless compiled code has appeared.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._compile_for = dispatcher._compile_for_args
        # Numba is slow to name the types of arguments, so a miss is remembered by their classes.
        self._not_on_disk: set[tuple[type, ...]] = set()

    def __call__(self, *arguments: Any, **keywords: Any) -> Callable[..., Any]:
        if uncompiled.under_way():  # Called through a table or a method, which no copy replaces.
            return uncompiled.plain_copy(self._dispatcher.py_func)
        if keywords or self._on_disk(arguments):
            return self._compile_for(*arguments, **keywords)  # type: ignore[no-any-return]
        return self._run

    def _run(self, *arguments: Any) -> Any:
        seconds = BUDGET.seconds_left()
        size = sum(array.nbytes for array in uncompiled.arrays_in(arguments))
        if seconds > 0 and size <= MAX_UNCOMPILED_BYTES:
            began = time.thread_time()
            try:
                return uncompiled.attempt(self._dispatcher.py_func, arguments, seconds)
            except uncompiled.Unfinished:
                pass
            finally:
                BUDGET.spend(time.thread_time() - began)
        try:
            return self._compile_for(*arguments)(*arguments)
        finally:
            BUDGET.prolong_job()

    def _on_disk(self, arguments: tuple[Any, ...]) -> bool:
        classes = tuple(map(type, arguments))
        if classes in self._not_on_disk:
            return False
        with suppress(Exception):
            signature = tuple(map(numba.typeof, arguments))
            if self._dispatcher._cache.holds(signature, self._dispatcher.targetctx):
                return True
        self._not_on_disk.add(classes)
        return False
