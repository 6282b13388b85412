"""Zip archives (KMZ, zipped Shapefiles, workbooks), unpacked in memory within a limit."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from perigame.errors import InputError
from perigame.files.text import MB

ZIP_MAGIC = b"PK\x03\x04"
MAX_UNPACKED_BYTES = 128 * MB
MAX_MEMBERS = 10_000


class Archive:
    """The files of an archive. `names` maps their paths in lower case to their own spelling."""

    def __init__(self, data: bytes) -> None:
        if data.count(b"PK\x01\x02") > MAX_MEMBERS:  # Counted before the directory is built.
            raise InputError(f"holds more than the limit of {MAX_MEMBERS:,} files")
        with _damage():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {member.filename.lower(): member for member in self._zip.infolist()}
        if sum(member.file_size for member in self._members.values()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // MB} MB")
        self.names = {path: member.filename for path, member in self._members.items()}

    def read(self, path: str) -> bytes:
        """The contents of the file at `path`, in lower case."""
        member = self._members[path]
        if member.flag_bits & 1:
            raise InputError("is locked with a password; unpack it first")
        # Python unpacks the other methods without regard to the stated size.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("uses a rare kind of compression; unpack it first")
        with _damage(), self._zip.open(member) as stream:
            return stream.read(member.file_size + 1)


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise InputError(f"is a damaged zip archive: {error}") from None
