"""What agents do: a share of full speed ``along`` the perimeter, counter-clockwise, and ``inward``.

Both are in the agent's own frame, which is fixed at the start of the step. Defenders move only
along. The discrete action ``a`` is ``SIGNS[a % 3]`` along and ``SIGNS[a // 3]`` inward.
"""

import numpy as np

from perigame._checks import Bools, Floats, as_floats, place
from perigame.envs.observations import OUT_X, OUT_Y, SPEED
from perigame.errors import InputError

AXES = {"defenders": 1, "intruders": 2}
SIGNS = np.array([0.0, 1.0, -1.0])


def decode(actions: object, present: Bools, axes: int, discrete: bool, name: str) -> Floats:
    """Checked actions, of shape ``(*present.shape, axes)``. Those of the absent are ignored."""
    array = as_floats(actions, name)
    shape = present.shape if discrete else (*present.shape, axes)
    if array.shape != shape and array.squeeze().shape != tuple(n for n in shape if n != 1):
        wanted = shape[:-1] if present.ndim and axes == 1 and not discrete else shape
        raise InputError(f"{name}: expected shape {wanted}, got {array.shape}")
    width = 1 if discrete else axes
    array = np.where(present[..., None], array.reshape(*present.shape, width), 0.0)
    if discrete:
        bad = ~((array >= 0) & (array < 3**axes) & (array == np.floor(array)))
    else:
        bad = ~np.isfinite(array)
    if bad.any():
        wanted_value = f"a whole number from 0 to {3**axes - 1}" if discrete else "a finite number"
        where = place(name, bad.any(axis=-1)) if present.ndim else name
        raise InputError(f"{where}: expected {wanted_value}, got {array[bad][0]:g}")
    if discrete:
        return SIGNS[array.astype(np.int64) // 3 ** np.arange(axes) % 3]
    return np.asarray(array.clip(-1, 1))


def to_velocities(actions: Floats, intruders: Floats) -> Floats:
    """Velocities from ``(..., 2)`` actions. `intruders` are their rows of `locate`."""
    return np.asarray(_turn(actions, intruders) * intruders[..., SPEED, None])


def to_actions(velocities: Floats, intruders: Floats) -> Floats:
    """The inverse of `to_velocities`."""
    return np.asarray(_turn(velocities, intruders, -1) / intruders[..., SPEED, None])


def _turn(vectors: Floats, players: Floats, sense: int = 1) -> Floats:
    along = -players[..., OUT_Y] + 1j * sense * players[..., OUT_X]
    turned = (vectors[..., 0] + 1j * vectors[..., 1]) * along
    return np.stack([turned.real, turned.imag], axis=-1)
