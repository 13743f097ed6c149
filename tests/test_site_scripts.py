"""What the site's scripts say, without a browser or a built book."""

import pytest
import site_reports
from support import bundled

from gcbmonitor import monitor
from gcbmonitor.phrases import p_value_text


@pytest.mark.parametrize(
    ("p_value", "text"),
    [
        (0.3231, "0.323"),
        (0.32004, "0.32004"),
        (0.3181, "0.32"),
        (0.32, "0.32"),
        (0.1003, "0.1003"),
        (0.0502, "0.0502"),
        (0.21, "0.21"),
        (0.0001, "below 0.001"),
    ],
)
def test_a_p_value_is_never_rounded_across_a_level(p_value, text):
    assert p_value_text(p_value) == text
    assert (p_value_text(0.2012), p_value_text(0.2012, [0.2])) == ("0.20", "0.201")


def test_the_list_gives_a_release_its_own_failed_checks():
    releases = [bundled(year) for year in range(2020, 2027)]
    rows = {y: site_reports.archive_row(monitor(y, releases=releases)) for y in (2024, 2025, 2026)}
    assert ["trend" in row for row in rows.values()] == [True, False, False]
    assert "the mean is not zero" in rows[2025]
