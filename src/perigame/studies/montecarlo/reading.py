"""Reading a spec, and refusing it before any work is done if some setting cannot run."""

import json
import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from perigame.errors import InputError, suggest
from perigame.files.documents import check_version, fold, parse_document, parse_json, validate
from perigame.files.kinds import STUDY_FORMAT, check_kind, check_suffix
from perigame.files.perimeters import build_perimeter, perimeter_to_dict
from perigame.files.policies.names import PolicyName
from perigame.files.policies.parcels import Parcel
from perigame.files.text import PathLike, as_path, located, read_text
from perigame.geometry.polygon import MAX_VERTICES
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.play.simulate import MAX_PLAYERS, timing
from perigame.scenario import Scenario, check_papers_perimeter
from perigame.studies.montecarlo.entrants import name_functions, pack
from perigame.studies.montecarlo.folder import MANIFEST
from perigame.studies.montecarlo.spec import SIDES, VERSION, Spec
from perigame.studies.sampling import PLACEMENTS, intruders_at

_LIST_OF_REALS = re.compile(r"^([\w -]+):[ \t]*\[([-+\d., \t]*)\]", re.MULTILINE)
_REALS = ("defender_speed", "intruder_speed", "distance", "dt", "reach", "delay", "sensing_radius")


def read_study(
    source: PathLike | Mapping[str, Any], allow_code: bool
) -> tuple[Spec, dict[str, Parcel]]:
    """A spec, and the user's policies in it. None is imported unless all else is in order."""
    if isinstance(source, Mapping):
        named, functions = name_functions(source)
        spec = read_spec(named, functions)
        return spec, pack(spec, functions, Path(), allow_code)
    spec, file = read_spec(source), as_path(source)
    # A manifest lies among the results, and not beside the policies that its spec named.
    return spec, pack(spec, {}, Path() if file.name == MANIFEST else file.parent, allow_code)


def read_spec(source: PathLike | Mapping[str, Any], functions: Collection[str] = ()) -> Spec:
    """The spec in a file or a mapping, with each outline file replaced by its perimeter.

    It runs no code. `functions` are the names that stand for callables.
    """
    if isinstance(source, Mapping):
        with located("spec"):
            return _resolve(_as_data(source), Path(), functions)
    file, name = as_path(source), os.fspath(source)
    with located(name):
        check_suffix(file, "a study")
    text = read_text(file)
    data = parse_document(text, name)
    with located(name):
        _refuse_decimal_commas(text)
        return _resolve(data, file.parent, functions)


def _as_data(mapping: Mapping[str, Any]) -> Any:
    """Tuples, ranges, arrays and paths, as a file would spell them."""

    def plain(value: object) -> object:
        if isinstance(value, np.ndarray | np.generic):
            return value.tolist()
        if isinstance(value, range):
            return list(value[:100_000])  # Far beyond the limit on settings, which refuses it.
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        raise TypeError(f"expected numbers, names and lists, got {type(value).__name__}")

    try:
        text = json.dumps(dict(mapping), default=plain)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(str(error)) from None
    return parse_json(text)


def _refuse_decimal_commas(text: str) -> None:
    """YAML reads ``[1,5, 2,25]`` as four numbers."""
    for match in _LIST_OF_REALS.finditer(text):
        key, values = fold(match[1]), match[2]
        if key in _REALS and "." not in values and re.search(r"\d,\d", values):
            raise InputError(
                f"{key}: [{values[:60]}] may hold decimal commas; write decimals with a point, "
                "and a space after each comma of a list"
            )


