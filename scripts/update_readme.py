"""Rewrite the README's verdict and chart from the newest release in data/."""

import re
import textwrap
from pathlib import Path

from gcbmonitor import MonitorError, Result, examine, monitor
from gcbmonitor.display import cautions, sensitivity, verdict

ROOT = Path(__file__).resolve().parents[1]
README, CHART = ROOT / "README.md", ROOT / "docs/monitor.png"
BLOCK = re.compile(r"(?<=<!-- verdict -->\n).*?(?=<!-- end of verdict -->)", re.DOTALL)


def verdict_text(result: Result) -> str:
    alarms = {test.first_crossing for test in result.tests if test.first_crossing}
    when = f" The first alarm came in {min(alarms)}, and it stands." if alarms else ""
    try:
        examined = sensitivity.in_one_sentence(result, examine(result))
    except MonitorError:
        examined = sensitivity.in_one_sentence(result, None)
    paragraphs = [
        f"**Release {result.release}. {verdict.headline(result)}.**{when} "
        f"{verdict.evidence(result)} An alarm is no proof of misreporting.",
        f"{examined} {verdict.hidden_amount(result)}".strip(),
        " ".join(f"**{title}.** {message}" for title, message in cautions.by_cause(result)),
    ]
    wrapped = (textwrap.fill(text, 100, break_on_hyphens=False) for text in paragraphs if text)
    return "\n\n".join(wrapped) + "\n"


def main() -> None:
    result = monitor(data_dir=ROOT / "data")
    text = README.read_text(encoding="utf-8")
    README.write_text(BLOCK.sub(lambda _: verdict_text(result), text), encoding="utf-8")
    figure = result.plot().figure
    figure.set_figheight(3.2)
    figure.savefig(CHART, dpi=130, metadata={"Software": None, "Comment": chart_stamp(result)})


def chart_stamp(result: Result) -> str:
    """Kept inside the picture, so that a test can tell when it is stale."""
    return " ".join(f"{step.year}:{step.statistic:.3f}" for step in result.steps)


if __name__ == "__main__":
    main()
