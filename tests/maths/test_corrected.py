"""The default method for any series, against a separate simulation and the method notes' rates."""

import numpy as np
import pandas as pd
import pytest
from series_rates import WORLDS, World, freedom, rates, statistic_and_kappa

from gcbmonitor import MonitorError, monitor_series
from gcbmonitor.maths.widened_boundary import WidenedBoundary


def table_of(editions, last=90):
    columns = {n: pd.Series(y[:, 0], range(1, n + 1)) for n, y in editions.items() if n <= last}
    return pd.DataFrame(columns)


TABLE = table_of(World(-0.5, 0.4).editions(10, 1, seed=1), last=66)


@pytest.mark.parametrize(("early", "learnt_from"), [(0, 0), (4, 0), (5, 4), (20, 19)])
def test_it_gives_the_separate_simulations_statistic(early, learnt_from):
    editions = World(-0.5, 0.4).editions(early, 1, seed=early)
    z, kappa = statistic_and_kappa(editions, 60)
    result = monitor_series(table_of(editions), baseline_end=60, alphas=0.05)
    assert result.table().statistic.to_numpy() == pytest.approx(z[:, 0])
    assert result.boundary.kappa == pytest.approx(kappa[0])
    assert result.boundary.degrees_of_freedom == pytest.approx(freedom(editions[60])[0])
    assert result.first_prints.editions == learnt_from
    assert ("on trust" in result.summary().replace("\n", " ")) == (learnt_from == 0)


@pytest.mark.parametrize(("horizon", "kappa"), [(1, 0.1), (30, 1 / 60), (30, 2), (400, 0.05)])
def test_the_boundary_has_its_level_on_simulated_terms(horizon, kappa):
    generator, paths = np.random.default_rng(0), 40_000
    terms = generator.standard_normal((horizon, paths), np.float32)
    z = (terms + np.sqrt(kappa) * generator.standard_normal(paths)).cumsum(axis=0)
    critical = WidenedBoundary(horizon, kappa, 10**6).critical(0.1, horizon)
    assert (z <= -critical[:, None]).any(axis=0).mean() == pytest.approx(0.1, abs=0.0045)


def test_an_open_horizon_costs_little_more_than_a_long_one():
    long, open_ = (WidenedBoundary(horizon, 0.05, 57).constant(0.05) for horizon in (1000, None))
    assert long < open_ < long + 0.02


@pytest.mark.slow
@pytest.mark.parametrize("name", [*WORLDS][:8])
def test_false_alarms_power_and_refusals_with_20_early_editions(name):
    world = WORLDS[name]
    alarms, refused = rates(world, 20, 10_000)
    assert alarms >= 0.6 if world.fall else alarms <= 0.075
    assert {0.35: refused <= 0.05, 0.7: refused < 0.25, 1: refused > 0.93}[world.phi]


@pytest.mark.parametrize("method", ["corrected", "paper"])
@pytest.mark.parametrize("scale", [1e-200, 1e16, 1e200])
def test_the_verdict_is_the_same_in_any_unit(scale, method):
    plain, scaled = (monitor_series(k * TABLE, baseline_end=60, method=method) for k in (1, scale))
    assert scaled.p_value == pytest.approx(plain.p_value)
    assert scaled.tests[0].next_threshold / scale == pytest.approx(plain.tests[0].next_threshold)
    assert scaled.warnings == plain.warnings


@pytest.mark.filterwarnings("error")
def test_a_large_mean_changes_nothing_and_is_refused_where_zero_is_assumed():
    plain, moved = (monitor_series(TABLE + mean, baseline_end=60) for mean in (0, 1e10))
    assert moved.p_value == pytest.approx(plain.p_value, abs=1e-4)
    threshold = moved.tests[0].next_threshold - 1e10
    assert threshold == pytest.approx(plain.tests[0].next_threshold, abs=1e-3)
    assert moved.warnings == plain.warnings
    with pytest.raises(MonitorError, match="subtract its mean"):
        monitor_series(TABLE + 1e10, baseline_end=60, method="paper")


@pytest.mark.parametrize("model", ["ar1", (0, 0), (2, 0), (0, 1)])
@pytest.mark.parametrize(("direction", "sign"), [("fall", -1), ("rise", 1), ("either", 1)])
def test_the_next_threshold_is_where_the_alarm_begins(model, direction, sign):
    design = {"baseline_end": 60, "alphas": 0.01, "model": model, "direction": direction}
    [test] = monitor_series(TABLE, **design).tests
    threshold = test.next_upper_threshold if direction == "either" else test.next_threshold
    for step, crossed_by in ((-1e-4, None), (1e-4, "fall" if sign < 0 else "rise")):
        table = TABLE.reindex(range(1, 68))
        table[67] = [*TABLE[66], threshold + sign * step]
        result = monitor_series(table, **design)
        assert result.tests[0].crossed_by == crossed_by
        assert (result.p_value <= 0.01) == bool(crossed_by)


def test_a_rise_is_the_fall_of_the_negated_series_and_the_plot_follows():
    rise = monitor_series(TABLE, baseline_end=60, direction="rise")
    fall = monitor_series(-TABLE, baseline_end=60)
    assert rise.p_value == pytest.approx(fall.p_value)
    assert rise.table().iloc[:, -5:].to_numpy() == pytest.approx(-fall.table().iloc[:, -5:])
    either = monitor_series(TABLE, baseline_end=60, direction="either")
    for result, sides in ((rise, [1]), (fall, [-1]), (either, [-1, 1])):
        ends = [line.get_ydata()[-1] for line in result.plot().lines if len(line.get_xdata()) == 10]
        assert list(np.sign(ends)) == sides * 3


def test_a_plain_series_is_a_table_that_was_never_revised():
    table = table_of(World().editions(0, 1), last=66)
    series, vintages = (monitor_series(each, baseline_end=60) for each in (table[66], table))
    assert (series.p_value, series.first_prints) == (vintages.p_value, None)
    assert "first-prints-on-trust" not in {each.code for each in series.warnings}
