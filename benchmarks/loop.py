"""The CPU time of `make paper` and `make test` at some commits: python benchmarks/loop.py A B."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def cpu_seconds(target: str, folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["make", target], cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    for commit in sys.argv[1:] or ["HEAD"]:
        with tempfile.TemporaryDirectory() as scratch:
            clone = Path(scratch, "clone")
            Path(scratch, "shared").symlink_to(ROOT.parent / "shared")
            subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
            subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
            cpu_seconds("install", clone)
            for target in ("paper", "test"):
                print(f"{commit}: make {target} takes {cpu_seconds(target, clone):.0f} CPU seconds")


if __name__ == "__main__":
    main()
