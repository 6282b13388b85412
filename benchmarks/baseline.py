"""The paper's method, written literally and compiled: the yardstick of the other benchmarks.

It tests every intruder against every LGR, finds ``Q_LG`` by trying every cut of the circle, and
runs Algorithm 2. It has the package's own geometry kernels, and updates its table of scores in
place rather than counting again.
"""

import math

import numba
import numpy as np

from perigame.geometry.convex import window_table
from perigame.geometry.shape import LAP, TIE
from perigame.geometry.windows import margin, row


@numba.njit(error_model="numpy")
def _membership(shape, table, posts):
    """``member[k, i, w]``: whether intruder `k` is in the LGR of ``(i, i + w)``."""
    count = len(posts)
    unrolled = np.concatenate((posts, posts + LAP))
    member = np.zeros((len(table), count, count + 1), np.int8)
    for k in range(len(table)):
        windows = row(table, k)
        for i in range(count):
            shift = LAP * math.floor((windows.guard_start - TIE - posts[i]) / LAP)
            u = posts[i] + shift
            for w in range(1, count):
                member[k, i, w] = margin(shape, windows, u, unrolled[i + w] + shift) > TIE
            member[k, i, count] = u + LAP - windows.guard_end > TIE
    return member


@numba.njit
def _q_lg(scores):
    count, best = len(scores), 0
    totals = np.zeros(count + 1, np.int64)
    for cut in range(count):
        for j in range(1, count + 1):
            total = totals[j - 1]
            for i in range(j):
                start = cut + i - count if cut + i >= count else cut + i
                total = max(total, totals[i] + scores[start, j - i])
            totals[j] = total
        best = max(best, totals[count])
    return best


@numba.njit
def _add(scores, member, sign):
    for i in range(scores.shape[0]):
        for w in range(scores.shape[1]):
            scores[i, w] += sign * member[i, w]


@numba.njit
def paper_method(shape, posts, intruders, nu):
    """``Q_LG``, and how many intruders Algorithm 2 removes."""
    member = _membership(shape, window_table(shape, intruders, nu), posts)
    scores = np.empty((len(posts), len(posts) + 1), np.int64)
    for w in range(len(posts) + 1):
        scores[:, w] = 1 - w
    for k in range(len(member)):
        _add(scores, member[k], 1)
    q_lg = left = _q_lg(scores)
    removed = 0
    for k in range(len(member)):
        if left == 0:
            break
        _add(scores, member[k], -1)
        without = _q_lg(scores)
        if without < left:
            left, removed = without, removed + 1
        else:
            _add(scores, member[k], 1)
    return q_lg, removed
