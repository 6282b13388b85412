"""How much a Parquet file really unpacks to, found before pyarrow unpacks any of it.

pyarrow heeds the size in each page's own header, and never compares it with the totals in the
footer. It does not show those headers, so they are read here. Both are in Thrift's compact
protocol; the numbers of their fields are those of the format's ``parquet.thrift``.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from perigame.errors import InputError
from perigame.files.text import MB, check_size

MAX_FOOTER_BYTES = 1 * MB
MAX_VALUES = 1_000_000  # In the footer and the pages' headers together.
MAX_NESTING = 16
ENTRY_BYTES = 16  # What pyarrow sets aside for each entry of a dictionary.

TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, MAP, STRUCT = range(1, 13)

# A field is known by its number and its type. Thrift ignores one that has the wrong type.
ROW_GROUPS, CHUNKS, CHUNK_DETAILS = (4, LIST), (1, LIST), (3, STRUCT)
CHUNK_VALUES, FIRST_DATA_PAGE, DICTIONARY_PAGE = (5, I64), (9, I64), (11, I64)
PAGE_KIND, UNPACKED_SIZE, PACKED_SIZE = (1, I32), (2, I32), (3, I32)
DICTIONARY = 2  # A kind of page. The two other kinds below hold data.
PAGE_DETAILS = {0: (5, STRUCT), DICTIONARY: (7, STRUCT), 3: (8, STRUCT)}
PAGE_VALUES = (1, I32)


def footer_start(data: bytes) -> int:
    """Where the footer begins. A large one is refused: parsed, it takes many times its size."""
    size = int.from_bytes(data[-8:-4], "little")
    if size + 8 > len(data):
        raise InputError("is damaged: its footer is missing")
    check_size(size, MAX_FOOTER_BYTES, "its footer")
    return len(data) - 8 - size


def page_sizes(data: bytes, columns: Sequence[int]) -> list[list[int]]:
    """For each of these `columns`, the bytes that each of its pages takes once it is unpacked."""
    thrift = _Thrift(data)
    try:
        groups = thrift.struct_at(footer_start(data))[ROW_GROUPS]
        return [
            [size for group in groups for size in _pages(thrift, group[CHUNKS][n][CHUNK_DETAILS])]
            for n in columns
        ]
    except InputError:
        raise
    except (LookupError, TypeError, ValueError):
        raise InputError("is damaged: its pages are not as its footer says") from None


def _pages(thrift: "_Thrift", chunk: dict[Any, Any]) -> Iterator[int]:
    """Visit the pages that pyarrow will: from the first, until they hold the chunk's values."""
    at, values_left = chunk[FIRST_DATA_PAGE], chunk[CHUNK_VALUES]
    if 0 < chunk.get(DICTIONARY_PAGE, 0) < at:
        at = chunk[DICTIONARY_PAGE]
    while values_left > 0:
        page = thrift.struct_at(at)
        kind, unpacked, packed = page[PAGE_KIND], page[UNPACKED_SIZE], page[PACKED_SIZE]
        values = page[PAGE_DETAILS[kind]][PAGE_VALUES]
        if not all(0 <= number < 2**31 for number in (at, unpacked, packed, values)):
            raise ValueError("a size is out of range")
        if kind == DICTIONARY:
            unpacked = max(unpacked, values * ENTRY_BYTES)
        else:
            values_left -= values
        at = thrift.at + packed
        yield max(unpacked, packed)  # A page that is not compressed is taken as it lies.


class _Thrift:
    """Reads structures as dicts of their whole numbers, lists and structures."""

    def __init__(self, data: bytes) -> None:
        self._data, self._values, self.at = data, 0, 0

    def struct_at(self, at: int) -> Any:
        """The structure that begins there. Afterwards, `at` is its end."""
        self.at = at
        return self._value(STRUCT, 0)

    def _value(self, kind: int, depth: int) -> Any:
        self._values += 1
        if self._values > MAX_VALUES or depth > MAX_NESTING:
            raise InputError(
                f"its headers pass the limit of {MAX_NESTING} levels or of {MAX_VALUES:,} values"
            )
        if kind in (I16, I32, I64):
            return self._signed()
        if kind == STRUCT:
            return self._fields(depth + 1)
        if kind in (LIST, SET):
            count, inner = divmod(self._byte(), 16)
            count = self._unsigned() if count == 15 else count
            inner = BYTE if inner in (TRUE, FALSE) else inner  # Only a field's flag takes no room.
            return [self._value(inner, depth + 1) for _ in range(count)]
        skipped = (
            self._unsigned() if kind == BINARY else {TRUE: 0, FALSE: 0, BYTE: 1, DOUBLE: 8}[kind]
        )
        self.at += skipped
        return None

    def _fields(self, depth: int) -> dict[tuple[int, int], Any]:
        fields, number = {}, 0
        while byte := self._byte():
            step, kind = divmod(byte, 16)
            number = number + step if step else self._signed()
            fields[number, kind] = self._value(kind, depth)
        return fields

    def _byte(self) -> int:
        self.at += 1
        return self._data[self.at - 1]

    def _unsigned(self) -> int:
        """Seven bits a byte, the lowest first, until a byte has no top bit."""
        number = 0
        for shift in range(0, 70, 7):
            more, bits = divmod(self._byte(), 128)
            number |= bits << shift
            if not more:
                return number
        raise ValueError("a number has no end")

    def _signed(self) -> int:
        """The lowest bit is the sign."""
        half, negative = divmod(self._unsigned(), 2)
        return -half - 1 if negative else half
