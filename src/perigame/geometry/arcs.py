"""The arc lengths of a ring's vertices."""

import numpy as np

from perigame._checks import Floats


def running_totals(lengths: Floats) -> Floats:
    """The sum of the first 1, 2, ... of `lengths`, each right to its last digit.

    A plain running sum rounds once for each edge, and over many equal edges those errors add up to
    more than a tie. NumPy's long double is no cure: on Windows and Apple's processors it is a plain
    double. So find exactly what each addition lost (Knuth's two-sum), and add the losses back.
    """
    totals = np.cumsum(lengths)
    before = np.append(0.0, totals)[:-1]
    added = totals - before
    lost = (before - (totals - added)) + (lengths - added)
    return np.asarray(totals + np.cumsum(lost))
