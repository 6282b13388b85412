"""A game as a GIF or an MP4."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image, ImageColor

from perigame._atomic import replacing
from perigame.files.text import PathLike, as_path
from perigame.play.record import ROLES, Game
from perigame.viz import canvas
from perigame.viz.activity import stints
from perigame.viz.games import MAX_ASSIGNED, draw_moment, start_game
from perigame.viz.moments import matchup, tally
from perigame.viz.palette import LIGHT

SECONDS = 6  # Of play, whatever the game's own length.
HOLD_FIRST, HOLD_LAST = 1, 2  # Seconds.
INCHES = 5.6
GIF_RATE, GIF_DPI = 20, 100
MP4_RATE, MP4_DPI = 30, 150  # H.264 needs an even number of pixels each way.


def save_gif(game: Game, path: PathLike) -> None:
    """Write a looping GIF."""
    # One palette and no dither keep still pixels still, which is what makes a GIF small.
    colors, images = _gif_palette(), frames(game, SECONDS * GIF_RATE, GIF_DPI)
    first, *rest = (image.quantize(palette=colors, dither=Image.Dither.NONE) for image in images)
    durations = [1000 * HOLD_FIRST, *[1000 // GIF_RATE] * (len(rest) - 1), 1000 * HOLD_LAST]
    with replacing(as_path(path)) as scratch:
        first.save(scratch, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def save_mp4(game: Game, path: PathLike) -> None:
    """Write a video through ffmpeg, which picks its best encoder for the container."""
    images = frames(game, SECONDS * MP4_RATE, MP4_DPI)
    first = next(images)
    source = f"-f rawvideo -pix_fmt rgb24 -s {first.width}x{first.height} -r {MP4_RATE} -i pipe:"
    output = "-pix_fmt yuv420p -f mp4"
    with replacing(as_path(path)) as scratch, tempfile.TemporaryFile() as log:
        scratch.touch()  # So that an unwritable folder is reported as such.
        command = ["ffmpeg", "-y", "-v", "error", *source.split(), *output.split()]
        ffmpeg = subprocess.Popen([*command, f"file:{scratch}"], stdin=subprocess.PIPE, stderr=log)
        # If ffmpeg fails its pipe closes, which Windows calls EINVAL. Its log says why.
        with suppress(OSError), ffmpeg:
            assert ffmpeg.stdin
            for image in chain([first] * (HOLD_FIRST * MP4_RATE + 1), images):
                ffmpeg.stdin.write(pixels := image.tobytes())
            ffmpeg.stdin.writelines([pixels] * (HOLD_LAST * MP4_RATE))
        if ffmpeg.wait():
            log.seek(0)
            cause = log.read(400).decode(errors="replace").strip()
            raise OSError(f"{as_path(path)}: ffmpeg failed: {cause}")


def frames(game: Game, count: int, dpi: int) -> Iterator[Image.Image]:
    """`count` pictures at even times. What never moves is drawn once."""
    figure = Figure((INCHES, INCHES), dpi, facecolor=LIGHT["background"])
    screen = FigureCanvasAgg(figure)
    ax = start_game(game, figure.add_axes((0.02, 0.1, 0.96, 0.8)))
    ax.set_axis_off()
    still = set(ax.get_children())
    name = game.scenario.name
    heading = f"{canvas.shorten(name, 28)}: {matchup(game)}" if name else matchup(game)
    words = {"ha": "center", "va": "center", "parse_math": False, "usetex": False}
    figure.text(0.5, 0.965, canvas.shorten(heading, 64), None, color=LIGHT["ink"], **words)
    clock = figure.text(0.5, 0.925, "", None, color=LIGHT["muted"], family="monospace", **words)

    for time in _telling_times(game):
        draw_moment(ax, game, time, labels=False)
    if entries := canvas.legend_entries(ax):
        style = {"frameon": False, "fontsize": "small", "labelcolor": LIGHT["ink"]}
        figure.legend(entries.values(), entries.keys(), loc="lower center", ncols=4, **style)
        bottom = max(0.1, 0.03 + 0.035 * -(-len(entries) // 4))  # A fence's legend has more rows.
        ax.set_position((0.02, bottom, 0.96, 0.9 - bottom))
    for artist in set(ax.get_children()) - still:
        artist.remove()
    screen.draw()  # type: ignore[no-untyped-call]
    background = screen.copy_from_bbox(figure.bbox)  # type: ignore[no-untyped-call]

    for time in np.linspace(0, game.times[-1], count):
        screen.restore_region(background)  # type: ignore[no-untyped-call]
        draw_moment(ax, game, time, labels=None)
        moving = [artist for artist in ax.get_children() if artist not in still]
        for artist in sorted(moving, key=lambda artist: artist.zorder):
            ax.draw_artist(artist)
            artist.remove()
        clock.set_text(tally(game, time))
        figure.draw_artist(clock)
        yield Image.fromarray(np.asarray(screen.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]


def _gif_palette() -> Image.Image:
    """Each colour that is drawn, faded in steps into the background as smooth edges are."""
    names: tuple[str, ...] = (
        "ink",
        "muted",
        "defender",
        "intruder",
        "capture",
        "pincer",
        "implicit",
    )
    names += ("obstacle", "bridge", "shortcut")
    paper, target, *inks = (
        np.array(ImageColor.getrgb(LIGHT[name])) for name in ("background", "target", *names)
    )
    fades = [paper + (ink - paper) * step / 6 for ink in inks for step in range(1, 7)]
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.rint([paper, target, *fades]).astype(np.uint8).tobytes())
    return palette


def _telling_times(game: Game) -> list[float]:
    """Moments that between them show every kind of mark, for the legend."""
    rows = {0, len(game.times) - 1}
    if game.defenders.shape[1] <= MAX_ASSIGNED:
        uses = [game.assignments["role"] == role for role in range(len(ROLES))]
        uses.append(game.assignments["implicit"] >= 0)
        rows.update(int(used.any(axis=1).argmax()) for used in uses)
    times = [float(game.times[row]) for row in sorted(rows)]
    times += [(stint.start + stint.end) / 2 for stint in stints(game)[:1]]
    # All may be waiting at first, and gone at last.
    return [*times, min(float(np.min(game.scenario.start_times, initial=np.inf)), times[-1])]
