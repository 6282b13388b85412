"""The one place that reads and decodes users' files."""

import codecs
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from perigame.errors import InputError

PathLike = str | os.PathLike[str]

MB = 1 << 20
MAX_TEXT_BYTES = 32 * MB

_MARKS = (  # UTF-32 first: its mark starts with that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLACES: ContextVar[tuple[str, ...]] = ContextVar("places", default=())
# Escaped bytes as Windows-1252, so that the rest of a file with one stray byte is still UTF-8.
_STRAYS = {0xDC00 + n: bytes([n]).decode("cp1252", errors="replace") for n in range(128, 256)}
# Controls, lone surrogates, and the marks that reorder text on a screen.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def as_path(path: PathLike) -> Path:
    """`path` as a `Path`, with ``~`` expanded."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path: expected a file's name, got {type(path).__name__}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's raises on an unknown user)


def beside(name: str, folder: Path | None) -> Path:
    """The file that a document names. It may not be a device or a pipe, which could hang us."""
    if folder is None:
        raise InputError("other files cannot be read from here; write the values in the scenario")
    if "://" in name or name.replace("\\", "/").startswith(("//", "/vsi")):
        raise InputError(f"{name}: only local files are read; download it first")
    path = folder / as_path(name.replace("\\", "/"))
    if not os.path.isfile(path):  # noqa: PTH113 (Path's raises on a name that is too long)
        raise InputError(f"{path}: no such file (paths count from the folder of the naming file)")
    return path


def read_bytes(path: PathLike, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The contents of a local file of at most `limit` bytes."""
    file = as_path(path)
    if re.match(r"\w\w+:/", str(file)):
        raise InputError(f"{os.fspath(path)}: only local files are read; download it first")
    try:
        with file.open("rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            data = b"" if size > limit else stream.read(limit + 1)  # A pipe reports no size.
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: cannot be read: {_cause(file, error)}") from error
    check_size(max(size, len(data)), limit, str(file))
    return data


def _cause(file: Path, error: Exception) -> str:
    if os.path.isdir(file):  # noqa: PTH112 (Path's raises on a name that is too long)
        return "it is a folder; give a file's name"
    cause = str(getattr(error, "strerror", None) or error)
    if isinstance(error, FileNotFoundError):
        with suppress(OSError):
            nearby = [other.name for other in islice(file.parent.iterdir(), 2000)]
            for name in get_close_matches(file.name, nearby, n=1, cutoff=0.7):
                if name != file.name:  # A broken link is listed, too.
                    return f"{cause}; did you mean {name!r}?"
    return cause


def check_size(size: int, limit: int, name: str) -> None:
    """Refuse more than `limit` bytes."""
    if size > limit:
        raise InputError(f"{name}: is larger than the limit of {limit / MB:g} MB")


def decode(data: bytes, name: str, declared: str | None = None) -> str:
    """`data` as text with ``\\n`` line ends. `declared` is the encoding that the file claims."""
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{name}: byte {error.start}: damaged {encoding.upper()}") from None
        text = _legacy(data, name, declared, error.start)
    if "\0" in text:
        raise InputError(f"{name}: is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: PathLike, limit: int = MAX_TEXT_BYTES) -> str:
    """The text of a local file, however it was saved."""
    return decode(read_bytes(path, limit), os.fspath(path))


def plain_spaces(text: str) -> str:
    """`text` without the no-break spaces that come with what is pasted from a web page."""
    return text.replace("\u00a0", " ").replace("\u202f", " ")


def printable(text: str) -> str:
    """`text` on one line, with nothing that a terminal obeys or that XML forbids."""
    return _UNPRINTABLE.sub(" ", text)


def inert(cell: str) -> str:
    """`cell` for a CSV file. A spreadsheet would run a name such as ``=1+1``."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place`, if there is one, before any `InputError` or `warn` from the block."""
    token = _PLACES.set((*_PLACES.get(), place))
    try:
        yield
    except InputError as error:
        if place:
            error.args = (f"{place}: {error}",)
        raise
    finally:
        _PLACES.reset(token)


def warn(message: str) -> None:
    """Tell the user of a choice that was made in reading their file."""
    warnings.warn(": ".join(filter(None, (*_PLACES.get(), message))), stacklevel=2)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, rest, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 4 > 4 * head[rest::2].count(0):
            return encoding
    return None


def _legacy(data: bytes, name: str, declared: str | None, offset: int) -> str:
    """Numbers and keys are ASCII in every code page, so a wrong guess can only garble names."""
    if declared and not declared.lower().startswith("utf"):
        try:
            return data.decode(declared)
        except (LookupError, ValueError):
            pass
    if b"\0" not in data:
        line = data.count(b"\n", 0, offset) + 1
        warn(
            f"{name}: line {line} is not UTF-8, so it was read as Windows-1252. "
            "If names look wrong, save it as UTF-8."
        )
    return data.decode(errors="surrogateescape").translate(_STRAYS)