def _resolve(data: Any, folder: Path, functions: Collection[str]) -> Spec:
    check_kind(data, "a study")
    check_version(data, VERSION, "study")
    if isinstance(data, dict) and data.get("format") == STUDY_FORMAT:  # A study's own manifest.
        _refuse_lost_functions(data.get("code"))
        data = data.get("spec")
    spec = validate(Spec, data)
    shapes, vertices = [], 0
    for name, shape in spec.shapes().items():
        if shape.file is None:
            shapes.append(shape.model_dump(exclude_none=True) | {"name": name})
        else:
            # A bridged route must leave no shortcut in any setting.
            speeds = max(spec.intruder_speed), min(spec.defender_speed)
            perimeter = build_perimeter(shape, folder, speeds)[0]
            shapes.append(perimeter_to_dict(perimeter) | {"name": name})
        vertices += _vertices(shapes[-1])
        if vertices > MAX_VERTICES:  # Every part carries them.
            raise InputError(f"perimeter: more than the limit of {MAX_VERTICES:,} vertices in all")
    policies = {side: _policies(spec, side, functions) for side in SIDES if spec.plays}
    # Version 1 is written whenever it can hold the study, so that older releases read it.
    is_plain = all(name in (*DEFENSES, *ATTACKS) for side in policies.values() for name in side)
    version = 1 if is_plain and not spec.sensing_radius else VERSION
    spec = validate(Spec, spec.plain() | policies | {"perimeter": shapes, "version": version})
    _check_names(spec)
    _check_starts(spec)
    return spec


def _refuse_lost_functions(code: object) -> None:
    for name in code if isinstance(code, dict) else ():
        if not PolicyName.as_written(name).is_code:
            raise InputError(
                f"{name[:80]!r} was a function given to run_study, and a study stores no code; "
                "resume it in Python, with the same spec"
            )


def _policies(spec: Spec, side: str, functions: Collection[str]) -> list[str]:
    """The policies of one side, checked, and each in its one spelling."""
    known, spellings = tuple(DEFENSES if side == "defense" else ATTACKS), []
    with located(side):
        for name in spec.policies(side):
            if name.inner not in functions:
                name = PolicyName.parse(str(name))
                if name.is_code:
                    name.split()
                elif (word := name.inner[:80]) not in known:
                    raise InputError(f"unknown {word!r}; {suggest(word, known)}")
            if name.shielded and side == "attack":
                raise InputError(f"{name} is a shield, and a shield guards defenders")
            spellings.append(str(name))
    return spellings


def _vertices(shape: dict[str, Any]) -> int:
    fence = shape.get("fence", {})
    rings = [shape.get("polygon", ()), fence.get("vertices", ()), *fence.get("obstacles", ())]
    return sum(map(len, rings))


def _check_names(spec: Spec) -> None:
    for key in ("defender_placement", "intruder_placement"):
        for word in getattr(spec, key):
            if word not in PLACEMENTS:
                raise InputError(f"{key}: unknown {word[:80]!r}; {suggest(word[:80], PLACEMENTS)}")
    if spec.sensing_radius and "local" not in (name.inner for name in spec.policies("defense")):
        raise InputError("sensing_radius: only the 'local' defense has one")


def _check_starts(spec: Spec) -> None:
    """Build a game of one against one at each extreme, so that its limits are met now."""
    largest = max(max(one.defenders, one.intruders) for one in spec.settings())
    if spec.plays and largest > MAX_PLAYERS:
        raise InputError(f"{largest:,} is too many to play; the limit is {MAX_PLAYERS:,} a side")
    paces = (min(spec.defender_speed), max(spec.defender_speed))
    speeds = (max(spec.intruder_speed), min(spec.intruder_speed))
    for name, shape in spec.shapes().items():
        with located(repr(name) if len(spec.perimeter) > 1 else ""):
            perimeter = build_perimeter(shape, None)[0]
            for defense in {"lgr", "mis"}.intersection(
                one.inner for one in spec.policies("defense")
            ):
                check_papers_perimeter(perimeter, f"the {defense!r} defense")
            if shape.fence:  # It may have no free ground at some distance.
                intruders_at(perimeter, np.zeros(len(spec.distance)), np.array(spec.distance))
        try:
            farthest = intruders_at(perimeter, np.zeros(1), max(spec.distance))
            Scenario(perimeter, [0.0], farthest)
        except InputError:
            raise InputError(f"distance: {max(spec.distance):g} is too far from {name!r}") from None
        for pace, speed in zip(paces, speeds, strict=True):
            scenario = Scenario(perimeter, [0.0], farthest, pace, speed)
            if spec.dt:
                timing(scenario, min(spec.dt), None)
