import pytest

from tests import mutations
from tests.mutations import MUTATIONS, ROOT


def test_each_mutation_still_names_one_place_in_the_source():
    for name, old, _, _ in MUTATIONS:
        assert (ROOT / "src" / "perigame" / f"{name}.py").read_text().count(old) == 1, (name, old)


def test_a_test_that_always_fails_catches_nothing(monkeypatch, tmp_path):
    (failing := tmp_path / "test_failing.py").write_text("def test_it():\n    assert 1 == 2\n")
    monkeypatch.setattr(mutations, "MUTATIONS", [(*MUTATIONS[0][:3], [str(failing)])])
    with pytest.raises(SystemExit, match="fails with nothing broken"):
        mutations.main([])
