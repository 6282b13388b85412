"""The controller as JSON lines: one in for each tick, and one out for each line in."""

import json
from collections.abc import Iterator
from typing import IO, Any

from perigame.control.controller import Controller
from perigame.control.orders import orders_to_dict
from perigame.errors import InputError, suggest
from perigame.files.documents import check_values, parse_json
from perigame.files.text import MB

MAX_LINE = 4 * MB
REQUIRED, OPTIONAL = ("time", "defenders", "intruders"), ("outcomes",)


def answers(controller: Controller, stream: IO[bytes]) -> Iterator[str]:
    """An answer to each line of `stream` that is not blank: orders, or else an error."""
    number = 0
    while line := stream.readline(MAX_LINE + 1):
        number += 1
        try:
            if len(line) > MAX_LINE:
                while line and not line.endswith(b"\n"):
                    line = stream.readline(MAX_LINE)
                raise InputError(f"is longer than the limit of {MAX_LINE / MB:g} MB")
            if not line.strip():
                continue
            answer = orders_to_dict(controller.step(**_tick(line)))
        except InputError as error:
            answer = {"error": str(error), "line": number}
        yield json.dumps(answer, allow_nan=False)


def _tick(line: bytes) -> dict[str, Any]:
    try:
        text = line.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("is not UTF-8 text") from None
    check_values(text)
    try:
        data = parse_json(text.rstrip())
    except InputError as error:
        raise InputError(str(error).removeprefix("line 1, ")) from None
    if not isinstance(data, dict):
        raise InputError(f"expected an object with the keys {', '.join(REQUIRED)}")
    for key in data:
        if key not in REQUIRED + OPTIONAL:
            raise InputError(f"unknown key {key[:40]!r}; {suggest(key[:40], REQUIRED + OPTIONAL)}")
    for key in REQUIRED:
        if key not in data:
            raise InputError(f"{key}: is missing")
    return data
