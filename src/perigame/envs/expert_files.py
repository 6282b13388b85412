"""The expert-data file: a NumPy ``.npz`` of plain arrays, with its version and its options."""

import io
import json
import zlib
from tokenize import TokenError
from typing import Any
from zipfile import BadZipFile, ZipFile

import numpy as np

from perigame._atomic import replacing
from perigame.envs.expert import MAX_BYTES, Arrays
from perigame.errors import InputError
from perigame.files.documents import check_version
from perigame.files.text import PathLike, as_path, check_size, located, read_bytes

FORMAT, VERSION = "perigame-expert-data", 1
ARRAYS = (
    *("game", "time", "defenders", "intruders", "states", "observations"),
    *("present", "actions", "score", "lower", "upper"),
)
MAX_FILE_BYTES = MAX_BYTES + 100_000_000
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, MemoryError, OverflowError)
_NOT_NUMPY = (ValueError, TypeError, KeyError, SyntaxError, TokenError)


def save_expert_data(arrays: Arrays, options: dict[str, Any], path: PathLike) -> None:
    """Write `arrays`, and the `options` of the environment that they belong to."""
    header = json.dumps({"format": FORMAT, "version": VERSION, "options": options})
    with replacing(as_path(path)) as scratch, scratch.open("wb") as stream:
        np.savez_compressed(stream, header=np.array(header), **arrays)  # type: ignore[arg-type]


def load_expert_data(path: PathLike) -> dict[str, Any]:
    """Read the optimal play that ``perigame expert-data`` recorded.

    Args:
        path: Its ``.npz`` file.

    Returns:
        Its arrays by name, each with a row for every step; and under ``"options"``, those of the
        environment in which they were recorded.

    Examples:
        >>> import subprocess, sys
        >>> import perigame as pg
        >>> command = [sys.executable, "-m", "perigame", "expert-data", "expert.npz", "--games=1"]
        >>> _ = subprocess.run(command, check=True, capture_output=True)
        >>> data = pg.envs.load_expert_data("expert.npz")
        >>> data["observations"].shape[1:], data["actions"].shape[1:]
        ((6, 72), (6, 1))
    """
    stream = io.BytesIO(read_bytes(path, MAX_FILE_BYTES))
    with located(str(path)):
        try:
            return _read(stream)
        except InputError:
            raise
        except _DAMAGE + _NOT_NUMPY:
            raise InputError("is damaged, or was not written by perigame expert-data") from None


def _read(stream: io.BytesIO) -> dict[str, Any]:
    with ZipFile(stream) as archive:
        check_size(sum(entry.file_size for entry in archive.infolist()), MAX_FILE_BYTES, "unpacked")
    stream.seek(0)
    with np.load(stream, allow_pickle=False) as stored:
        header = json.loads(str(stored["header"]))
        if header["format"] != FORMAT:
            raise ValueError
        check_version(header, VERSION, "expert data")
        arrays = {name: stored[name] for name in ARRAYS}
    if len({len(array) for array in arrays.values()}) > 1:
        raise ValueError
    return arrays | {"options": header["options"]}
