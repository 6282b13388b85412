"""Break the mathematics on purpose, one line at a time, and see that a test fails.

``python -m tests.mutations [NUMBER ...]`` works on a copy of the source. Each break recompiles its
kernels, so a whole run takes about an hour. The tests must first pass on the unbroken copy, or one
that always fails would catch everything.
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
AUDIT = ["tests/bounds/test_verify_fences.py"]
SHIELD = ["tests/play/test_shield.py", "tests/play/test_guarantees.py"]
ENGINE = ["tests/play/test_simulate.py", "tests/play/test_guarantees.py"]
TOLERANCE = ["tests/play/test_tolerance.py"]
LGR = ["tests/play/defenses/test_lgr.py"]
MATCHING = ["tests/play/defenses/test_baselines.py"]
ASSIGNMENTS = ["tests/paper/test_algorithms.py", "tests/paper/test_theorems.py", *LGR]
ENVIRONMENTS = ["tests/envs/test_agents.py", "tests/envs/test_vector.py"]
SECTORS = ["tests/planning"]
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
    ("geometry/convex", "2 * max(to_right, to_left)", "2 * min(to_right, to_left)", GEOMETRY),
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
    ("bounds/verify", "if audit.has_shortcut:", "if False:", AUDIT),
    ("bounds/audit/boundary", ".argmin()]", ".argmax()]", AUDIT),
    ("bounds/audit/sight", "~at_goal & ~self._edges_at(place)[edge]", ":0", AUDIT),
    ("bounds/audit/profiles", "= TIE / 2, 2 * TIE", "= -TIE, 2 * TIE", AUDIT),
    ("bounds/audit/profiles", "plain and not self.has_shortcut", "plain", AUDIT),
    ("play/safety", "floor[0] - length", "floor[0] - LAP", SHIELD),
    ("play/safety", "(-2 - j) % count", "(-1 - j) % count", SHIELD),
    ("play/safety", "if held > allowed:", "if held >= allowed:", SHIELD),
    ("play/safety", "lowest = max(end, floor[j])", "lowest = max(end, floor[0] - LAP)", SHIELD),
    ("play/formation", "max(wishes[j], low[j])", "wishes[j]", SHIELD),
    ("play/formation", "    pad[0] += growth\n    safe", "    safe", SHIELD),
    ("play/formation", "(rank - 1) % count] +=", "(rank + 1) % count] +=", SHIELD),
    ("play/formation", "moved |= safe[j] < posts[j]", "moved |= False", SHIELD),
    ("play/formation", "if abs(drift) > pad:", "if False:", SHIELD),
    ("play/formation", "reached &= low[rank] <= posts[rank] + h", "pass", SHIELD),
    ("play/defenses/shield", "found.upper < total", "found.upper > total", SHIELD),
    ("play/defenses/shield", "self.wish.limit_step(world, velocities, h)", "h", SHIELD),
    ("geometry/convex", "        if gap <= touch:", "        if gap <= 0:", ENGINE),
    ("play/rules", "closest, captors[k] = gap, d", "captors[k] = d", ENGINE),
    ("play/rules", "abs(shortest_way(defenders", "abs((defenders", ENGINE),
    ("play/rules", "min(max(moves[d], -h), h)", "moves[d]", ENGINE),
    ("play/rules", 'h = min(h, intruder["wait"])', "pass", ["tests/play/test_late_starts.py"]),
    ("play/tolerance", 'game["reach"] + game["tolerance"]', 'game["reach"]', TOLERANCE),
    ("play/tolerance", 'while game["time"] > game["planned"]:', "while False:", TOLERANCE),
    ("play/engine", "self.scenario, TIE + width)", "self.scenario, TIE)", ENGINE),
    ("play/attacks/optimal", "behind <= in_front", "behind > in_front", ENGINE),
    ("play/attacks/optimal", "max(behind, in_front) / 4", "np.inf", ENGINE),
    ("play/attacks/aiming", "windows.left) + 1)", "windows.left))", ENGINE),
    (
        "play/defenses/lgr",
        "self.ignored = removal.removed",
        "self.ignored = removal.removed & False",
        LGR,
    ),
    ("play/defenses/lgr", "self._restore_condition(world, self.guarantee)", "pass", LGR),
    ("play/defenses/engaged", "return min(event, h)", "return h", LGR),
    ("play/defenses/engaged", "= h, -h", "= -h, h", LGR),
    ("play/defenses/mm", "self.marks[right] = intruder", "self.marks[left] = intruder", MATCHING),
    ("play/defenses/mm", "if gaps[heir] < SAME_SPOT:", "if False:", MATCHING),
    ("play/defenses/assignment", ">= 1)[::-1]", ">= 1)", ASSIGNMENTS),
    ("play/defenses/assignment", "& ~_in_r_c(game, right, n_d + 1)", "", ASSIGNMENTS),
    ("play/defenses/assignment", "if _outermost(pincer, pincers, count):", "if True:", ASSIGNMENTS),
    ("play/defenses/assignment", "% LAP + length <= end", "% LAP <= end", ASSIGNMENTS),
    ("planning/shortcuts", "2 * reach + NO_GAIN", "4 * reach + NO_GAIN", SECTORS),
    ("planning/division", "+ reach - reaction", "+ reach", SECTORS),
    ("planning/division", "np.minimum(leeway, reach), leeway", "leeway, leeway", SECTORS),
    ("play/sectors/terms", "self.breach_times - self.charge", "self.breach_times", SECTORS),
    ("play/defenses/sectors", "name_captors(world, self._ward)", "pass", SECTORS),
    ("envs/episodes", "(now - before)", "(before - now)", ENVIRONMENTS),
    (
        "envs/episodes",
        "self.steps >= settings.max_steps",
        "self.steps > settings.max_steps",
        ENVIRONMENTS,
    ),
    ("envs/games", "2 * pad + widenings(games)", "2 * pad", ENVIRONMENTS),
    ("envs/observations", "q != p and players[q, PRESENT]", "q != p", ENVIRONMENTS),
    ("envs/compiled_games", "while left > NEGLIGIBLE * dt and", "if", ENVIRONMENTS),
]
# No game is known in which this break changes an answer. The test that it removes is needed by the
# argument that rough staircases give the least allowance.
KNOWN_SURVIVORS = {"settled and not miscounted.any()"}


def passes(copy, tests):
    command = [sys.executable, "-B", "-m", "pytest", "-xq", "-p", "no:cacheprovider", *tests]
    env = os.environ | {"PYTHONPATH": str(copy), "PERIGAME_CACHE_DIR": str(copy / "kernels")}
    try:
        done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        return False
    if done.returncode > 1:
        sys.exit(f"the tests did not run:\n{done.stdout.decode()}")
    return done.returncode == 0


def caught(copy, name, old, new, tests):
    path = copy / "perigame" / f"{name}.py"
    source = path.read_text()
    path.write_text(source.replace(old, new))
    try:
        return not passes(copy, tests)
    finally:
        path.write_text(source)


def main(numbers):
    survivors, numbers = [], numbers or range(len(MUTATIONS))
    with tempfile.TemporaryDirectory() as folder:
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "src" / "perigame", Path(folder) / "perigame", ignore=ignore)
        for file in sorted({file for number in numbers for file in MUTATIONS[number][3]}):
            if not passes(Path(folder), [file]):
                sys.exit(f"{file} fails with nothing broken, so it can catch nothing")
        for number in numbers:
            name, old, new, _ = MUTATIONS[number]
            verdict = "caught" if caught(Path(folder), *MUTATIONS[number]) else "SURVIVED"
            survivors += [number] * (verdict != "caught" and old not in KNOWN_SURVIVORS)
            print(f"{number:2} {verdict:8} {name}: {old!r} -> {new!r}", flush=True)
    sys.exit(f"survivors: {survivors}" if survivors else 0)


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]])
