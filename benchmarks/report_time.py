"""The report's time beside another checkout's: report_time.py CHECKOUT [OPTIONS].

The two take turns, and each is given its best of five runs. OPTIONS go to `gcb-monitor report`.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RUNS = 5


def measure(checkout: Path, options: list[str]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "gcbmonitor", "report", "--out", out, *options]
        environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
        before, start = os.times(), time.perf_counter()
        subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
        wall, after = time.perf_counter() - start, os.times()
    user = after.children_user - before.children_user
    system = after.children_system - before.children_system
    return {"wall seconds": wall, "CPU seconds": user + system}


def main(other: str, *options: str) -> None:
    checkouts = ROOT, Path(other).resolve()
    rounds = [[measure(each, list(options)) for each in checkouts] for _ in range(RUNS)]
    for name in rounds[0][0]:
        ours, theirs = (min(run[name] for run in runs) for runs in zip(*rounds, strict=True))
        print(f"{name}: {ours:.4g} against {theirs:.4g}, a ratio of {ours / theirs:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
