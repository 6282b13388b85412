import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from typer.testing import CliRunner

from perigame.cli import app
from perigame.web import server

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_it_serves_a_scenario_on_loopback_until_interrupted():
    command = [
        sys.executable,
        "-m",
        "perigame",
        "serve",
        EXAMPLES / "solar_farm.yaml",
        "--port",
        "0",
        "--json",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A job in the background inherits a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            url = json.loads(process.stdout.readline())["url"]
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/", url)
            page = httpx.get(url, timeout=120, trust_env=False).text
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    start = json.loads(re.search(r'application/json">(.*?)</script>', page)[1])
    assert start["site"]["unit"] == "m"
    assert "polygon" in start["scenario"]["perimeter"]
    assert process.returncode in (0, 130)  # 130 if it was still busy, such as with compiling.
    assert "Traceback" not in errors


def test_a_port_in_use_is_an_error_only_if_it_was_asked_for(monkeypatch):
    with server.listen("127.0.0.1", 0) as taken:
        port = taken.getsockname()[1]
        result = CliRunner().invoke(app, ["serve", "--port", str(port)])
        assert result.exit_code == 2
        assert f"{port} is in use" in result.output
        monkeypatch.setattr(server, "USUAL_PORT", port)
        with server.listen("127.0.0.1", None) as other:
            assert other.getsockname()[1] != port


def test_a_scenario_that_is_too_large_is_refused_at_the_start(tmp_path):
    game = {"perimeter": {"circle": {"radius": 1}}, "defenders": [0] * 500, "intruders": []}
    (tmp_path / "big.json").write_text(json.dumps(game))
    result = CliRunner().invoke(app, ["serve", str(tmp_path / "big.json")])
    assert result.exit_code == 2
    assert "big.json: 500 defenders are too many" in result.output


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    result = CliRunner().invoke(app, ["serve"])
    assert result.exit_code == 2
    assert 'pip install ".[web]"' in result.output
