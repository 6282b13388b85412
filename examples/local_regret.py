"""Plot the regret of the "local" defence against its sensing radius.

python examples/local_regret.py local-regret.png
"""

import sys

from matplotlib.figure import Figure

from perigame import envs

RADII = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3)
STYLES = {"12v11": ("#d55e00", "^"), "6v5": ("#0072b2", "o"), "3v2": ("#009e73", "s")}

figure = Figure((6, 3.6), layout="constrained")
ax = figure.subplots()
for size, (color, marker) in STYLES.items():
    results = [envs.evaluate("local", size=size, sensing_radius=radius) for radius in RADII]
    means = [result.regret for result in results]
    print(size, dict(zip(RADII, means, strict=True)))
    ax.plot(RADII, means, color=color, marker=marker, ms=4, label=size.replace("v", " against "))
    lows, highs = zip(*((result.ci_low, result.ci_high) for result in results), strict=True)
    ax.fill_between(RADII, lows, highs, color=color, alpha=0.2, linewidth=0)
ax.set(xlabel="Sensing radius (the target's radius is 1)", ylabel="Mean regret (breaches)")
ax.spines[["top", "right"]].set_visible(False)
ax.grid(axis="y", alpha=0.3)
ax.legend(frameon=False, title="Bands are 95% intervals")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "local-regret.png", dpi=110)
