"""`monitor_series`, against the budget's monitor, a plain loop, and another series' references."""

import json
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
    ours = monitor_series(VINTAGES, **{"baseline_end": 2019, "method": "paper"} | design)
    theirs = monitor(releases=REAL, **design)
    assert ours.p_value == theirs.p_value
    for kind in ("tests", "checks"):
        for own, other in zip(getattr(ours, kind), getattr(theirs, kind), strict=True):
            for name, value in vars(other).items():
                assert getattr(own, name) == pytest.approx(value)
    assert ours.table().equals(theirs.table().rename(columns={"imbalance": "value"}))


def test_the_growth_of_us_output(shared):
    growth = pd.read_csv(shared / "series/us_gdp_growth.csv", index_col="year")
    result = monitor_series(growth - growth.loc[:1999].mean(), baseline_end=1999, method="paper")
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
    found = statistics(monitor_series(shuffled, baseline_end=first + 24, method="paper"))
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
    assert statistics(monitor_series(table, baseline_end=2019, method="paper")) == Z


PUBLISHED = pd.to_datetime([f"{year}-11-20" for year in VINTAGES] + ["2025-12-24"])


@pytest.mark.parametrize(
    "labels",
    [
        PUBLISHED,
        *(PUBLISHED.strftime(form) for form in ("%Y-%m-%d", "GDP_%Y%m%d", "%b %Y", "%YM%m")),
        PUBLISHED.to_period("M"),
        [*range(1, 11), 9.5],
        [*map(str, range(2, 22, 2)), "19"],
    ],
    ids=lambda labels: str(labels[0]),
)
def test_of_two_editions_that_end_in_one_year_the_earlier_counts(labels):
    table = VINTAGES.assign(again=VINTAGES[2025] + 1).set_axis(labels, axis="columns")
    shuffled = table.sample(frac=1, axis="columns", random_state=0)
    assert statistics(monitor_series(shuffled, baseline_end=2019, method="paper")) == Z


@pytest.mark.parametrize("step", [1, -1])
def test_other_labels_leave_the_order_to_the_columns(step):
    table = VINTAGES.copy()
    table.insert(9, "again", VINTAGES[2025] + 1)
    table = table.set_axis([*"qwertyuiopa"], axis="columns").iloc[:, ::step]
    assert statistics(monitor_series(table, baseline_end=2019, method="paper")) == Z


QUARTERS, MONTHS = (pd.period_range("1947", periods=67, freq=each) for each in "QM")


@pytest.mark.parametrize(
    ("periods", "rows"),
    [
        *((QUARTERS, QUARTERS.strftime(form)) for form in ("%Y:Q%q", "%Yq%q", "%Y Q%q", "Q%q %Y")),
        *((MONTHS, MONTHS.strftime(form)) for form in ("%Y:%m", "%Y-%m", "%YM%m", "%b %Y")),
        *((each, each) for each in (QUARTERS, MONTHS)),
        *((each, each.to_timestamp(how=how)) for each in (QUARTERS, MONTHS) for how in "se"),
        (QUARTERS, 1947 + np.arange(67) / 4),
        (MONTHS, (1947 + np.arange(67) / 12).round(3)),
    ],
    ids=lambda labels: str(labels[1]),
)
def test_quarters_and_months_give_the_same_figures_under_their_own_names(periods, rows):
    for end in (rows[60], str(periods[60])):
        result = monitor_series(VINTAGES.set_axis(rows), baseline_end=end, method="paper")
        assert statistics(result) == dict(zip(periods[61:], Z.values(), strict=True))
    assert json.loads(result.to_json())["tests"][-1]["first_crossing"] == str(periods[65])
    with pytest.raises(MonitorError, match="baseline_end must be a"):
        monitor_series(VINTAGES.set_axis(rows), baseline_end=1950)


@pytest.mark.parametrize("index", [None, "year", ["edition", "year"]])
def test_a_long_table_is_refused_with_a_line_that_reshapes_it(index):
    long = VINTAGES.melt(var_name="edition", ignore_index=False).dropna().reset_index()
    long = pd.concat([long.assign(land=name) for name in "ab"], ignore_index=True)
    table = long.set_index(index) if index else long
    with pytest.raises(MonitorError, match="long table") as refusal:
        monitor_series(table, baseline_end=2019)
    wide = eval(str(refusal.value).partition("a column with ")[2])
    assert statistics(monitor_series(wide, baseline_end=2019, method="paper")) == Z


