"""``perigame compile``."""

import tempfile
import time
import warnings
from collections.abc import Collection
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Option

from perigame.cli.output import JsonFlag, note, print_json, say
from perigame.cli.progress import clock
from perigame.errors import InputError, one_of, require


def compile(
    only: Annotated[
        list[str] | None,
        Option(
            metavar="PART",
            help="solve, play, paper, plan, control or envs. May be repeated.  [default: all]",
        ),
    ] = None,
    perimeter: Annotated[
        list[str] | None,
        Option(metavar="KIND", help="circle, polygon or fence. May be repeated.  [default: all]"),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Compile every kernel now, for an image or a cluster.

    Nothing needs this: a small job runs uncompiled, and a large one compiles what it uses.
    """
    from perigame._jit.budget import BUDGET
    from perigame._jit.disk import cache_folder, kept_files
    from perigame.cli.rehearsals import PARTS, PERIMETERS

    parts, kinds = _chosen(only, "only", PARTS), _chosen(perimeter, "perimeter", PERIMETERS)
    if "envs" in parts and only:
        require("pettingzoo", "rl", "--only envs")
    elif "envs" in parts and not find_spec("pettingzoo"):
        parts.remove("envs")
        note("note: the environments are left out, because the 'rl' extra is not installed")
    folder, began = cache_folder(), time.monotonic()
    _check_can_keep(folder)
    with BUDGET.compiling(), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # They are about our games, not the user's.
        for part in parts:
            for kind in kinds:
                with clock(f"{part} on a {kind}"):
                    PARTS[part](PERIMETERS[kind]())
                note(f"{part} on a {kind}: ready")
    seconds, sizes = time.monotonic() - began, [size for _, size in kept_files(folder)]
    if not sizes:
        raise InputError(f"no kernel could be kept in {folder}; is its disk full?")
    if as_json:
        kept = {"folder": str(folder), "files": len(sizes), "bytes": sum(sizes)}
        print_json({"parts": parts, "perimeters": kinds, "seconds": seconds} | kept)
        return
    megabytes = sum(sizes) / 1e6
    say(f"Ready in {seconds:.0f} s. {folder} holds {len(sizes):,} kernels, {megabytes:.0f} MB.")


def _chosen(names: list[str] | None, option: str, choices: Collection[str]) -> list[str]:
    """Those of `choices` that are named, or all of them if none is."""
    wanted = [one_of(name.lower(), option, choices) for name in names or choices]
    return [name for name in choices if name in wanted]


def _check_can_keep(folder: Path) -> None:
    """Elsewhere the cache fails in silence. Here that would waste minutes and leave nothing."""
    import numba

    if numba.config.DISABLE_JIT:
        raise InputError("NUMBA_DISABLE_JIT is set, so nothing can be compiled")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"kernels cannot be kept in {folder} ({error.strerror}); "
            "name another folder in PERIGAME_CACHE_DIR"
        ) from None
