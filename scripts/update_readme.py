"""Rewrite the README's verdict, figure and bias from the newest release, and its link to Binder."""

import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
from binder_links import launch_link, public_address

from gcbmonitor import Result, monitor
from gcbmonitor.analysis.findings import baseline_mean, failed_assumptions
from gcbmonitor.display.lead import each_test, lead
from gcbmonitor.maths.assumptions import MEAN

ROOT = Path(__file__).resolve().parents[1]
README, CHART = ROOT / "README.md", ROOT / "docs/monitor.png"


def updated(text: str, result: Result, address: str) -> str:
    binder = "A link to Binder will follow once the repository is public."
    if address:
        binder = f"[![Binder](https://mybinder.org/badge_logo.svg)]({launch_link(address)})"
    blocks = {
        "verdict": f"**{lead(result)}.** {each_test(result)} {basis(result)}",
        "binder": binder,
        "bias": bias(result),
        "figure": f"![The score Z against its boundaries. {each_test(result)}](docs/monitor.png)",
    }
    for name, block in blocks.items():
        before, start, rest = text.partition(f"<!-- {name} -->\n")
        indent = before.rpartition("\n")[2]
        lines = textwrap.wrap(block, 115, break_long_words=False, break_on_hyphens=False)
        filled = "".join(f"{indent}{line}\n" for line in lines)
        text = before + start + filled + indent + rest[rest.index("<!-- end of") :]
    return text


def basis(result: Result) -> str:
    source = result.releases[result.release].provenance
    doubts = ["is preliminary"] * source.preliminary
    # Until the workbook itself is added, the record of provenance says so.
    if "Not read from the workbook" in source.verification:
        doubts.append("was taken from public extracts")
    which = f", which {' and '.join(doubts)}" if doubts else ""
    return f"That is with the budget's {result.release} release{which}."


def bias(result: Result) -> str:
    """The newest release's offset, if it fails the check of a zero mean."""
    if result.release not in failed_assumptions(result).get(MEAN, ()):
        return ""
    found, effect = "little", "hides even more"
    if baseline_mean(result, result.release) < 0:
        found, effect = "much", "can raise a false alarm"
    return (
        f"And release {result.release} finds too {found} carbon in the average year, a bias that "
        f"{effect}."
    )


def chart_stamp(result: Result) -> str:
    """Kept inside the picture, so that a test can tell when it is stale."""
    steps = (f"{step.year}:{step.statistic:.3f}" for step in result.steps)
    return " ".join([f"Release {result.release}", *steps])


def main() -> None:
    result = monitor(data_dir=ROOT / "data")
    text = updated(README.read_text(encoding="utf-8"), result, public_address())
    README.write_text(text, encoding="utf-8")
    stamp = {"Software": None, "Comment": chart_stamp(result)}
    plt.switch_backend("agg")
    plt.style.use("default")  # whatever a matplotlibrc says
    result.plot().figure.savefig(CHART, dpi=110, metadata=stamp)


if __name__ == "__main__":
    main()
