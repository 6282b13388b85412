import sys
import time

import pytest

from perigame.cli import progress


@pytest.mark.parametrize(("terminal", "end"), [(True, "\r"), (False, "\n")])
def test_the_clock_ticks_until_the_work_ends(monkeypatch, capsys, terminal, end):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "TERMINAL_SECONDS" if terminal else "LOG_SECONDS", 0.01)
    seen, deadline = "", time.monotonic() + 60
    with progress.clock("Playing"):
        while not seen and time.monotonic() < deadline:
            time.sleep(0.02)
            seen = capsys.readouterr().err
    rest = capsys.readouterr()
    assert seen.startswith("Playing: ") and f" s{end}" in seen + rest.err
    assert rest.err.endswith("   \r") is terminal
    assert not rest.out


def test_quick_work_shows_no_clock(capsys):
    with progress.clock("Playing"):
        pass
    assert capsys.readouterr() == ("", "")
