"""Resuming, repairing and refusing."""

import json
import shutil

import pytest

import perigame as pg
from perigame.studies.montecarlo import compute, parquet, run
from perigame.studies.montecarlo.layout import Part


@pytest.fixture
def copy(reference, tmp_path):
    return shutil.copytree(reference.folder, tmp_path / "copy")


def parts(folder):
    return sorted((folder / "parts").iterdir())


def test_only_what_is_missing_is_written(games_spec, reference, copy, contents):
    parts(copy)[2].unlink()
    (copy / "summary.csv").unlink()
    stamps = {path: path.stat().st_mtime_ns for path in [*parts(copy), copy / "summary.png"]}
    (copy / "parts" / ".0123456789ab.part.parquet").write_bytes(b"half a part")
    unfinished = pg.load_study(copy)
    assert not unfinished.complete and unfinished.table().num_rows == 136
    assert "Unfinished: 136 of 144" in unfinished.plot().get_suptitle()
    with pytest.raises(pg.InputError, match="has not been computed"):
        unfinished.scenario(36)
    seen = []
    pg.run_study(games_spec, copy, progress=lambda *counts: seen.append(counts))
    assert seen == [(136, 144), (144, 144)]
    assert contents(copy) == contents(reference.folder)
    assert stamps == {path: path.stat().st_mtime_ns for path in stamps}


@pytest.mark.parametrize(
    "damage",
    [
        lambda data, other: b"",
        lambda data, other: data[:-9],
        lambda data, other: data[:99] + bytes([data[99] ^ 1]) + data[100:],
        lambda data, other: other,
    ],
)
def test_a_damaged_part_is_set_aside_and_redone(games_spec, reference, copy, contents, damage):
    victim, other = parts(copy)[:2]
    damaged = damage(victim.read_bytes(), other.read_bytes())
    victim.write_bytes(damaged)
    with pytest.raises(pg.InputError, match=f"{victim.name}.*run the study again"):
        pg.load_study(copy).table()
    with pytest.warns(UserWarning, match=victim.name):
        pg.run_study(games_spec, copy)
    assert list(contents(copy / "damaged").values()) == [damaged]
    assert contents(copy / "parts") == contents(reference.folder / "parts")


def test_a_change_to_any_byte_is_noticed(reference):
    data, part = parts(reference.folder)[0].read_bytes(), Part(0, 0, 18)
    parquet.check(data, reference._layout, part)
    for n in range(len(data)):
        with pytest.raises(pg.InputError):
            parquet.check(data[:n] + bytes([data[n] ^ 4]) + data[n + 1 :], reference._layout, part)


@pytest.mark.parametrize("change", [{"seed": 8}, {"samples": 19}, {"defenders": [30, 3]}])
def test_a_different_spec_is_refused(games_spec, reference, copy, contents, change):
    with pytest.raises(pg.InputError, match=f"different study, which differs in {min(change)}"):
        pg.run_study(games_spec | change, copy)
    assert contents(copy) == contents(reference.folder)


def test_another_spelling_is_the_same_spec(games_spec, reference, copy):
    respelt = {key.upper(): value for key, value in reversed(games_spec.items())}
    assert pg.run_study(respelt | {"ATTACK": ["Random"], "reach": None}, copy).complete
    assert pg.run_study(reference.spec, copy).complete


@pytest.mark.parametrize("name", ["summary.csv", "manifest.json", "parts"])
def test_other_peoples_files_are_never_replaced(games_spec, tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(pg.InputError, match=name):
        pg.run_study(games_spec, tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "{}")]
    with pytest.raises(pg.InputError, match="is a file"):
        pg.run_study(games_spec, tmp_path / name)


@pytest.mark.parametrize(
    ("change", "message"), [({"version": 3}, "upgrade perigame"), ({"release": "0"}, "edited")]
)
def test_a_newer_or_edited_manifest(games_spec, copy, change, message):
    path = copy / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    for action in (lambda: pg.load_study(copy), lambda: pg.run_study(games_spec, copy)):
        with pytest.raises(pg.InputError, match=message):
            action()


def test_releases_are_not_mixed(games_spec, copy, monkeypatch):
    monkeypatch.setattr(run, "__version__", "99")
    assert pg.run_study(games_spec, copy).complete
    parts(copy)[0].unlink()
    with pytest.raises(pg.InputError, match="finish it with that release"):
        pg.run_study(games_spec, copy)
    with pytest.raises(pg.InputError, match="install the same release everywhere"):
        compute.compute_part("", "99", (0, 0, 1))


def test_a_study_that_cannot_fit_is_refused_at_once(tmp_path):
    spec = {"samples": 1e9, "defenders": 1e6, "surplus": 0, "distance": 1}
    with pytest.raises(pg.InputError, match=r"needs about 24,000,008\.0 GB"):
        pg.run_study(spec, tmp_path / "out")
    assert not (tmp_path / "out").exists()
