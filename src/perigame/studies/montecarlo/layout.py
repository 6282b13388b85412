"""How a study is cut into parts. It depends on the spec alone, and never on the workers."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from pydantic import Field

from perigame import __version__
from perigame.errors import InputError
from perigame.files.documents import Section, check_version, validate
from perigame.files.kinds import STUDY_FORMAT
from perigame.studies.montecarlo.spec import VERSION, Spec, fingerprint
from perigame.studies.scenarios import PLAYED_PER_PART, SOLVED_PER_PART, samples_per_part


class Part(NamedTuple):
    """Consecutive samples of one setting."""

    setting: int
    first: int
    rows: int

    @property
    def file_name(self) -> str:
        return f"{self.setting:04d}-{self.first:09d}.parquet"


class _Manifest(Section):
    format: str
    version: Literal[1, 2]
    release: str
    players_per_part: int = Field(ge=1)
    fingerprint: str
    code: dict[str, str] = Field({})  # The hash of each of the user's policies, by name.
    spec: Spec


class Layout:
    """A manifest, parsed. Row ``setting * samples + sample`` is that sample of that setting."""

    def __init__(self, manifest: Any) -> None:
        if not isinstance(manifest, dict) or manifest.get("format") != STUDY_FORMAT:
            raise InputError("is not the manifest of a study")
        check_version(manifest, VERSION, "study")
        self.fingerprint = fingerprint({k: v for k, v in manifest.items() if k != "fingerprint"})
        if manifest.get("fingerprint") != self.fingerprint:
            raise InputError(
                "has been edited or damaged; every part has a copy of it, in its Parquet metadata "
                "under perigame.manifest"
            )
        stored = validate(_Manifest, manifest)
        self.spec, self.release = stored.spec, stored.release
        self.version, self.code = stored.version, stored.code
        self._players = stored.players_per_part
        self.text = json.dumps(manifest)
        self.settings = self.spec.settings()
        self.rows = len(self.settings) * self.spec.samples

    @classmethod
    def of(cls, spec: Spec, code: Mapping[str, str] | None = None) -> "Layout":
        """The layout that this release gives to a new study, whose policies hash to `code`."""
        header = {
            "format": STUDY_FORMAT,
            "version": spec.version,
            "release": __version__,
            "players_per_part": PLAYED_PER_PART if spec.plays else SOLVED_PER_PART,
        }
        content = ({"code": dict(code)} if code else {}) | {"spec": spec.plain()}
        return cls(header | {"fingerprint": fingerprint(header | content)} | content)

    def part_size(self, setting: int) -> int:
        """The rows in each part of a setting, but for its last."""
        teams = self.settings[setting]
        return samples_per_part(self._players, teams.defenders, teams.intruders)

    def part_of(self, row: int) -> Part:
        """The part that holds `row`."""
        setting, sample = divmod(row, self.spec.samples)
        size = self.part_size(setting)
        first = sample - sample % size
        return Part(setting, first, min(size, self.spec.samples - first))

    def first_row(self, part: Part) -> int:
        return part.setting * self.spec.samples + part.first

    def parts(self) -> Iterator[Part]:
        """Every part, in the order of the rows."""
        row = 0
        while row < self.rows:
            part = self.part_of(row)
            yield part
            row += part.rows
