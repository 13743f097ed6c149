"""Rewrite the README's verdict and caution from the newest release, and its link to Binder."""

import textwrap
from pathlib import Path

from binder_links import launch_link, public_address

from gcbmonitor import Result, monitor
from gcbmonitor.display.lead import lead, table_of_tests
from gcbmonitor.report.slides import first_warning

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"


def updated(text: str, result: Result, address: str) -> str:
    binder = "A link to Binder will follow once the repository is public."
    if address:
        binder = f"[![Binder](https://mybinder.org/badge_logo.svg)]({launch_link(address)})"
    tests = table_of_tests(result)
    table = [f"| {' | '.join(row)} |" for row in (tests, ["---"] * 4, *tests.to_numpy())]
    caution = first_warning(result)
    blocks = {
        "verdict": [f"**{lead(result)}.** {basis(result)}", "", *table, ""],
        "binder": [binder],
        "caution": textwrap.wrap(
            caution and f"The newest report adds this caution: {caution}", 115
        ),
    }
    for name, lines in blocks.items():
        before, start, rest = text.partition(f"<!-- {name} -->\n")
        after = rest[rest.index(f"<!-- end of {name} -->") :]
        text = before + start + "".join(f"{line}\n" for line in lines) + after
    return text


def basis(result: Result) -> str:
    source = result.releases[result.release].provenance
    doubts = ["is preliminary"] * source.preliminary
    # Until the workbook itself is added, the record of provenance says so.
    if "Not read from the workbook" in source.verification:
        doubts.append("was taken from another group's extract of the official workbook")
    which = f", which {' and '.join(doubts)}" if doubts else ""
    return f"That is with the budget's {result.release} release{which}."


if __name__ == "__main__":
    newest = monitor(data_dir=ROOT / "data")
    README.write_text(updated(README.read_text("utf-8"), newest, public_address()), "utf-8")
