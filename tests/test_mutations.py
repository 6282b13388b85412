from tests.mutations import MUTATIONS, ROOT


def test_each_mutation_still_names_one_place_in_the_source():
    for name, old, _, _ in MUTATIONS:
        assert (ROOT / "src" / "perigame" / f"{name}.py").read_text().count(old) == 1, (name, old)
