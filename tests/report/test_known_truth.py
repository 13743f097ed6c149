"""Each statement of the first screen, against what really happened in a made-up record."""

import re
from functools import cache

import numpy as np
import pytest
from known_truth import TRUTHS
from support import bundled

from gcbmonitor import monitor
from gcbmonitor.analysis.outlook import outlook_of
from gcbmonitor.display.lead import formal, lead
from gcbmonitor.report.answers import answers, caution

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("as_if_stored", "checked_once")]
REAL = [bundled(year) for year in range(2020, 2027)]
# One on the way, the last of each watch, and one past both.
RELEASES = 2036, 2050, 2056, 2058


@cache
def record(name):
    return {each.year: each for each in (*REAL, *TRUTHS[name].releases())}


def papers_alarm(releases, last):
    """The year of the alarm at 5%, from the paper's formulas and its printed constant."""
    z = 0
    for year in range(2020, min(last, 2050)):
        b = releases[year + 1].imbalance.to_numpy()
        phi = b[1:61] @ b[:60] / (b[:60] @ b[:60])
        z += (b[-1] - phi * b[-2]) / np.sqrt(((b[1:61] - phi * b[:60]) ** 2).sum() / 59)
        if z <= -2.45 * np.sqrt(year - 2019):
            return year
    return None


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("name", TRUTHS)
def test_the_first_screen_is_true(name, release):
    truth, releases = TRUTHS[name], record(name)
    result = monitor(release, releases=releases.values())
    said = answers(result, outlook_of(result, 200))
    sign, amount, notice = (text for asked, text in said.items() if asked != "Which country?")
    headline, warning, newest = lead(result), caution(result), releases[release]
    assert len(" ".join([headline, formal(result), *said, *said.values(), warning]).split()) <= 190

    # No alarm without a gap, and no silence once one has been wide open for some tested years.
    is_strong, open_for = headline.startswith("Strong"), min(release, 2056) - truth.start
    if not truth.flux or open_for <= 0:
        assert not is_strong
    elif open_for >= 13:
        assert is_strong
    year = papers_alarm(releases, release)
    assert ("that test ended with 2049" in formal(result)) == (release > 2050)
    assert formal(result).endswith("it ended with 2055.") == (release > 2056)
    assert formal(result).startswith(f"Formal verdict: a strong alarm in {year}") == bool(year)

    # The screen cannot tell a fraud from a weak sink, and must not seem to.
    assert sign.startswith("Yes") == is_strong
    if is_strong:
        assert headline.endswith("emissions may be under-reported")
        assert "no proof" in sign
        assert "land or ocean taking up less" in warning
        crossed = int(re.search(r"By (\d+)", sign)[1])
        assert truth.gap(crossed) > 0
        assert ("Honest cuts" in sign) == (truth.flux == "fossil")
    elif release == 2058:
        assert (headline[-10:], warning) == (
            "up to 2055",
            "Caution: no test covers the years after 2055.",
        )
    elif "alarm:" not in headline:
        assert ("the budget has a constant error" in warning) == truth.offset_stays

    if is_strong:
        first, last, tonnes = re.search(r"(\d{4})(?:-(\d{4}))?: about (\S+)", amount).groups()
        true_gap = truth.gap(range(int(first), int(last or first) + 1)).mean()
        assert float(tonnes) / 3.664 == pytest.approx(true_gap, abs=1.2 if last else 2)
        assert notice.startswith("It seems so")
        return
    first, last = map(int, re.search(r"(\d{4})-(\d{4})", amount).groups())
    assert (first, last) == (2020, min(release - 1, 2049))
    assert ("leaves out later years" in amount) == (release > 2050)
    true_gap, fossil = truth.gap(range(first, last + 1)).mean(), newest.fluxes.fossil
    limit, unit = re.search(r"at most ([\d.]+)(%?)[^.]* on average\.", amount).groups()
    assert float(limit) * (fossil.loc[first:last].mean() / 100 if unit else 1 / 3.664) >= true_gap

    assert notice.startswith("Not any more") == (release >= 2056)
