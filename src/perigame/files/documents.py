"""JSON and YAML as plain data, within limits, and that data checked against a model."""

import json
import reprlib
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import PurePath
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from perigame.errors import InputError, suggest
from perigame.files.nesting import MAX_DEPTH, TOO_DEEP
from perigame.files.text import located, plain_spaces

MAX_CONTAINERS = 1_000_000
MAX_JSON_VALUES = 5_000_000

Model = TypeVar("Model", bound=BaseModel)
Complaint = Mapping[str, Any]  # One of the errors of Pydantic's `ValidationError`.
Mend = Callable[[str, list[Any]], Any]

_EXPECTED = {
    "bool_type": "true or false",
    "dict_type": "keys with values",
    "float_type": "a number",
    "int_type": "a whole number",
    "list_type": "a list",
    "model_type": "keys with values",
    "string_type": "text",
}


def parse_document(text: str, name: str) -> Any:
    """The data in `text`: JSON if `name` ends in ``.json``, and otherwise JSON or YAML."""
    with located(name):
        if not text.strip():
            raise InputError("is empty")
        check_values(text)
        try:
            return parse_json(text)
        except InputError:
            if PurePath(name).suffix.lower() == ".json":
                raise
        from perigame.files.plain_yaml import parse_yaml  # JSON need not wait for PyYAML.

        return parse_yaml(text)


def check_values(text: str) -> None:
    """Refuse, before parsing it, text that would take twenty times its size in memory."""
    if text.count("[") + text.count("{") > MAX_CONTAINERS or text.count(",") > MAX_JSON_VALUES:
        raise InputError(
            f"passes the limit of {MAX_CONTAINERS:,} lists and objects, or of "
            f"{MAX_JSON_VALUES:,} values"
        )


def parse_json(text: str, mend: Mend | None = None) -> Any:
    """The data in `text`. A key may repeat only if `mend` makes one value of its several."""
    try:
        data = json.loads(text, object_pairs_hook=partial(_unique, mend), strict=False)
    except json.JSONDecodeError as error:
        if (plain := plain_spaces(text)) != text and text[error.pos : error.pos + 1].isspace():
            return parse_json(plain, mend)
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{where}: not valid JSON: {error.msg.removesuffix(' at')}") from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("holds a number with thousands of digits") from None
    level = [data] if isinstance(data, list | dict) else []
    for _ in range(MAX_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) in (list, dict)
        ]
    if level:
        raise InputError(TOO_DEEP)
    return data


def _unique(mend: Mend | None, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        values: dict[str, list[Any]] = {}
        for key, value in pairs:
            values.setdefault(key, []).append(value)
        for key, several in values.items():
            if len(several) > 1:
                if mend is None:
                    raise repeated(key)
                mapping[key] = mend(key, several)
    return mapping


def repeated(key: str) -> InputError:
    """The refusal of a key that a JSON object has twice."""
    return InputError(f"the key {reprlib.repr(key)} appears twice in one object")


def fold(key: object) -> str:
    """A key without its letter case, and with spaces and hyphens as underscores."""
    return str(key).strip().lower().replace(" ", "_").replace("-", "_")


def check_version(data: object, newest: int, kind: str) -> None:
    """Refuse a document from a later release, before its unknown keys can confuse the reader."""
    for key, version in data.items() if isinstance(data, dict) else ():
        if fold(key) == "version" and isinstance(version, int | float) and version > newest:
            raise InputError(
                f"version: this {kind} has version {reprlib.repr(version)}, and this release of "
                f"perigame reads up to version {newest}; upgrade perigame"
            )


class Section(BaseModel):
    """The base of every model of a user's file: strict types, and keys in any letter case."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        folded = {}
        for key, value in data.items():
            if fold(key) in folded:
                cause = f"the key {fold(key)!r} appears twice"
            elif fold(key) not in known:
                cause = f"unknown key {reprlib.repr(key)}; {suggest(fold(key)[:80], known)}"
            else:
                folded[fold(key)] = value
                continue
            raise ValueError(_encodable(cause))
        return folded


def validate(model: type[Model], data: object, name: str = "") -> Model:
    """`data` as a `model`, built of `Section`s. An error names `name`, the place and the cause."""
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        errors = [(_place(data, error), error) for error in failure.errors(include_url=False)]
    # Each member of a union complains. The one that got furthest is the one that the user meant.
    place, error = errors[0]
    for other_place, other in errors:
        deeper = len(other_place) > len(place) and other_place[: len(place)] == place
        if deeper or (other_place == place and _wrong_type(error) and not _wrong_type(other)):
            place, error = other_place, other
    kinds = [_EXPECTED.get(other["type"]) for where, other in errors if where == place]
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place)
    cause = _cause(error, [kind for kind in dict.fromkeys(kinds) if kind])
    raise InputError(": ".join(filter(None, (name, path.removeprefix("."), cause))))


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _wrong_type(error: Complaint) -> bool:
    return error["type"] in _EXPECTED


def _place(data: Any, error: Complaint) -> list[int | str]:
    """The error's path through `data`, without the labels that Pydantic gives to unions."""
    place: list[int | str] = []
    for part in error["loc"]:
        if isinstance(data, list) and isinstance(part, int) and part < len(data):
            data = data[part]
        elif isinstance(data, dict) and fold(part) in map(fold, data):
            data = next(value for key, value in data.items() if fold(key) == fold(part))
        else:
            continue
        place.append(part)
    return place


def _cause(error: Complaint, expected: list[str]) -> str:
    kind, value = error["type"], error["input"]
    got = "nothing" if value is None else reprlib.repr(value)
    if kind == "missing":
        return f"the key {error['loc'][-1]!r} is missing"
    if kind == "value_error":
        return str(error["msg"]).removeprefix("Value error, ")
    if kind == "finite_number":
        return f"{got} is not a finite number"
    if kind in ("too_short", "too_long"):
        context = error.get("ctx", {})
        bound = "at least {min_length:,}" if kind == "too_short" else "at most {max_length:,}"
        return f"expected a list of {bound.format(**context)}, got {got}"
    if kind not in _EXPECTED:
        return f"{error['msg'].replace('Input should be', 'expected')}, got {got}"
    spelt = (
        isinstance(value, str) and value.strip("+- ").replace(",", "").replace(".", "").isdigit()
    )
    hint = "; write numbers without quotes, with a decimal point" if spelt else ""
    return f"expected {' or '.join(expected)}, got {got}{hint}"
