"""Excel workbooks. openpyxl reads a checked copy, and each sheet becomes the text of a table."""

import csv
import io
import warnings
import zipfile
from datetime import timedelta
from typing import Any

from perigame.errors import InputError, require
from perigame.files.archives import Archive
from perigame.files.tables import MAX_ROWS, TOO_LARGE, has_header
from perigame.files.text import MAX_TEXT_BYTES, check_size

MAX_SHEETS = 100
MAX_TAGS = 2_000_000  # Which is half a million cells. openpyxl takes some seconds for them.


def is_workbook(archive: Archive) -> bool:
    """Whether `archive` is an ``.xlsx`` file."""
    return "xl/workbook.xml" in archive.names


def read_sheets(archive: Archive, least: int = 2) -> dict[str, str]:
    """The visible sheets that have a header that we know, or else the first, by their names.

    `least` is as for `parse_table`. A formula gives its saved value, and is never run.
    """
    openpyxl = require("openpyxl", "geo", "Reading .xlsx files")
    copy = _checked_copy(archive)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They speak of styles and extensions.
            book = openpyxl.load_workbook(copy, read_only=True, data_only=True, keep_links=False)
            texts = _texts([sheet for sheet in book.worksheets if sheet.sheet_state == "visible"])
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise InputError(f"is a damaged workbook ({str(error)[:200]}); save it as CSV") from None
    if not texts:
        raise InputError("is empty")
    headed = {name: text for name, text in texts.items() if has_header(text, least)}
    return headed or dict([next(iter(texts.items()))])


def _checked_copy(archive: Archive) -> io.BytesIO:
    copy, tags = io.BytesIO(), 0
    with zipfile.ZipFile(copy, "w") as plain:
        for path, name in archive.names.items():
            if path.endswith((".xml", ".rels")):
                data = archive.read(path)
                if b"<!DOCTYPE" in data.replace(b"\0", b""):
                    raise InputError(f"{name}: a DOCTYPE is not allowed")
                if (tags := tags + data.count(b"<")) > MAX_TAGS:
                    raise InputError(
                        f"has more than the limit of {MAX_TAGS:,} tags; save it as CSV"
                    )
                plain.writestr(name, data)
    return copy


def _texts(sheets: list[Any]) -> dict[str, str]:
    """Each sheet that is not empty, with a line for each row so that messages give its number."""
    if len(sheets) > MAX_SHEETS:
        raise InputError(f"has more than the limit of {MAX_SHEETS} sheets")
    texts, rows, cells, size = {}, 0, 0, 0
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs state them wrongly.
        table = csv.writer(stream := io.StringIO(), delimiter="\t", lineterminator="\n")
        for row in sheet.iter_rows(values_only=True):
            rows, cells = rows + 1, cells + len(row)
            if rows > MAX_ROWS or cells > 5 * MAX_ROWS:
                raise InputError(TOO_LARGE)
            # One long text may be shared by every cell.
            size += sum(len(cell) for cell in row if isinstance(cell, str))
            check_size(size, MAX_TEXT_BYTES, "its text")
            table.writerow(map(_cell, row))
        if stream.getvalue().strip('\t\n"'):
            texts[sheet.title] = stream.getvalue()
    return texts


def _cell(value: object) -> str:
    if isinstance(value, timedelta):  # Excel shows degrees, minutes and seconds as hours.
        return repr(value.total_seconds() / 3600)
    return "" if value is None else " ".join(str(value).split())
