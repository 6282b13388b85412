from pathlib import Path

import pytest

import perigame as pg
from perigame.studies.montecarlo.reading import read_spec

ROOT = Path(__file__).parents[2]
READERS = {
    "a scenario": pg.load,
    "an outline": pg.load_site,
    "a saved game": pg.load_game,
    "a study": read_spec,
}
FILES = {
    "examples/pincer.json": "a scenario",
    "examples/polygon.yaml": "a scenario",
    "examples/solar_farm.geojson": "an outline",
    "examples/estate.kml": "an outline",
    "examples/study.yaml": "a study",
    "tests/data/formats/study_v1/manifest.json": "a study",
    "tests/data/formats/game_v1.json": "a saved game",
}


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        (name, wanted)
        for name, kind in FILES.items()
        for wanted in READERS
        if wanted != kind and (wanted != "a saved game" or name.endswith("json"))
    ],
)
def test_a_file_of_another_kind_is_named_for_what_it_is(name, wanted):
    with pytest.raises(pg.InputError, match=f"{Path(name).name}: is {FILES[name]}, not {wanted}; "):
        READERS[wanted](ROOT / name)


@pytest.mark.parametrize("key", ["geometry", "distance", "format"])
def test_a_stray_key_does_not_change_the_kind(tmp_path, key):
    (path := tmp_path / "f.yaml").write_text(f"{key}: 1\ndefenders: [0]\nintruders: []")
    with pytest.raises(pg.InputError, match=f"unknown key '{key}'"):
        pg.load(path)