def test_so_is_one_country_picked_from_a_long_table():
    long = VINTAGES.melt(var_name="edition", ignore_index=False).dropna().reset_index()
    picked = pd.concat([long.assign(land=name) for name in "ab"], ignore_index=True)[len(long) :]
    with pytest.raises(MonitorError, match="long table") as refusal:
        monitor_series(picked, baseline_end=2019)
    wide = eval(str(refusal.value).partition("a column with ")[2], {"table": picked})
    assert statistics(monitor_series(wide, baseline_end=2019, method="paper")) == Z


def test_a_baseline_that_ends_before_the_editions_begin_is_told_where_it_can_end():
    with pytest.raises(MonitorError, match="baseline with 2020 or later"):
        monitor_series(VINTAGES.loc[:, VINTAGES.loc[2021].notna()], baseline_end=2015)


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("rising_levels", r"random walk.*diff\(\)"),
        ("projection_rows", "edition 2019-04-15 is dated before"),
        ("later_edition_ends_earlier", "2024-09-01.*2024-03-01"),
        ("month_year_labels", "032022"),
        ("zeros_then_one", "does not vary"),
        ("edition_starts_later", -0.71),
        ("alfred_labels", -0.68),
    ],
)
def test_the_troublesome_tables(shared, name, outcome):
    table = pd.read_csv(shared / f"series/troubles/{name}.csv", index_col=0)
    if isinstance(outcome, str):
        with pytest.raises(MonitorError, match=outcome):
            monitor_series(table, baseline_end=2019)
    else:
        result = monitor_series(table, baseline_end=2019, method="paper")
        assert result.steps[-1].statistic == pytest.approx(outcome, abs=0.005)


def test_the_default_sees_the_falls_that_200_missed_and_learns_from_swiss_first_prints(shared):
    def default(name, end):
        table = pd.read_csv(shared / f"series/{name}.csv", index_col=0)
        return monitor_series(table, baseline_end=end)

    assert default("troubles/nonzero_mean", 2019).tests[0].rejected
    growth = default("us_gdp_growth", 1999)
    assert growth.steps[-1].statistic == pytest.approx(-12.8343, abs=5e-5)
    assert [test.rejected for test in growth.tests] == [False, True, True]
    assert default("swiss_gdp_growth", "2009Q4").first_prints.editions == 38


def test_a_failed_assumption_stands_beside_the_verdict_wherever_that_is_shown():
    result = monitor_series(VINTAGES, baseline_end=2019, method="paper")
    assert {"baseline-mean", "first-prints-on-trust"} <= {each.code for each in result.warnings}
    title, opening = result.plot().get_title("left"), result.summary().partition("\n\n")[0]
    for said in (title, opening, repr(result), result._repr_html_(), result.to_dict()["verdict"]):
        assert "the mean is not zero" in " ".join(said.split())


def with_cell(year, edition, value):
    table = VINTAGES.astype(object)
    table.loc[year, edition] = value
    return table


REFUSED = {
    "the edition that ends in 2022 is missing": VINTAGES.drop(columns=2023),
    "edition 2023 has no figure for 1990": with_cell(1990, 2023, np.nan),
    "edition 2023 has 'n/a', which is no figure, for 1990": with_cell(1990, 2023, "n/a"),
    "edition 2023 has 'inf'": with_cell(1990, 2023, np.inf),
    "no edition has a figure for 1990": VINTAGES.drop(index=1990),
    "year 1990 has more than one row": VINTAGES.rename(index={1991: 1990}),
    "edition spring ends in 2024 and edition 2026 in 2025": VINTAGES.assign(spring=VINTAGES[2025]),
    "edition 2025 ends in 2024 and edition 2025 in 2024": pd.concat(
        [VINTAGES, VINTAGES[[2025]]], axis=1
    ),
    "edition later has no figures": VINTAGES.assign(later=np.nan),
    "set_index": VINTAGES.rename_axis("year").reset_index(),
    "must be years, quarters or months": VINTAGES.rename(index={1990: "spring"}),
    "must be a DataFrame": VINTAGES.to_numpy(),
    "use table.T": VINTAGES.T,
    "edition 2017 is dated before": VINTAGES.set_axis(range(1961, 2028)),
    "too large to be real": with_cell(2025, 2026, -1e308),
    "limit of 5,000 rows": pd.Series(0.0, range(1, 5002)),
    "holds no figures": pd.DataFrame(),
    "ends in 2018, before the baseline does": VINTAGES[[2018, 2019]],
    "too short": VINTAGES.loc[2005:],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_wrong_is_named(cause):
    with pytest.raises(MonitorError, match=cause):
        monitor_series(REFUSED[cause], baseline_end=2019)


@pytest.mark.parametrize("method", ["ramp", "trend-robust"])
def test_a_method_of_the_budgets_own_world_is_refused(method):
    with pytest.raises(MonitorError, match="must be one of"):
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
    assert result._repr_html_().count("<tr") == 4
