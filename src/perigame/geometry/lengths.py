"""The length of a vector, rounded alike in compiled code and in Python.

They round ``x ** 2`` and `math.hypot` differently, so kernels use neither. `np.hypot` is safe, and
is for numbers whose squares may overflow.
"""

import math

from perigame._jit import step


@step
def squared_length(dx: float, dy: float) -> float:
    """``dx² + dy²``."""
    return dx * dx + dy * dy


@step
def length_of(dx: float, dy: float) -> float:
    """``√(dx² + dy²)``."""
    return math.sqrt(dx * dx + dy * dy)
