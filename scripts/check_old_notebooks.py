"""Run each released version's notebooks, as readers have kept them, on today's package."""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat

from gcbmonitor.report.execute import execute

ROOT = Path(__file__).resolve().parents[1]
RELEASED = {"1.0.0": "9a8f2f6", "1.1.0": "7aa6c37"}
# Only whether they run is at stake, so few paths will do.
QUICK = {"replications": 1000, "largest_order": 1}


def git(*arguments: str) -> str:
    run = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, encoding="utf-8")
    if run.returncode:
        sys.exit(f"this check needs the repository's whole history: {run.stderr.strip()}")
    return run.stdout


def check(blob: str) -> None:
    text = git("show", blob)
    with tempfile.TemporaryDirectory() as scratch:
        notebook = Path(scratch, f"{Path(blob).stem}.ipynb")
        nbformat.write(jupytext.reads(text, "py:percent"), notebook)
        execute(notebook, {k: v for k, v in QUICK.items() if f"\n{k} = " in text}, Path(scratch))


def main() -> None:
    for version, commit in RELEASED.items():
        names = git("ls-tree", "--name-only", commit, "notebooks/").split()
        blobs = [f"{commit}:{name}" for name in names if name.endswith(".py")]
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(check, blobs))
        print(f"The {len(blobs)} notebooks of {version} still run.")


if __name__ == "__main__":
    main()
