"""Run each released version's notebooks, as readers have kept them, on today's package."""

import ast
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


def code_of(text: str) -> tuple[str, ...]:
    """What a notebook runs, cell by cell, whatever its prose, comments and layout."""
    cells = jupytext.reads(text, "py:percent").cells
    return tuple(ast.dump(ast.parse(cell.source)) for cell in cells if cell.cell_type == "code")


def main() -> None:
    has_run: set[tuple[str, ...]] = set()
    for version, commit in RELEASED.items():
        names = git("ls-tree", "--name-only", commit, "notebooks/").decode().split()
        blobs = [f"{commit}:{name}" for name in names if name.endswith(".py")]
        by_code = {code_of(git("show", blob).decode()): blob for blob in blobs}
        new = [blob for code, blob in by_code.items() if code not in has_run]
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(check, new))
        has_run.update(by_code)
        print(f"The {len(blobs)} notebooks of {version} still run; {len(new)} had new code.")


if __name__ == "__main__":
    main()
