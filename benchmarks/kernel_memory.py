"""The peak resident memory of each notebook's kernel, on Linux.

An argument multiplies the replications, and any further ones choose notebooks by their start.
"""

import re
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat

from gcbmonitor.report.execute import execute

ROOT = Path(__file__).resolve().parents[1]
PEAK = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000)"


def main(factor: str = "1", *names: str) -> None:
    for source in sorted(ROOT.glob("notebooks/*.py")):
        if names and not source.name.startswith(names):
            continue
        notebook = jupytext.read(source)
        usual = re.search(r"(?m)^replications = (\w+)", source.read_text(encoding="utf-8"))
        chosen = {"replications": int(factor) * int(usual[1])} if usual else {}
        notebook.cells.append(nbformat.v4.new_code_cell(PEAK))
        with tempfile.TemporaryDirectory() as scratch:
            peak = (
                execute(notebook, source.name, chosen, Path(scratch))
                .cells[-1]
                .outputs[0]
                .text.strip()
            )
        print(f"{source.stem}: {peak} MB", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
