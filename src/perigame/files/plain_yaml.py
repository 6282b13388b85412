"""YAML as plain data, built from the parser's events so that every limit applies as it goes.

Scalars follow YAML 1.2: ``1e-3`` is a number, ``010`` is ten, and ``no`` and ``1:30`` are text.

PyYAML does the parsing. The building is ours because no library that we tried keeps the limits.
Against the 12 YAML cases of ``tests/files/test_documents.py``, with any error taken for a refusal:

- PyYAML's safe loader, yamlcore 0.1 and ruamel.yaml 0.19 pass 5 or 6. None counts what aliases
  expand to, so 552 bytes become 10^8 values for whatever reads them next. ruamel.yaml's C parser
  crashes the process on deep nesting, and its Python one is 20 times slower than this.
- py-yaml12 0.2 and yaml-rs 0.1 are faster, and pass 4 and 5. Neither merges ``<<``, nor refuses an
  unknown tag.
- StrictYAML 1.7 passes 8, but only by refusing every alias and tag, and stalls on deep nesting.
"""

import re
import reprlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from perigame.errors import InputError
from perigame.files.nesting import MAX_DEPTH, TOO_DEEP
from perigame.files.text import MB, plain_spaces

MAX_YAML_BYTES = 8 * MB
MAX_VALUES = 500_000  # With every alias written out.

_INTEGER = re.compile(r"[-+]?[0-9]{1,20}(_[0-9]{3}){0,6}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False} | {
    word: float(word.replace(".", "")) for word in (".nan", ".inf", "+.inf", "-.inf")
}
_TAGS = [f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "seq", "map")]


def parse_yaml(text: str) -> Any:
    """The data in `text`: numbers, text, lists and mappings, and never an object."""
    if len(text) > MAX_YAML_BYTES:
        raise InputError(f"is larger than YAML's limit of {MAX_YAML_BYTES // MB} MB; use JSON")
    # YAML would take a no-break space in an indent, or after a colon, for part of a word.
    text = re.sub(r"(?m)(?:^|(?<=[:,-]))[ \xa0]+", lambda gap: plain_spaces(gap[0]), text)
    try:
        events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        return _Builder(events).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        where = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        tabs = mark and "\t" in text.split("\n")[min(mark.line, text.count("\n"))]
        hint = "; indent with spaces, not tabs" if tabs else ""
        raise InputError(f"{where}not valid YAML: {error.problem}{hint}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}") from None


class _Node(NamedTuple):
    value: Any
    size: int
    height: int


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, _Node] = {}
        self._count = 0

    def document(self) -> Any:
        found = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._node(event, 0).value
                if found is not None and value is not None:
                    raise _refusal(event, "a second document starts here; keep one to a file")
                found = found if value is None else value
        return found

    def _node(self, event: Any, depth: int) -> _Node:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _refusal(event, f"the alias *{event.anchor} names nothing complete above it")
            node = self._anchors[event.anchor]
            self._spend(event, node.size, depth + node.height)
            return node
        if event.tag and event.tag not in _TAGS:
            raise _refusal(event, f"the tag {reprlib.repr(event.tag)} is not allowed")
        if isinstance(event, yaml.ScalarEvent):
            self._spend(event, 1 + len(event.value) // 64, depth)
            node = _Node(_scalar(event), 1 + len(event.value) // 64, 0)
        else:
            node = self._collection(event, depth)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _collection(self, start: Any, depth: int) -> _Node:
        before, height, items = self._count, 0, []
        self._spend(start, 1, depth + 1)
        is_list = isinstance(start, yaml.SequenceStartEvent)
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            child = self._node(event, depth + 1)
            height = max(height, child.height)
            items.append(child.value if is_list else (event, child.value))
        return _Node(items if is_list else _mapping(items), self._count - before, height + 1)

    def _spend(self, event: Any, values: int, depth: int) -> None:
        self._count += values
        if self._count > MAX_VALUES:
            raise _refusal(event, f"more than the limit of {MAX_VALUES:,} values, aliases included")
        if depth > MAX_DEPTH:
            raise _refusal(event, TOO_DEEP)


def _mapping(items: list[tuple[Any, Any]]) -> dict[str, Any]:
    own: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    for (event, key), (_, value) in zip(items[::2], items[1::2], strict=True):
        if isinstance(key, list | dict):
            raise _refusal(event, "a key must be a word")
        if str(key) in own:
            raise _refusal(event, f"the key {reprlib.repr(key)} appears twice")
        if key != "<<":
            own[str(key)] = value
            continue
        for source in reversed(value) if isinstance(value, list) else [value]:
            if not isinstance(source, dict):
                raise _refusal(event, "<< needs keys with values to merge")
            merged.update(source)
    return merged | own


def _scalar(event: Any) -> Any:
    text = event.value
    if event.tag == _TAGS[0] or (event.style and not event.tag):
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else _WORDS.get(text.lower(), text)


def _refusal(event: Any, cause: str) -> InputError:
    return InputError(f"line {event.start_mark.line + 1}: {cause}")
