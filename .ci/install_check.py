"""Install the wheel, the sdist and a git URL, each in a new environment, and use them.

The git URL installs the last commit, not the working tree.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCHEMA = """
from importlib.resources import files
assert (files("perigame") / "py.typed").is_file()
print((files("perigame.files") / "scenario.schema.json").read_text())
"""
NEEDS_EXTRA = {
    "geo": ["site", "examples/estate.kml"],
    "web": ["serve", "--port", "0"],
    "rl": ["evaluate", "examples.my_policy:policy"],
    "cluster": ["study", "examples/study.yaml", "--out", "s", "--scheduler", "tcp://127.0.0.1:1"],
}


def run(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    if done.returncode != status:
        sys.exit(f"{command} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done


def check(condition, message):
    if not condition:
        sys.exit(f"install check: {message}")


def use_core(perigame, work):
    demo = json.loads(run(perigame, "demo", "--json", cwd=work).stdout)
    check(demo["score"] == 0 < demo["q_mm"], f"the demo gave {demo}")
    check('id="tape"' in (work / demo["out"]).read_text(), "the demo left no replay")
    for example in sorted((work / "examples").iterdir()):
        if example.suffix in (".json", ".yaml") and not example.stem.endswith("study"):
            run(perigame, "solve", example)
    schema = json.loads(run(perigame.with_name("python"), "-c", SCHEMA, cwd=work).stdout)
    check(schema == json.loads((ROOT / "docs/scenario.schema.json").read_text()), "stale schema")
    for extra, arguments in NEEDS_EXTRA.items():
        message = run(perigame, *arguments, status=2, cwd=work).stderr
        check(f'".[{extra}]"' in " ".join(message.split()), f"no advice for {extra}: {message}")


def use_without_a_home(perigame, work):
    """No folder for any cache can be made, and nothing may be written into the install."""
    install = perigame.parents[1]
    before = {path: path.stat().st_mtime_ns for path in install.rglob("*")}
    env = {"PATH": os.defpath, "HOME": os.devnull, "PYTHONDONTWRITEBYTECODE": "1"}
    run("chmod", "-R", "a-w", install)
    try:
        run(perigame, "solve", "examples/pincer.json", "--plot", "pincer.png", cwd=work, env=env)
    finally:
        run("chmod", "-R", "u+w", install)
    after = {path: path.stat().st_mtime_ns for path in install.rglob("*")}
    check(before == after, "it wrote into its own install")


def use_explorer(perigame, work):
    command = [perigame, "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=work, stdout=subprocess.PIPE, text=True) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+/", line) for line in server.stdout)
            address = next(filter(None, found))[0]
            local = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            check(b"<html" in local.open(address, timeout=120).read(), "no explorer page")
            for file in (ROOT / "src" / "perigame").glob("*/static/*.js"):
                name = f"{file.parents[1].name}/{file.name}"
                served = local.open(f"{address}static/{name}", timeout=120).read()
                check(served == file.read_bytes(), f"{name} is not served")
        finally:
            server.kill()


def install_and_use(scratch, name, source):
    began, env, work = time.monotonic(), scratch / name, scratch / f"{name}-work"
    shutil.copytree(ROOT / "examples", work / "examples")
    run(sys.executable, "-m", "venv", env)
    pip, perigame = env / "bin" / "pip", env / "bin" / "perigame"
    run(pip, "install", "--no-compile", f"perigame @ {source}")
    use_core(perigame, work)
    if name == "wheel":
        use_without_a_home(perigame, work)
    run(pip, "install", "--no-compile", f"perigame[web] @ {source}")
    use_explorer(perigame, work)
    print(f"{name}: installs and works ({time.monotonic() - began:.0f} s)", flush=True)


def main(scratch):
    run(sys.executable, "-m", "build", "--outdir", scratch, ROOT)
    sources = {
        "wheel": next(scratch.glob("*.whl")).as_uri(),
        "sdist": next(scratch.glob("*.tar.gz")).as_uri(),
        "git": f"git+file://localhost{ROOT}",  # Older pips want a host in a named requirement.
    }
    with ThreadPoolExecutor(len(sources)) as pool:
        checks = [pool.submit(install_and_use, scratch, *pair) for pair in sources.items()]
    for done in checks:
        done.result()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
