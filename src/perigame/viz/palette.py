"""The colours and shapes of every picture, in Matplotlib and in the browser.

The hues are Okabe and Ito's, which colour-blind readers can tell apart. No meaning rests on hue
alone: each player and event has its own shape, each line its own dashes, each region its hatch.
"""

LIGHT = {
    "background": "#ffffff",
    "ink": "#1f2328",  # Text and the perimeter.
    "muted": "#6e7781",  # Secondary text, and players who have left.
    "grid": "#d8dee4",
    "target": "#eef1f4",
    "defender": "#0072b2",  # Also barriers, and the region that a defender wins alone.
    "intruder": "#d55e00",  # Also local game regions, which the intruders win.
    "capture": "#009e73",
    "breach": "#1f2328",
    "pincer": "#cc79a7",  # Also the paired-defence region.
    "implicit": "#56b4e9",
    "allowance": "#e69f00",
    "obstacle": "#b4bcc5",
    "bridge": "#2b97d4",
    "shortcut": "#b8488a",
    "watched": "#fdf6e3",
    "sector": "#8ecbf0",
    "next-sector": "#4fc3a1",
    "odd-sector": "#c3a9e6",
}
DARK = LIGHT | {
    "background": "#14181d",
    "ink": "#e6edf3",
    "muted": "#9198a1",
    "grid": "#343b44",
    "target": "#222830",
    "defender": "#56b4e9",
    "intruder": "#f5813a",
    "capture": "#2fcb9f",
    "breach": "#f0e442",
    "pincer": "#e29bc3",
    "implicit": "#b3defa",
    "obstacle": "#4b545f",
    "bridge": "#b3defa",
    "shortcut": "#e29bc3",
    "watched": "#2b2718",
    "sector": "#2f6f98",
    "next-sector": "#1f8f6f",
    "odd-sector": "#7a5fa8",
}
# Sectors take the first two by turns, and the last of an odd number takes the third.
SECTOR_COLORS = ("sector", "next-sector", "odd-sector")

SHAPES = {"defender": "circle", "intruder": "triangle", "capture": "diamond", "breach": "cross"}

# Lengths of dash and gap, in line widths, for each kind of assignment. Empty means solid.
DASHES: dict[str, tuple[float, ...]] = {
    "1v1": (),
    "pincer": (4, 2),
    "implicit": (1, 1.6),
    "chase": (5, 2, 1, 2),
}
# The colour of each kind of assignment, as a key of `LIGHT` and `DARK`.
ROLE_COLORS = {"1v1": "defender", "pincer": "pincer", "implicit": "implicit", "chase": "muted"}

REGION_OPACITY = 0.16
