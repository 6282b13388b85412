import json

import pytest
from typer.testing import CliRunner

from perigame.cli import app

SPEC = "samples: 20\ndefenders: [4, 6]\nsurplus: -1\ndistance: 0.2\n"


@pytest.fixture
def study(tmp_path):
    def run(text, *flags):
        (tmp_path / "spec.yaml").write_text(text)
        paths = [str(tmp_path / "spec.yaml"), "--out", str(tmp_path / "out")]
        return CliRunner().invoke(app, ["study", *paths, "--workers", "1", *flags])

    return run


def test_it_reports_the_means_and_what_it_reused(study, tmp_path):
    report = json.loads(study(SPEC, "--json").stdout)
    assert (report["rows"], report["computed"]) == (40, 40)
    next((tmp_path / "out" / "parts").iterdir()).unlink()
    again = study(SPEC)
    assert "Resuming after 20 of 40 rows" in again.stderr
    assert "40 rows, 20 of them from an earlier run" in again.stdout
    for row in report["summary"]:
        if row["measure"] == "upper":
            assert f"{row['mean']:.2f} +- {row['ci_high'] - row['mean']:.2f}" in again.stdout
    refused = study(SPEC + "seed: 1\n")
    assert refused.exit_code == 2 and "differs in seed" in refused.stderr


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (SPEC.replace("6", "x"), (), "spec.yaml: defenders[1]: expected a whole number"),
        (SPEC, ("--workers", "0"), "workers: expected a whole number, 1 or more"),
        (SPEC, ("--scheduler", "127.0.0.1:1"), "does not go with a scheduler"),
    ],
)
def test_bad_input_exits_with_2(study, text, flags, message):
    result = study(text, *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
