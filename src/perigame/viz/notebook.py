"""What Jupyter shows for a scenario, a solution, a game or a plan."""

import base64
import io

from perigame.viz.pages import page


def mimebundle(thing: object) -> dict[str, str]:
    """A picture, which survives in a saved notebook, and the usual text."""
    image = io.BytesIO()
    figure = thing.plot() if hasattr(thing, "plot") else page(thing)  # A plan has its own.
    figure.savefig(image, format="png", dpi=90, bbox_inches="tight")
    return {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": repr(thing)}
