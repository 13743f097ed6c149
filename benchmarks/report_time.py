"""The report's time and length beside another checkout's: report_time.py CHECKOUT [OPTIONS].

The two take turns, and each is given its best of five runs. OPTIONS go to `gcb-monitor report`.
"""

import html
import os
import re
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
        page = Path(out, "report.html").read_text(encoding="utf-8")
    user = after.children_user - before.children_user
    system = after.children_system - before.children_system
    body = page.partition("<main>")[2]
    return {
        "wall seconds": wall,
        "CPU seconds": user + system,
        "words": words(body),
        "words on the first screen": words(body.partition("</header>")[0]),
    }


def words(markup: str) -> int:
    spaced = re.sub(r"</t[dh]>", " ", markup)
    return len(html.unescape(re.sub(r"<[^>]+>", "", spaced)).split())


def main(other: str, *options: str) -> None:
    checkouts = ROOT, Path(other).resolve()
    rounds = [[measure(each, list(options)) for each in checkouts] for _ in range(RUNS)]
    for name in rounds[0][0]:
        ours, theirs = (min(run[name] for run in runs) for runs in zip(*rounds, strict=True))
        print(f"{name}: {ours:.4g} against {theirs:.4g}, a ratio of {ours / theirs:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
