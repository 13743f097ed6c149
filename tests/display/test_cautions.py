"""Warnings come in one fixed order, and the first is the report's caution."""

from dataclasses import replace

import pytest
from support import bundled, following, made_up_future, revised, with_figure

from gcbmonitor import monitor
from gcbmonitor.analysis import findings
from gcbmonitor.data.doubts import DOUBT_CODES
from gcbmonitor.data.release import Provenance
from gcbmonitor.display import cautions
from gcbmonitor.maths.assumptions import ASSUMPTIONS
from gcbmonitor.report.slides import first_warning

pytestmark = pytest.mark.usefixtures("as_if_stored")
REAL = [bundled(year) for year in range(2019, 2027)]
SLIP = with_figure(revised(following(REAL[-1], 0)), "land", 2025, -3.64)


@pytest.mark.parametrize(
    ("releases", "design", "codes"),
    [
        (REAL, {}, ["baseline-mean", "preliminary-data"]),
        (REAL[:-2], {}, ["baseline-trend"]),
        (REAL[:-3], {}, []),
        (REAL, {"horizon": 3, "model": "0,0"}, ["baseline-mean", "preliminary-data"]),
        ([*REAL, SLIP], {}, ["unconfirmed-doubt", "baseline-mean"]),
    ],
)
def test_the_first_warnings(releases, design, codes):
    result = monitor(releases=releases, **design)
    found = cautions.for_readers(result)
    assert list(found)[:2] == codes
    assert first_warning(result) == (found[codes[0]][0] if codes else "")


def test_every_code_has_plain_words():
    of_findings = (value for name, value in vars(findings).items() if name.isupper())
    codes = {*DOUBT_CODES, *ASSUMPTIONS, *(each for each in of_findings if isinstance(each, str))}
    assert set(cautions._IN_PLAIN_WORDS) == codes - {findings.UNKNOWN}


def test_an_offset_is_described_by_its_sign():
    def offset(*later):
        result = monitor(
            releases=[*REAL, *(replace(r, provenance=Provenance("1.0")) for r in later)]
        )
        return cautions.for_readers(result)["baseline-mean"][0]

    assert offset().endswith("can mask under-reporting.")
    assert "can mask under-reporting, or raise" in offset(*made_up_future(2027, offset=-0.8))
