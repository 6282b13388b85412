"""What Jupyter shows for a scenario, a solution, a game or a plan."""

import base64
import html
import io

from perigame.play.record import Game
from perigame.viz.pages import page
from perigame.viz.replay import replay_html

# The frame keeps the replay's styles, ids and keys apart from the notebook's and from other
# replays', and its sandbox gives the script no way into the notebook. A notebook that is not
# trusted loses the frame and the style, and so shows the picture.
_FRAME = (
    '<div><iframe srcdoc="{page}" sandbox="allow-scripts" title="The replay of a game" '
    'style="width: 100%; height: 600px; border: 1px solid #8884; box-sizing: border-box"></iframe>'
    '<img class="perigame-still" alt="The tracks of a game" src="data:image/png;base64,{still}">'
    "<style>iframe + img.perigame-still {{ display: none !important }}</style>"
    "<pre>{caption}</pre></div>"
)


def mimebundle(thing: object) -> dict[str, str]:
    """A picture and the usual text. A game adds its replay, for viewers that run scripts."""
    image = io.BytesIO()
    figure = thing.plot() if hasattr(thing, "plot") else page(thing)  # A plan has its own.
    figure.savefig(image, format="png", dpi=90, bbox_inches="tight")
    bundle = {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": repr(thing)}
    if isinstance(thing, Game):
        bundle["text/html"] = _FRAME.format(
            page=html.escape(replay_html(thing)),
            still=bundle["image/png"],
            caption=html.escape(repr(thing)),
        )
    return bundle
