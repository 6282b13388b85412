"""Break the mathematics on purpose, one line at a time, and see that a test fails.

``python -m tests.mutations [NUMBER ...]`` works on a copy of the source. Each break recompiles its
kernels, so a whole run takes about a quarter of an hour.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
GEOMETRY = ["tests/geometry"]
BOUNDS = [f"tests/bounds/test_{name}.py" for name in ("kernels", "solve", "verify")]
VERIFY = ["tests/bounds/test_verify.py"]
SHIELD = ["tests/play/test_shield.py", "tests/play/test_guarantees.py"]
ENGINE = ["tests/play/test_simulate.py", "tests/play/test_guarantees.py"]
PATIENCE = 900  # Seconds. A break that makes a test run for ever has been caught.

# The file, the text, its replacement, and the tests that should notice.
MUTATIONS = [
    ("geometry/circle", "- math.sqrt((1 - nu) * (1 + nu))", "- (1 - nu)", GEOMETRY),
    ("geometry/circle", "z * (1 / 39916800)", "z * 0", GEOMETRY),
    ("geometry/polygon", "along + laps * LAP", "along", GEOMETRY),
    ("geometry/polygon", "else (middle < facing)", "else (middle > facing)", GEOMETRY),
    ("geometry/polygon", "height * cosine / sine", "height * cosine", GEOMETRY),
    ("geometry/polygon", "else index[::-1]", "else index", GEOMETRY),
    ("geometry/polygon", "buckets[bucket + 1])", "buckets[bucket])", GEOMETRY),
    ("geometry/windows", "min(s - u, v - s)", "max(s - u, v - s)", GEOMETRY),
    ("geometry/windows", "2 * max(to_right, to_left)", "2 * min(to_right, to_left)", GEOMETRY),
    ("bounds/ranks", "GUARD_START] - pad)", "GUARD_START] + pad)", BOUNDS),
    ("bounds/ranks", "if posts[low] >= s:", "if posts[low] > s:", BOUNDS),
    ("bounds/ranks", "LAP + table[k, WIDEST] + 2 * pad", "LAP + 2 * pad", BOUNDS + SHIELD),
    ("bounds/ranks", "missing >= len(table)", "missing >= 1", BOUNDS + SHIELD),
    ("bounds/matching", "for lap in range(1, 3)", "for lap in range(1, 2)", BOUNDS),
    ("bounds/matching", "dropped[k] = defender > last", "dropped[k] = defender >= last", BOUNDS),
    ("bounds/staircase", "middle) + pad <", "middle) - pad <", BOUNDS),
    ("bounds/staircase", "j += first - 1 - rank", "j += first - rank", BOUNDS),
    ("bounds/sweep", "(gain + laps - 1) // laps", "(gain + laps) // laps", BOUNDS),
    ("bounds/sweep", "close_position(tree, t - count, lap_ago + t - count)", "pass", BOUNDS),
    ("bounds/search", "growth = from_afar - lap_ago - count", "growth = 0", BOUNDS),
    ("bounds/search", "guarded - (count - 1)", "guarded - count", BOUNDS),
    ("bounds/search", "max(q_lg, intruders - defenders)", "q_lg", BOUNDS),
    ("bounds/search", "while bound[cut] > q_lg:", "while bound[cut] > q_lg + 1:", BOUNDS),
    ("bounds/refine", "settled and not miscounted.any()", "not miscounted.any()", BOUNDS),
    ("bounds/verify", "if excess > 0:", "if excess > 1:", VERIFY),
    ("bounds/verify", "+ (copy == 2)", "+ 0", VERIFY),
    ("play/safety", "floor[0] - length", "floor[0] - LAP", SHIELD),
    ("play/safety", "(-2 - j) % count", "(-1 - j) % count", SHIELD),
    ("play/safety", "if held > allowed:", "if held >= allowed:", SHIELD),
    ("play/safety", "lowest = max(end, floor[j])", "lowest = max(end, floor[0] - LAP)", SHIELD),
    ("play/formation", "max(wishes[j], low[j])", "wishes[j]", SHIELD),
    ("play/formation", "    pad[0] += growth\n    safe", "    safe", SHIELD),
    ("play/formation", "(rank - 1) % count] +=", "(rank + 1) % count] +=", SHIELD),
    ("play/formation", "moved |= safe[j] < posts[j]", "moved |= False", SHIELD),
    ("play/defenses/shield", "found.upper < remaining", "found.upper > remaining", SHIELD),
    ("play/physics", "if gap <= touch:", "if gap <= 0:", ENGINE),
    ("play/physics", "closest, captors[k] = gap, d", "captors[k] = d", ENGINE),
    ("play/physics", "abs(shortest_way(defenders", "abs((defenders", ENGINE),
    ("play/physics", "min(max(moves[d], -h), h)", "moves[d]", ENGINE),
    ("play/engine", "solve_padded(scenario, TIE + reach)", "solve_padded(scenario, TIE)", ENGINE),
    ("play/attacks/optimal", "behind <= in_front", "behind > in_front", ENGINE),
    ("play/attacks/optimal", "max(behind, in_front) / 4", "np.inf", ENGINE),
    ("play/attacks/aiming", "windows.left) + 1)", "windows.left))", ENGINE),
]
# No game is known in which this break changes an answer. The test that it removes is needed by the
# argument that rough staircases give the least allowance.
KNOWN_SURVIVORS = {"settled and not miscounted.any()"}


def caught(copy, name, old, new, tests):
    path = copy / "perigame" / f"{name}.py"
    source = path.read_text()
    path.write_text(source.replace(old, new))
    command = [sys.executable, "-B", "-m", "pytest", "-xq", "-p", "no:cacheprovider", *tests]
    env = os.environ | {"PYTHONPATH": str(copy), "PERIGAME_CACHE_DIR": str(copy / "kernels")}
    try:
        done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        return True
    finally:
        path.write_text(source)
    if done.returncode > 1:
        sys.exit(f"the tests did not run:\n{done.stdout.decode()}")
    return done.returncode != 0


def main(numbers):
    survivors = []
    with tempfile.TemporaryDirectory() as folder:
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "src" / "perigame", Path(folder) / "perigame", ignore=ignore)
        for number in numbers or range(len(MUTATIONS)):
            name, old, new, _ = MUTATIONS[number]
            verdict = "caught" if caught(Path(folder), *MUTATIONS[number]) else "SURVIVED"
            survivors += [number] * (verdict != "caught" and old not in KNOWN_SURVIVORS)
            print(f"{number:2} {verdict:8} {name}: {old!r} -> {new!r}", flush=True)
    sys.exit(f"survivors: {survivors}" if survivors else 0)


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]])
