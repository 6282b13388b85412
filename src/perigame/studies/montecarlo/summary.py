"""Means and confidence intervals, from exact sums that are gathered one part at a time."""

import csv
import io
import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from scipy.special import betaincinv, stdtrit

from perigame.files.text import inert
from perigame.studies.montecarlo.layout import Layout, Part

BOUNDS = ("lower", "upper", "q_lg", "q_mm", "exact")
OUTCOMES = ("score", "captured", "timed_out")
SHARES = ("exact", "timed_out")
TAIL = 0.025  # On each side of a 95% interval.


@dataclass
class Tally:
    """Whole numbers, summed without rounding."""

    count: int = 0
    total: int = 0
    squares: int = 0
    least: float = math.inf
    most: float = -math.inf

    def add(self, values: Any) -> None:
        numbers = np.asarray(values, np.int64)
        self.count += len(numbers)
        self.total += int(numbers.sum())
        self.squares += int((numbers * numbers).sum())
        self.least = min(self.least, int(numbers.min()))
        self.most = max(self.most, int(numbers.max()))

    def statistics(self, share: bool) -> dict[str, float | None]:
        """The interval is Clopper and Pearson's for a `share`, and otherwise Student's."""
        n, k = self.count, self.total
        mean = k / n
        sd = math.sqrt((n * self.squares - k * k) / (n * (n - 1))) if n > 1 else None
        low = high = None
        if share:
            low = float(betaincinv(k, n - k + 1, TAIL)) if k > 0 else 0.0
            high = float(betaincinv(k + 1, n - k, 1 - TAIL)) if k < n else 1.0
        elif sd is not None:
            half = float(stdtrit(n - 1, 1 - TAIL)) * sd / math.sqrt(n)
            low, high = mean - half, mean + half
        spread = {"sd": sd, "min": self.least, "max": self.most}
        return {"samples": n, "mean": mean, "ci_low": low, "ci_high": high, **spread}


def measures(layout: Layout) -> tuple[str, ...]:
    """The columns that are summarised."""
    if not layout.spec.plays:
        return BOUNDS
    return (*BOUNDS, *OUTCOMES, "near_misses") if layout.code else BOUNDS + OUTCOMES


def summarise(layout: Layout, tables: Iterable[tuple[Part, Any]]) -> list[dict[str, Any]]:
    """A row for each setting and measure, from parts in the order of their rows."""
    rows = []
    for number, group in groupby(tables, lambda entry: entry[0].setting):
        tallies = {measure: Tally() for measure in measures(layout)}
        for _, table in group:
            for measure, tally in tallies.items():
                tally.add(table[measure])
        values = layout.settings[number]._asdict()
        setting = {"setting": number} | {key: one for key, one in values.items() if one is not None}
        for measure, tally in tallies.items():
            rows.append(setting | {"measure": measure} | tally.statistics(measure in SHARES))
    return rows


def as_csv(rows: list[dict[str, Any]]) -> bytes:
    """The summary as a file that a spreadsheet opens safely."""
    stream = io.StringIO()
    writer = csv.DictWriter(stream, list(rows[0]))
    writer.writeheader()
    for row in rows:
        writer.writerow({key: inert(one) if type(one) is str else one for key, one in row.items()})
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
