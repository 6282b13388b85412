"""What Jupyter shows for a solution or a game."""

import base64
import io

from perigame.viz.pages import page


def mimebundle(thing: object) -> dict[str, str]:
    """A picture, which survives in a saved notebook, and the usual text."""
    image = io.BytesIO()
    page(thing).savefig(image, format="png", dpi=90, bbox_inches="tight")
    return {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": repr(thing)}
