"""Hearing when Numba compiles."""

from collections.abc import Callable
from contextlib import suppress


def watch_compiler(started: Callable[[], object], ended: Callable[[], object]) -> None:
    """Call these round each compilation, or never if Numba no longer tells of them."""
    with suppress(Exception):
        from numba.core import event

        class Listener(event.Listener):  # type: ignore[misc]
            def on_start(self, *_: object, **__: object) -> None:
                started()

            def on_end(self, *_: object, **__: object) -> None:
                ended()

        event.register("numba:compile", Listener())


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call `callback` once, if a kernel is not in the cache and has to be compiled."""
    pending = [callback]

    def started() -> None:
        if pending:
            pending.pop()()

    watch_compiler(started, lambda: None)
