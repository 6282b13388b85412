"""A GeoPackage's plain tables, copied into a new database for GDAL to read.

Views, triggers and virtual tables are programs: they can open files, or never end. They cannot be
cut out of the schema in place, because Apple's SQLite forbids editing it.
"""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from perigame.errors import InputError
from perigame.files.archives import MAX_UNPACKED_BYTES
from perigame.files.outlines.crs import check_definition
from perigame.files.text import warn

MAGIC = b"SQLite format 3\x00"
LOG = "-wal"  # The end of the name of the file that holds the edits while a program has it open.
MAX_TABLES = 2_000
PAGE_BYTES = 4096


def keep_plain_tables(path: Path) -> Path:
    """The path of the new database. SQLite applies the log, if it lies beside `path`."""
    plain = path.with_stem("plain")
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        listed = database.execute("SELECT name, type, sql FROM sqlite_master").fetchall()
        tables = [
            name
            for name, kind, sql in listed
            if kind == "table"
            and str(sql).upper().startswith("CREATE TABLE ")
            and not str(name).startswith(("sqlite_", "rtree_"))
        ]
        if "gpkg_contents" not in tables:
            raise InputError("is a SQLite database, but no GeoPackage; export it as one from QGIS")
        if len(tables) > MAX_TABLES:
            raise InputError(f"has more than the limit of {MAX_TABLES:,} tables")
        database.execute("ATTACH ? AS plain", [str(plain)])
        database.execute(f"PRAGMA plain.page_size = {PAGE_BYTES}")
        database.execute(f"PRAGMA plain.max_page_count = {3 * MAX_UNPACKED_BYTES // PAGE_BYTES}")
        database.execute("PRAGMA plain.synchronous = OFF")
        for setting in ("application_id", "user_version"):
            (value,) = database.execute(f"PRAGMA main.{setting}").fetchone()
            database.execute(f"PRAGMA plain.{setting} = {int(value)}")
        for table in tables:
            _copy_table(database, _quoted(table))
        for row in database.execute("SELECT * FROM plain.gpkg_spatial_ref_sys"):
            for cell in row:
                check_definition(cell.decode("latin-1") if isinstance(cell, bytes) else str(cell))
    if any(kind == "view" and not str(name).startswith("gpkg") for name, kind, _ in listed):
        warn("has SQL views, which are not read.")
    return plain


def _copy_table(database: sqlite3.Connection, table: str) -> None:
    """Only names, types and rows are copied: constraints and defaults are programs too."""
    columns = database.execute(f"PRAGMA main.table_xinfo({table})").fetchall()
    keys = sum(bool(key) for *_, key, _ in columns)
    declared = []
    for _, name, kind, _, _, key, hidden in columns:
        if hidden:
            raise InputError("has computed columns, which are not read; export a plain copy")
        kind = kind if re.fullmatch(r"[A-Za-z]{1,30}( ?\([0-9]{1,9}\))?", kind) else ""
        declared.append(f"{_quoted(name)} {kind}{' PRIMARY KEY' * bool(key and keys == 1)}")
    database.execute(f"CREATE TABLE plain.{table} ({', '.join(declared)})")
    database.execute(f"INSERT INTO plain.{table} SELECT * FROM main.{table}")


def _quoted(name: object) -> str:
    return '"' + str(name).replace('"', '""') + '"'
