"""Odd values that gave a true page in version 1.4.0. Each still runs, and the page owns up."""

import math
import re

import book
import pytest

pytestmark = [pytest.mark.sweep, pytest.mark.usefixtures("as_fitted")]
CHAPTERS = {name[:2]: name for name in book.NAMES}
FEW = "draw no conclusion from the simulated figures"
CASES = [
    ("00", {"replications": 1}, [FEW]),
    ("01", {"hidden_share": -0.1, "later_releases": [2020, 2021]}, ["means over-reporting"]),
    ("01", {"hidden_share": 1.5, "paper_releases": [2020, 2020]}, ["is 150%"]),
    ("02", {"largest_order": 0}, ["orders up to 0"]),
    ("02", {"largest_order": 11, "paper_releases": [2020], "later_releases": [2021]}, ["up to 11"]),
    ("03", {"m": -0.2}, ["`m` is -20%, which means over-reporting"]),
    ("03", {"m": 1.5}, ["At m = 1.5 the scenario would by then hide 5.2 GtC"]),
    ("03", {"onset": 1962}, ["give an unstable fit"]),
    ("05", {"replications": 1}, [FEW]),
    ("06", {"release": 2023, "worked_year": 2025}, ["takes 2022 for 2025"]),
    *(("06", {"worked_year": odd}, [f"takes 2025 for {odd}"]) for odd in (2019, None, 2024.5)),
    ("07", {"replications": 1, "late_onset": 31, "offset": 200}, [FEW, "takes 30 for 31"]),
    ("08", {"replications": 50}, [FEW]),
    ("08", {"replications": 1}, [FEW]),
    ("08", {"replications": 3}, [FEW]),
    (
        "09",
        {"horizon": math.inf, "block": 45, "worked_estimate": "GRESSO"},
        ["takes 30 for 45", "lacks GRESSO"],
    ),
    ("10", {"replications": 1}, [FEW]),
    ("11", {"replications": 1}, [FEW]),
    ("12", {"replications": 4, "late_onset": 31}, [FEW, "takes 30 for 31"]),
    ("13", {"replications": 5}, [FEW]),
    ("14", {"replications": 200, "m": -0.1}, ["means over-reporting"]),
    ("14", {"replications": 1, "m": 1.5, "alpha": 0.00005}, [FEW, "the waits are rough"]),
    ("15", {"replications": 19, "m": 1.5}, [FEW]),
    ("15", {"replications": 2, "m": -0.2}, [FEW, "means over-reporting"]),
]


@pytest.mark.parametrize(("chapter", "chosen", "notices"), CASES, ids=str)
def test_it_runs_and_says_what_is_odd(run, chapter, chosen, notices):
    # One record has no spread, and NumPy says so.
    page = run(CHAPTERS[chapter], on_warning="ignore", **chosen)
    assert [notice for notice in notices if notice not in page] == []
    assert not re.findall(r".{0,80}\bnan\b.{0,40}", page)
