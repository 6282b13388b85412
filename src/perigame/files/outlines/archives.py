"""Zip archives (KMZ and zipped Shapefiles), unpacked in memory within a limit."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from perigame.errors import InputError
from perigame.files.outlines.gdal import SIDECARS
from perigame.files.text import MB

ZIP_MAGIC = b"PK\x03\x04"
MAX_UNPACKED_BYTES = 128 * MB
MAX_MEMBERS = 10_000
MAX_MAPS = 100

_MAPS = (".shp", ".gpkg", ".kml", ".gpx", ".geojson")
_TEXTS = (".json", ".plan", ".poly", ".wkt", ".csv")  # Beside a map, these are its notes.


def unpack(data: bytes) -> Iterator[tuple[str, bytes, dict[str, bytes]]]:
    """The name, contents and sidecars of each outline file in an archive."""
    if data.count(b"PK\x01\x02") > MAX_MEMBERS:  # Counted before the directory is built.
        raise InputError(f"holds more than the limit of {MAX_MEMBERS:,} files")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = {
            path: member
            for member in archive.infolist()
            if not (path := PurePosixPath(member.filename.lower())).name.startswith(".")
        }
        if sum(member.file_size for member in members.values()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // MB} MB")
        for path in _outline_files(list(members)):
            beside = map(path.with_suffix, SIDECARS if path.suffix == ".shp" else ())
            sidecars = {p.suffix: _read(archive, members[p]) for p in beside if p in members}
            yield members[path].filename, _read(archive, members[path]), sidecars
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise InputError(f"is a damaged zip archive: {error}") from None


def _outline_files(paths: list[PurePosixPath]) -> list[PurePosixPath]:
    if any(path.name in ("[content_types].xml", "mimetype") for path in paths):
        raise InputError("is a spreadsheet or another office document; save it as CSV")
    chosen = [path for path in paths if path.suffix in _MAPS]
    chosen = chosen or [path for path in paths if path.suffix in _TEXTS]
    if not 1 <= len(chosen) <= MAX_MAPS:
        kinds = ", ".join(_MAPS + _TEXTS)
        raise InputError(f"holds {len(chosen)} outline files ({kinds}); expected 1 to {MAX_MAPS}")
    return chosen


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise InputError("is locked with a password; unpack it first")
    # Python unpacks the other methods without regard to the stated size.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("uses a rare kind of compression; unpack it first")
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
