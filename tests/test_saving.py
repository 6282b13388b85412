import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageColor, ImageSequence

import perigame as pg
from perigame.saving import check_game_path
from perigame.viz import animation
from perigame.viz.palette import LIGHT

GAME = pg.load_game(Path(__file__).parent / "data/formats/game_v1.json")


@pytest.fixture(autouse=True)
def few_frames(monkeypatch):
    monkeypatch.setattr(animation, "SECONDS", 1)
    monkeypatch.setattr(animation, "GIF_RATE", 5)
    monkeypatch.setattr(animation, "MP4_RATE", 4)


def pixels(image, kind):
    """How many pixels above the legend have the colour of `kind`."""
    above = np.asarray(image.convert("RGB"), int)[: int(0.9 * image.height)]
    return np.count_nonzero(np.abs(above - ImageColor.getrgb(LIGHT[kind])).max(axis=2) < 12)


def test_a_gif_plays_to_the_end(tmp_path):
    pg.save(GAME, tmp_path / "game.gif")
    with Image.open(tmp_path / "game.gif") as gif:
        captures = [pixels(frame, "capture") for frame in ImageSequence.Iterator(gif)]
    assert [count > 20 for count in captures] == [False, False, False, False, True]


def test_a_game_that_is_over_at_once_is_one_frame(tmp_path):
    pg.save(pg.simulate(pg.Scenario(pg.Circle(), [0.0], [[1, 0]])), tmp_path / "game.gif")
    with Image.open(tmp_path / "game.gif") as gif:
        assert gif.n_frames == 1
        assert pixels(gif, "capture") > 20


def test_a_picture_and_a_replay(tmp_path):
    pg.save(GAME, tmp_path / "new/game.PNG")
    pg.save(GAME, tmp_path / "game.html")
    with Image.open(tmp_path / "new/game.PNG") as picture:
        assert pixels(picture, "capture") > 20
    assert "One of each" in (tmp_path / "game.html").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="ffmpeg is absent")
def test_a_video_holds_every_frame(tmp_path):
    pg.save(GAME, path := tmp_path / "-a %d: game.mp4")
    probe = ["ffprobe", "-v", "error", "-show_entries", "stream=nb_frames", "-of", "csv=p=0"]
    frames = subprocess.run([*probe, f"file:{path}"], capture_output=True, check=True).stdout
    assert int(frames) == 4 * (animation.HOLD_FIRST + 1 + animation.HOLD_LAST)


def test_a_missing_ffmpeg_is_reported_before_any_work(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    check_game_path("game.gif")
    with pytest.raises(pg.InputError, match="needs the program ffmpeg"):
        check_game_path("game.mp4")


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for ffmpeg is a shell script")
def test_a_failing_ffmpeg_leaves_the_old_file(tmp_path, monkeypatch):
    (tmp_path / "ffmpeg").write_text("#!/bin/sh\necho no encoder >&2\nexit 1\n")
    (tmp_path / "ffmpeg").chmod(0o755)
    (tmp_path / "game.mp4").write_text("kept")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(OSError, match="ffmpeg failed: no encoder"):
        pg.save(GAME, tmp_path / "game.mp4")
    assert (tmp_path / "game.mp4").read_text() == "kept"
    assert len(list(tmp_path.iterdir())) == 2


def test_bad_calls_are_named(tmp_path):
    with pytest.raises(pg.InputError, match="a game is saved as one of"):
        pg.save(GAME, tmp_path / "game.yaml")
    with pytest.raises(pg.InputError, match=r"pg.save\(thing, path\)"):
        pg.save(tmp_path / "game.json", GAME)
    assert not list(tmp_path.iterdir())
