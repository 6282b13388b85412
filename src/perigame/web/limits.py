"""How much a request may ask of the explorer. Larger games belong to Python or the command line."""

from perigame.errors import InputError
from perigame.files.text import MB
from perigame.geometry.shape import LAP
from perigame.scenario import Scenario

MAX_REQUEST_BYTES = 1 * MB
MAX_FILE_BYTES = 16 * MB
MAX_PENDING = 16  # Requests that are being read or answered.

MAX_TEAM = 100
MAX_CORNERS = 2_000
MAX_LAPS = 20  # That a defender could run before an intruder can arrive. The solver walks them.
MAX_STEPS = 2_000  # Of a game's longest step; the policies' own events add some.
MAX_STEERED_GAMES = 8
MAX_STEERED_STEPS = 10_000


def check_size(scenario: Scenario) -> None:
    """Refuse a scenario that could not be answered at once."""
    perimeter = scenario.perimeter
    for name, size, most in (
        ("defenders", len(scenario.defenders), MAX_TEAM),
        ("intruders", len(scenario.intruders), MAX_TEAM),
        ("polygon vertices", len(perimeter.outline()), MAX_CORNERS),
    ):
        if size > most:
            raise InputError(
                f"{size:,} {name} are too many for the explorer, whose limit is {most:,}; "
                "perigame solve and perigame simulate take more"
            )
    laps = perimeter.distance(scenario.intruders) / perimeter._unit / scenario._scaled().nu / LAP
    if laps.max(initial=0) > MAX_LAPS:
        raise InputError(
            f"intruders[{laps.argmax()}]: is too far or too slow for the explorer: a defender "
            f"could run {laps.max():,.1f} laps before it arrives, and the limit is {MAX_LAPS}"
        )
