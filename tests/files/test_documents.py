import pytest

from perigame import InputError
from perigame.files.documents import Section, parse_document, validate

LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25))
CHAIN = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40))


def test_yaml_scalars_mean_what_they_look_like():
    text = "[1e-3, 1E3, 010, -.5, 1_000, no, 1:30, 2024-01-02, '7', !!str 8, ~, True]"
    expected = [0.001, 1000.0, 10, -0.5, 1000, "no", "1:30", "2024-01-02", "7", "8", None, True]
    assert parse_document(text, "f.yaml") == expected


def test_aliases_and_merges():
    text = "a: &base {x: 1, y: 2}\nb: {<<: *base, y: 3}\nc: *base\n---\n"
    base = {"x": 1, "y": 2}
    assert parse_document(text, "f.yml") == {"a": base, "b": {"x": 1, "y": 3}, "c": base}


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("f.json", " \n", "is empty"),
        ("f.JSON", '{"a": 1\n]', "line 2, column 1: not valid JSON"),
        ("f.json", '{"a": 1, "a": 2}', "'a' appears twice"),
        ("f.json", "[" * 33 + "]" * 33, "nested more than 32"),
        ("f.json", "[" * 100_000, "nested more than 32"),
        ("f.json", "[" + "[]," * 1_000_000 + "1]", "limit of 1,000,000 lists"),
        ("f.json", "9" * 5000, "thousands of digits"),
        ("f.yaml", "a: 1\nb: 2\na: 3", "line 3: the key 'a' appears twice"),
        ("f.yaml", "[" * 33 + "]" * 33, "nested more than 32"),
        ("f.yaml", "[" * 100_000, "nest"),
        ("f.yaml", LAUGHS, "500,000 values"),
        ("f.yaml", CHAIN, "nested more than 32"),
        ("f.yaml", "a: &a [*a]", "names nothing complete"),
        ("f.yaml", "a: !!python/object/apply:builtins.len [[]]", "is not allowed"),
        ("f.yaml", "a: 1\n---\nb: 2", "line 3: a second document"),
        ("f.yaml", "a:\n\tb: 1", "line 2.*not tabs"),
        ("f.yaml", "[1]: 2", "a key must be a word"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(name, text, cause):
    with pytest.raises(InputError, match=f"^{name}: .*{cause}"):
        parse_document(text, name)


class Inner(Section):
    top_speed: float


class Outer(Section):
    items: list[int | Inner]


def test_keys_may_have_any_case():
    assert validate(Outer, {"ITEMS": [{"Top Speed": 2}]}).items[0].top_speed == 2


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ([1, {"top_sped": 1}], "f: items[1]: unknown key 'top_sped'; did you mean 'top_speed'?"),
        ([{"Top_Speed": True}], "f: items[0].top_speed: expected a number, got True"),
        ([{"top_speed": 1, "TOP_SPEED": 2}], "f: items[0]: the key 'top_speed' appears twice"),
        ([{}], "f: items[0]: the key 'top_speed' is missing"),
        (None, "f: items: expected a list, got nothing"),
    ],
)
def test_errors_name_the_file_the_place_and_the_cause(items, message):
    with pytest.raises(InputError) as caught:
        validate(Outer, {"items": items}, "f")
    assert str(caught.value) == message
