"""The released versions, which later ones must keep working, from the repository's history."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASED = {
    "1.0.0": "9a8f2f6",
    "1.1.0": "7aa6c37",
    "1.2.0": "c0df467",
    "1.3.0": "53d7563",
    "1.3.1": "506f862",
    "1.4.0": "d81201d",
    "1.5.0": "2a56c6c",
}


def git(*arguments: str) -> bytes:
    run = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True)
    if run.returncode:
        sys.exit(f"this check needs the repository's whole history: {run.stderr.decode().strip()}")
    return run.stdout
