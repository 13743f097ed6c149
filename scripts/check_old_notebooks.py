"""Run each released version's notebooks, as readers have kept them, on today's package."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat
from released import RELEASED, git

from gcbmonitor.report.execute import execute

# Only whether they run is at stake, so few paths will do.
QUICK = {"replications": 1000, "largest_order": 1}


def check(blob: str) -> None:
    text = git("show", blob).decode()
    with tempfile.TemporaryDirectory() as scratch:
        notebook = Path(scratch, f"{Path(blob).stem}.ipynb")
        nbformat.write(jupytext.reads(text, "py:percent"), notebook)
        execute(notebook, {k: v for k, v in QUICK.items() if f"\n{k} = " in text}, Path(scratch))


def main() -> None:
    for version, commit in RELEASED.items():
        names = git("ls-tree", "--name-only", commit, "notebooks/").decode().split()
        blobs = [f"{commit}:{name}" for name in names if name.endswith(".py")]
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(check, blobs))
        print(f"The {len(blobs)} notebooks of {version} still run.")


if __name__ == "__main__":
    main()
