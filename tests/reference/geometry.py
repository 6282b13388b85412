"""Windows from their definitions, in the user's units, with no code of the package's."""

import numpy as np

import perigame as pg


def point(perimeter, s):
    """Points as complex numbers."""
    if isinstance(perimeter, pg.Circle):
        return complex(*perimeter.center) + perimeter.radius * np.exp(1j * s / perimeter.radius)
    ring = np.append(perimeter.vertices @ [1, 1j], perimeter.vertices[0] @ [1, 1j])
    starts = np.append(0, np.cumsum(abs(np.diff(ring))))
    return np.interp(np.mod(s, starts[-1]), starts, ring)


def breach_points(perimeter, x, nu):
    """``(s_R, s_L)`` by the circle's formula, or by trying every visible edge."""
    if isinstance(perimeter, pg.Circle):
        radius, offset = perimeter.radius, x - complex(*perimeter.center)
        half = np.arccos(nu * radius / max(abs(offset), radius)) - np.arccos(nu)
        return radius * (np.angle(offset) - half), radius * (np.angle(offset) + half)
    ring = perimeter.vertices @ [1, 1j]
    steps = np.roll(ring, -1) - ring
    lengths = abs(steps)
    local = (x - ring) * lengths / steps
    foot, height = local.real, -local.imag
    starts = np.cumsum(lengths) - lengths
    visible = height > 1e-14 * lengths.sum()
    if not visible.any():
        edge = abs(local - np.clip(foot, 0, lengths)).argmin()
        return (starts[edge] + foot[edge],) * 2
    starts[: np.flatnonzero(~visible)[0]] += lengths.sum()  # Keep the chain on one lap.
    lean = height[visible] * nu / np.sqrt(1 - nu**2) if nu < 1 else np.inf
    found = []
    for sign in (-1, 1):
        s = starts[visible] + np.clip(foot[visible] + sign * lean, 0, lengths[visible])
        found.append(s[np.argmax(sign * s - abs(x - point(perimeter, s)) / nu)])
    return tuple(found)


class Intruder:
    def __init__(self, perimeter, position, nu):
        self.perimeter, self.x, self.nu = perimeter, complex(*position), nu
        self.right, self.left = breach_points(perimeter, self.x, nu)
        self.a = self.left - self.tau(self.left)
        self.b = self.right + self.tau(self.right)
        self.span = self.left + self.tau(self.left) - self.right + self.tau(self.right)

    def tau(self, s):
        return abs(self.x - point(self.perimeter, s)) / self.nu

    def margin(self, u, v):
        s = np.clip((u + v) / 2, self.right, self.left)
        return np.minimum(s - u, v - s) - self.tau(s)


def intruders_of(scenario):
    nu = np.broadcast_to(scenario.intruder_speed, len(scenario.intruders)) / scenario.defender_speed
    return [Intruder(scenario.perimeter, *one) for one in zip(scenario.intruders, nu, strict=True)]
