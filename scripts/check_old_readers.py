"""Run each released version's reader beside today's: what it read rightly, today's must too.

The files are the tests' cluttered ones. An argument sets how many.
"""

import io
import json
import os
import runpy
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from released import RELEASED, ROOT, git

READ_ALL = """
import json, pathlib, sys
from gcbmonitor import read_release
outcomes = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        read = read_release(path)
        outcomes[path.name] = read.fluxes.to_numpy().tolist(), read.provenance.notes
    except Exception as error:
        outcomes[path.name] = [], [repr(error)]
print(json.dumps(outcomes))
"""


def read_all(files: Path, commit: str | None) -> dict[str, list]:
    tree = ROOT
    if commit:
        tree = files.parent / commit
        zipfile.ZipFile(io.BytesIO(git("archive", "--format=zip", commit))).extractall(tree)
    environment = os.environ | {"PYTHONPATH": str(tree / "src"), "OPENBLAS_NUM_THREADS": "1"}
    program = [sys.executable, "-c", READ_ALL, files]
    return json.loads(subprocess.check_output(program, env=environment))


def main(count: str = "400") -> None:
    sys.path.append(str(ROOT / "tests"))
    clutter = runpy.run_path(str(ROOT / "tests/clutter.py"))
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        files = Path(scratch, "files")
        files.mkdir()
        for seed in range(int(count)):
            clutter["cluttered"](seed, files)
        today, *earlier = pool.map(lambda c: read_all(files, c), [None, *RELEASED.values()])
    failed = False
    for version, outcomes in zip(RELEASED, earlier, strict=True):
        right = [name for name, outcome in outcomes.items() if clutter["is_right"](*outcome)]
        lost = [name for name in right if today[name][0] != outcomes[name][0]]
        print(f"{version} read {len(right)} of {count} files rightly; {len(lost)} now differ.")
        for name in lost:
            print(f"  {name}: {' '.join(today[name][1])}")
        failed |= bool(lost) or not right
    sys.exit(failed)


if __name__ == "__main__":
    main(*sys.argv[1:])
