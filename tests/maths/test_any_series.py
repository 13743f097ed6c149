"""`monitor_series`, against the budget's monitor, a plain loop, and another series' references."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import bundled

from gcbmonitor import MonitorError, monitor, monitor_series

REAL = [bundled(year) for year in range(2017, 2027)]
VINTAGES = pd.DataFrame({release.year: release.imbalance for release in REAL})


def statistics(result):
    return {step.year: step.statistic for step in result.steps}


Z = statistics(monitor(releases=REAL))


@pytest.mark.parametrize(
    "design",
    [
        *({}, {"horizon": 3}, {"horizon": np.inf}, {"model": (2, 1)}, {"baseline_end": 2016}),
        *({"method": name, "horizon": 8} for name in ("calibrated", "level-robust", "page")),
    ],
)
def test_it_is_the_monitor_on_the_imbalance(design):
    ours = monitor_series(VINTAGES, **{"baseline_end": 2019} | design)
    theirs = monitor(releases=REAL, **design)
    assert (ours.p_value, ours.tests, ours.checks) == (theirs.p_value, theirs.tests, theirs.checks)
    assert ours.table().equals(theirs.table().rename(columns={"imbalance": "value"}))


def test_the_growth_of_us_output(shared):
    growth = pd.read_csv(shared / "series/us_gdp_growth.csv", index_col="year")
    result = monitor_series(growth - growth.loc[:1999].mean(), baseline_end=1999)
    z = result.table().statistic
    assert z[[2000, 2009, 2023]].tolist() == pytest.approx([0.5916, -4.5663, -12.8343], abs=5e-5)
    assert [test.first_crossing for test in result.tests] == [2020, 2019, 2009]
    assert result.p_value == pytest.approx(0.022, abs=5e-4)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(-50, 3000))
def test_any_order_and_any_first_year_give_the_plain_loops_sum(seed, first):
    generator = np.random.default_rng(seed)
    editions = {n: generator.standard_normal(25 + n) for n in range(1, 6)}
    terms = []
    for y in editions.values():
        [phi], [squares], *_ = np.linalg.lstsq(y[:24, None], y[1:25])
        terms.append((y[-1] - phi * y[-2]) / np.sqrt(squares / 23))
    table = pd.DataFrame(
        {f"e{n}": pd.Series(y, first + np.arange(len(y))) for n, y in editions.items()}
    )
    shuffled = table.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
    found = statistics(monitor_series(shuffled, baseline_end=first + 24))
    assert found == pytest.approx(dict(enumerate(np.cumsum(terms), first + 25)))


@pytest.mark.parametrize(
    "table",
    [
        VINTAGES.iloc[::-1, ::-1],
        VINTAGES.rename(index=str, columns=str).astype(object).fillna(""),
        VINTAGES.astype("Float64"),
        VINTAGES.set_axis(pd.to_datetime(VINTAGES.index.astype(str))),
        VINTAGES.reindex(range(1950, 2030)),
    ],
    ids=["newest first", "text", "nullable", "dates", "blank rows"],
)
def test_tables_as_people_have_them(table):
    assert statistics(monitor_series(table, baseline_end=2019)) == Z


@pytest.mark.parametrize(
    "labels",
    [
        *((9, 10), ("9", "10"), ("2025-05-01", "2025-11-01"), ("2025Q2", "2025Q4")),
        (pd.Timestamp("2025-05-01"), pd.Timestamp("2025-11-01")),
    ],
)
def test_of_two_editions_that_end_in_one_year_the_earlier_counts(labels):
    table = VINTAGES.rename(columns={2025: labels[0]})
    table.insert(0, labels[1], VINTAGES[2025] + 1)
    assert statistics(monitor_series(table, baseline_end=2019)) == Z


def with_cell(year, edition, value):
    table = VINTAGES.astype(object)
    table.loc[year, edition] = value
    return table


REFUSED = {
    "the edition that ends in 2022 is missing": VINTAGES.drop(columns=2023),
    "edition 2023 has no figure for 1990": with_cell(1990, 2023, np.nan),
    "edition 2023 has no figure for 1959": with_cell(1959, 2023, np.nan),
    "edition 2023 has 'n/a', which is no figure, for 1990": with_cell(1990, 2023, "n/a"),
    "edition 2023 has 'inf'": with_cell(1990, 2023, np.inf),
    "no edition has a figure for 1990": VINTAGES.drop(index=1990),
    "year 1990 has more than one row": VINTAGES.rename(index={1991: 1990}),
    "editions 2025 and spring both end in 2024": VINTAGES.assign(spring=VINTAGES[2025]),
    "editions 2025 and 2025 both end": pd.concat([VINTAGES, VINTAGES[[2025]]], axis=1),
    "editions 01.2026 and 12.2025 both end": pd.concat(
        {"01.2026": VINTAGES[2025], "12.2025": VINTAGES[2025]}, axis=1
    ),
    "edition later has no figures": VINTAGES.assign(later=np.nan),
    "set_index": VINTAGES.rename_axis("year").reset_index(),
    "must hold years": VINTAGES.rename(index={1990: "1990 Q1"}),
    "must be a DataFrame": VINTAGES[2026],
    "hold no figures": pd.DataFrame(),
    "ends in 2018, before the baseline does": VINTAGES[[2018, 2019]],
    "too short": VINTAGES.loc[2005:],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_wrong_is_named(cause):
    with pytest.raises(MonitorError, match=cause):
        monitor_series(REFUSED[cause], baseline_end=2019)


@pytest.mark.parametrize("method", ["ramp", "trend-robust"])
def test_a_method_of_the_budgets_own_world_is_refused(method):
    with pytest.raises(MonitorError, match="Budget's own revisions"):
        monitor_series(VINTAGES, baseline_end=2019, method=method)


@pytest.mark.parametrize("design", [{}, {"horizon": 2}, {"baseline_end": 2025}])
def test_it_says_no_word_of_carbon(design):
    result = monitor_series(VINTAGES, **{"baseline_end": 2019} | design)
    ax = result.plot()
    plt.close(ax.figure)
    said = [
        result.summary(),
        repr(result),
        str(result.steps),
        ax.get_title("left"),
        ax.get_ylabel(),
    ]
    assert not re.search("(?i)carbon|emission|imbalance|budget|GtC|report", " ".join(said))
    assert "the mean is not zero" in " ".join(result.summary().split())
