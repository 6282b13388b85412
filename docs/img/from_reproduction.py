"""Shrink the figures of a full ``perigame reproduce`` into the pictures of theory/reproduction.md.

Usage: ``python docs/img/from_reproduction.py RESULTS``, with the folder that the command wrote.
"""

import sys
from pathlib import Path

from PIL import Image

if len(sys.argv) != 2 or not (figures := sorted(Path(sys.argv[1]).glob("[3-7]-*.png"))):
    sys.exit(__doc__)
for figure in figures:
    picture = Image.open(figure).convert("RGB")
    picture.thumbnail((1300, 760))
    few_colours = picture.quantize(128, Image.Quantize.FASTOCTREE)
    few_colours.save(Path(__file__).with_name(figure.name), optimize=True)
