"""A study's folder. One process at a time writes to it, and never over a result."""

import errno
import json
import os
import re
import secrets
import shutil
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from perigame._atomic import replacing
from perigame.errors import InputError
from perigame.files.documents import parse_json
from perigame.files.text import located, read_text
from perigame.studies.montecarlo import parquet
from perigame.studies.montecarlo.layout import Layout, Part

MANIFEST, PARTS, DAMAGED = "manifest.json", "parts", "damaged"
SUMMARY, PLOT = "summary.csv", "summary.png"

_SCRATCH = re.compile(r"\.[0-9a-f]{12}\.part\.(parquet|json|csv|png)")  # See `replacing`.


def read_layout(folder: Path) -> Layout:
    """The study that `folder` holds."""
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder}: holds no study: there is no {MANIFEST}")
    text = read_text(folder / MANIFEST)
    with located(str(folder / MANIFEST)):
        return Layout(parse_json(text))


def part_path(folder: Path, part: Part) -> Path:
    return folder / PARTS / part.file_name


def read_part(folder: Path, layout: Layout, part: Part) -> bytes:
    """The bytes of a part that is intact."""
    data = part_path(folder, part).read_bytes()
    with located(str(part_path(folder, part))):
        parquet.check(data, layout, part)
    return data


def write(path: Path, data: bytes) -> None:
    """Write a file that appears whole or not at all, even if the power fails."""
    with replacing(path) as scratch, scratch.open("wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())


@contextmanager
def claimed(folder: Path, wanted: Layout) -> Iterator[Layout]:
    """Lock `folder`, start the study there or find it started, and yield its stored layout."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; a study needs a folder")
    _existing(folder, wanted)  # A refused folder does not even gain a lock file.
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / ".lock").open("ab") as handle:
        _lock(handle.fileno(), folder)
        layout = _existing(folder, wanted)
        if layout is None:
            layout = wanted
            write(folder / MANIFEST, _readable(layout.text).encode())
        (folder / PARTS).mkdir(exist_ok=True)
        for place in (folder, folder / PARTS):
            with os.scandir(place) as entries:
                for entry in entries:
                    if _SCRATCH.fullmatch(entry.name):
                        Path(entry).unlink()
        yield layout


def survey(folder: Path, layout: Layout) -> tuple[int, int]:
    """How many rows are done, and how many parts are not. Damaged parts are moved aside."""
    done = missing = 0
    for part in layout.parts():
        try:
            read_part(folder, layout, part)
            done += part.rows
            continue
        except FileNotFoundError:
            pass
        except InputError as error:
            (folder / DAMAGED).mkdir(exist_ok=True)
            aside = folder / DAMAGED / f"{part.file_name}.{secrets.token_hex(4)}"
            part_path(folder, part).rename(aside)
            warnings.warn(f"{error}; moved to {aside.parent}, to be computed again.", stacklevel=1)
        missing += 1
    return done, missing


def _existing(folder: Path, wanted: Layout) -> Layout | None:
    """The same study, if `folder` has begun it; None if there is room to begin."""
    taken = [name for name in (PARTS, DAMAGED, SUMMARY, PLOT) if os.path.lexists(folder / name)]
    if not os.path.lexists(folder / MANIFEST):
        if taken:
            raise InputError(f"{folder}: holds {taken[0]} but no {MANIFEST}; choose another folder")
        _check_room(folder, wanted)
        return None
    layout = read_layout(folder)
    # The version follows from the other keys.
    if keys := _differences(layout.spec.plain(), wanted.spec.plain() | {"version": layout.version}):
        raise InputError(
            f"{folder}: holds a different study, which differs in {', '.join(keys)}. Choose "
            f"another folder, or give {folder / MANIFEST} as the spec to resume that one"
        )
    if changed := _differences(layout.code, wanted.code):
        if not any((folder / PARTS).glob("[0-9]*")) and SUMMARY not in taken:
            return None  # The policy failed at once, say, and has been mended.
        raise InputError(
            f"{folder}: the code of {', '.join(changed)} has changed since this study began, or a "
            "value or file that it uses has. Put it back to resume, or choose another folder"
        )
    return layout


def _differences(stored: Mapping[str, object], asked: Mapping[str, object]) -> list[str]:
    return [key for key in {**stored, **asked} if stored.get(key) != asked.get(key)]


def _check_room(folder: Path, layout: Layout) -> None:
    """Refuse a study whose random numbers alone, which do not compress, cannot fit."""
    numbers = sum(
        (one.defender_placement != "even") * one.defenders
        + (one.intruder_placement != "even") * 2 * one.intruders
        for one in layout.settings
    )
    needed = (8 * numbers + 8 * len(layout.settings)) * layout.spec.samples
    nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if needed > (free := shutil.disk_usage(nearest).free):
        raise InputError(
            f"{folder}: the study needs about {needed / 1e9:,.1f} GB, and {free / 1e9:,.1f} GB "
            "is free; take fewer samples, or another disk"
        )


def _lock(descriptor: int, folder: Path) -> None:
    """The system holds the lock, and frees it however the process ends: it cannot go stale."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise InputError(f"{folder}: another run is writing here; let it finish") from None
        warnings.warn(f"{folder} cannot be locked; aim only one run at it.", stacklevel=1)


def _readable(manifest: str) -> str:
    """The manifest with one key of the spec to a line."""
    data = json.loads(manifest)
    spec = (f'    "{key}": {json.dumps(value)}' for key, value in data.pop("spec").items())
    head = json.dumps(data, indent=2).removesuffix("\n}")
    return f'{head},\n  "spec": {{\n' + ",\n".join(spec) + "\n  }\n}\n"
