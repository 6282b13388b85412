"""Specs as people save them, and specs that are wrong."""

import codecs
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import perigame as pg
from perigame.studies.montecarlo.compute import compute_part
from perigame.studies.montecarlo.layout import Layout
from perigame.studies.montecarlo.reading import read_spec
from perigame.studies.montecarlo.spec import Spec

EXAMPLE = Path(__file__).parents[3] / "examples" / "study.yaml"
TEXT = EXAMPLE.read_text()
SMALL = {"samples": 3, "defenders": 5, "intruders": 4, "distance": 0.2}
PLAY = {"defense": "shield", "attack": "optimal"}
FUZZ = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n\r\n").encode(),
        TEXT.replace("defender_placement", "Defender Placement").replace("even", "EVEN").encode(),
        TEXT.replace("seed: 1", "seed: 1e0").replace("0.5 ", "5e-1 ").encode(),
    ],
)
def test_as_people_save_it(tmp_path, saved):
    (tmp_path / "STUDY.YML").write_bytes(saved)
    assert read_spec(tmp_path / "STUDY.YML") == read_spec(EXAMPLE)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("0,5", "distance.*decimal point"),
        ("[1,5, 2,25]", "decimal commas"),
        ("[0,5; 1]", "distance"),
    ],
)
def test_decimal_commas_are_never_misread(tmp_path, written, message):
    (tmp_path / "study.yaml").write_text(TEXT.replace("distance: 0.5", f"distance: {written}"))
    with pytest.raises(pg.InputError, match=f"study.yaml: .*{message}"):
        read_spec(tmp_path / "study.yaml")


def test_a_mapping_may_hold_ranges_and_arrays():
    spec = read_spec(SMALL | {"defenders": range(2, 4), "distance": np.array([0.5, 1])})
    pairs = [(one.defenders, one.distance) for one in spec.settings()]
    assert pairs == [(2, 0.5), (2, 1), (3, 0.5), (3, 1)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3, "novelty": 1}, "upgrade perigame"),
        ({"sample": 3}, "did you mean 'samples'"),
        ({"samples": 0}, "samples: expected greater than or equal to 1"),
        ({"samples": True}, "samples: expected a whole number"),
        ({"defenders": [3, 2.5]}, r"defenders\[1\]: expected a whole number"),
        ({"defenders": []}, "defenders: expected a list of at least 1"),
        ({"defenders": [3, 3]}, "defenders: 3 appears twice"),
        ({"surplus": 0}, "either intruders, or surplus"),
        ({"intruders": None, "surplus": [-5, 0]}, "surplus: leaves 0 intruders"),
        ({"defense": "shield"}, "both defense and attack"),
        ({"reach": 0.1}, "apply to played games"),
        (PLAY | {"defense": "sheild"}, "defense: unknown 'sheild'; did you mean 'shield'"),
        (PLAY | {"dt": [1, 1e-9]}, "dt: 1e-09 would take more than"),
        (PLAY | {"defenders": 30_000}, "too many to play"),
        ({"intruder_placement": "ring"}, "intruder_placement: unknown 'ring'"),
        ({"intruder_speed": [0.5, 2], "defender_speed": [3, 1]}, "faster than the defenders"),
        ({"distance": 1e12}, "distance: 1e\\+12 is too far"),
        ({"distance": float("nan")}, "not a finite number"),
        ({"perimeter": {"polygon": [[0, 0], [1, 1], [2, 2]]}}, "it is flat"),
        ({"perimeter": {"file": "absent.kml"}}, "absent.kml: no such file"),
        ({"perimeter": [{"circle": {"radius": 1}}] * 2}, "give each its own name"),
        ({"defenders": range(1, 200), "intruders": range(1, 200)}, "39,601 settings"),
        ({"defenders": range(1, 10**12)}, "at most 10,000"),
        ({"distance": print}, "expected numbers, names and lists"),
    ],
)
def test_a_bad_spec_is_refused_before_a_folder_is_made(tmp_path, change, message):
    with pytest.raises(pg.InputError, match=message):
        pg.run_study(SMALL | change, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@FUZZ
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(TEXT)),
            st.integers(0, 12),
            st.sampled_from([b"nan", b"1e99", b"null", b"[]", b"{}", b"-", b",", b"&a ", b"*a"])
            | st.binary(max_size=4),
        ),
        min_size=1,
        max_size=3,
    )
)
@pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")
def test_any_bytes_give_a_spec_or_a_refusal(tmp_path, edits):
    data = TEXT.encode()
    for start, length, insert in edits:
        data = data[:start] + insert + data[start + length :]
    (tmp_path / "study.yaml").write_bytes(data)
    try:
        spec = read_spec(tmp_path / "study.yaml")
    except pg.InputError as error:
        assert "study.yaml" in str(error)
    else:
        assert read_spec(spec.plain()) == spec


SCALARS = (
    st.none()
    | st.booleans()
    | st.integers(-3, 9)
    | st.sampled_from([10**30, 10**400, "even", "clump", "\ud800"])
    | st.floats(0, 2)
    | st.floats()
    | st.text(max_size=3)
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["circle", "radius", "polygon", "name", "file"]), inner)
    ),
    max_leaves=5,
)


@FUZZ
@given(st.sampled_from(list(Spec.model_fields)), SCALARS | VALUES)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_value_gives_a_refusal_or_a_spec_that_runs(key, value):
    spec = None
    with suppress(pg.InputError):
        spec = read_spec(SMALL | {key: value})
    if spec and max(spec.defenders + spec.intruders) < 100:
        layout = Layout.of(spec)
        assert compute_part(layout.text, layout.release, (spec.size - 1, 0, 1))[:4] == b"PAR1"
