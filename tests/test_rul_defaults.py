"""The Kalman filter, the combined forecast, the lone-history method, and the choice among them."""

import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest

from cmlit import DataWarning, InputError, load, save
from cmlit.prognose import CombinedRUL, KalmanRUL, LoneRUL, choose_rul_method

pytestmark = pytest.mark.filterwarnings("error")


def path(life, power=1.0, noise=0.01, seed=0, step=4):
    """Wear that reaches 1 at `life`, up to its first reading from then on."""
    times = np.arange(0.0, life + step, step)
    scatter = np.random.default_rng(seed).normal(0, noise, len(times))
    return pd.Series((times / life) ** power + scatter, times)


def units(n, seed, power=2.0):
    lives = np.exp(np.random.default_rng(seed).normal(np.log(100), 0.2, n))
    return [path(life, power, seed=100 * seed + k) for k, life in enumerate(lives)], lives


@cache
def method(name):
    if name == "combined":
        return CombinedRUL(1.0).fit(units(8, 0, power=1.0)[0])
    return {"kalman": KalmanRUL, "lone": LoneRUL}[name](1.0)


def quiet(work, *arguments):
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        return work(*arguments)


ALL = pytest.mark.parametrize("name", ["kalman", "lone", "combined"])
LINE = path(100, step=2).loc[:60]


@ALL
def test_a_row_never_depends_on_a_later_one(name):
    whole, part = (quiet(method(name).predict, history) for history in (LINE, LINE.iloc[:17]))
    np.testing.assert_allclose(whole.quantiles[:17], part.quantiles)


@ALL
def test_a_saved_method_forecasts_the_same(name, tmp_path):
    save(method(name), tmp_path / "method.cmlit")
    again = quiet(load(tmp_path / "method.cmlit").predict, LINE)
    np.testing.assert_array_equal(again.quantiles, quiet(method(name).predict, LINE).quantiles)


@ALL
def test_a_gap_counts_down_and_a_spike_is_set_aside(name):
    spoilt = LINE.mask(LINE.index == 50).mask(LINE.index == 40, 0.95)
    with pytest.warns(DataWarning, match="flagged"):
        forecast = method(name).predict(spoilt)
    assert forecast.flagged[forecast.flagged].index.tolist() == [40]
    assert forecast.median[50] == pytest.approx(forecast.median[48] - 2)
    assert forecast.median[60] == pytest.approx(40, rel=0.15)


@ALL
def test_a_repair_starts_a_new_life(name):
    record = pd.concat([path(100, step=2).loc[:90], LINE.set_axis(LINE.index + 92)])
    forecast = quiet(method(name).predict, record)
    assert forecast.repairs == (92,) and forecast.median.iloc[-1] == pytest.approx(40, rel=0.15)


@ALL
@pytest.mark.parametrize("readings", [[0.0], [np.nan, np.nan], [0.0, np.nan, 0.1], [0.2] * 9])
def test_no_history_is_refused(name, readings):
    forecast = quiet(method(name).predict, pd.Series(readings, 4.0 * np.arange(len(readings))))
    assert bool(forecast.declined) == bool(np.isnan(forecast.median.iloc[-1]))


@pytest.mark.parametrize("kind", [KalmanRUL, LoneRUL])
def test_the_units_of_time_and_of_the_signal_do_not_matter(kind):
    falling = (5 - 1e-3 * LINE).set_axis(3600 * LINE.index + 1e9)
    scaled, plain = quiet(kind(5 - 1e-3).predict, falling), quiet(kind(1.0).predict, LINE)
    np.testing.assert_allclose(scaled.quantile(0.05) / 3600, plain.quantile(0.05), rtol=1e-5)


def test_the_kalman_interval_holds_nine_straight_lines_in_ten():
    exact = KalmanRUL(1.0, measurement_noise=0.02, process_noise=0, rate_noise=0)
    ends = [exact.predict(path(100, 1, 0.02, seed).loc[:60]).interval() for seed in range(100)]
    assert 83 <= sum(lower.iloc[-1] < 40 < upper.iloc[-1] for lower, upper in ends) <= 96
    with pytest.raises(InputError, match="measurement_noise as well"):
        KalmanRUL(1.0, rate_noise=0.1).predict(LINE)


def test_a_lone_straight_line_is_forecast_within_a_quarter():
    lines = [path(100, 1, 0.02, seed, step=1).loc[:60] for seed in range(20)]
    medians = [LoneRUL(1.0).predict(line).median.iloc[-1] for line in lines]
    np.testing.assert_allclose(medians, 40, rtol=0.25)


@pytest.mark.parametrize("power", [2, 3])
def test_lone_wear_that_speeds_up_does_not_fail_before_the_early_limit(power):
    forecast = LoneRUL(1.0).predict(path(100, power, 0.002, step=1).loc[:90])
    assert "prior" in forecast.notes[0]
    for age in 50, 70, 90:
        assert forecast.quantile(0.05)[age] < 100 - age < forecast.quantile(0.95)[age]


def test_a_lone_forecast_begins_at_the_fifth_reading_and_needs_a_trend():
    assert LoneRUL(1.0).predict(path(100, noise=0).iloc[:5]).median.notna().sum() == 1
    assert "5 readings" in LoneRUL(1.0).predict(LINE.iloc[:4]).declined
    flat = np.random.default_rng(0).normal(0.2, 0.01, (60, 40))
    reasons = [quiet(LoneRUL(1.0).predict, readings).declined for readings in flat]
    assert sum("no trend" in reason for reason in reasons) >= 57


@pytest.mark.parametrize("name", ["lone", "combined"])
def test_a_recovery_after_rest_does_not_double_the_forecast(name):
    history = path(100, noise=0.003, step=1).loc[:92]
    rested = history - 0.2 * np.exp((85 - history.index) / 4) * (history.index >= 85)
    median = quiet(method(name).predict, rested).median
    assert median.loc[85:].max() < 2 * median[84]


def test_the_combined_intervals_hold_on_new_units():
    fitted, (new, lives) = method("combined"), units(25, 1, power=1.0)
    held, errors = [], []
    for unit, life in zip(new, lives, strict=True):
        forecast = fitted.predict(unit.loc[: 0.6 * life])
        left, (lower, upper) = life - forecast.mean.index[-1], forecast.interval()
        held.append(lower.iloc[-1] < left < upper.iloc[-1])
        errors.append(abs(forecast.median.iloc[-1] / left - 1))
    assert np.mean(held) >= 0.8 and np.mean(errors) < 0.05
    whole = fitted.backtest_.xs("whole life", level="stage")["error"]
    assert whole["combined"] < whole["baseline (age alone)"] / 4
    np.testing.assert_allclose(fitted.weights_.sum(axis=1), 1)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_tiny_fleet_gives_a_bounded_interval(n):
    history = path(110, 2, seed=7).loc[:72]
    fitted, reason = choose_rul_method(history, 1.0, units(n, 2)[0])
    lower, upper = (limit.iloc[-1] for limit in fitted.predict(history).interval())
    assert 0 < lower < 38 < upper < 400
    assert fitted.backtest_.empty == (n == 1) == ("too few failures" in reason)


def test_unfinished_units_lengthen_the_forecast_of_a_new_one():
    fleet = [path(life, seed=life).loc[:100] for life in (60, 70, 150, 160, 170)]
    whole, failed = (CombinedRUL(1.0).fit(part).predict([0.0]) for part in (fleet, fleet[:2]))
    assert failed.median[0] < 75 and 90 < whole.median[0] < 170


def test_a_fleet_with_no_failure_still_teaches_and_a_flat_one_is_passed_over():
    young = [unit.loc[:56] for unit in units(3, 3, power=1.0)[0]]
    forecast = choose_rul_method(LINE, 1.0, young)[0].predict(LINE)
    assert forecast.median[60] == pytest.approx(40, rel=0.25) and "prior" in forecast.notes[0]
    with pytest.warns(DataWarning, match="The fleet was not used"):
        fitted, reason = choose_rul_method(LINE, 1.0, [pd.Series(np.zeros(60))] * 3)
    assert isinstance(fitted, LoneRUL) and "No unit of the fleet" in reason


def test_several_signals_need_no_threshold():
    fleet = [pd.DataFrame({"hot": 50 + unit, "flow": 9 - 2 * unit}) for unit in units(5, 4)[0]]
    history = fleet.pop()
    fitted, _ = choose_rul_method(history, fleet=fleet)
    left = history.index[-1] - history.index[-7]
    assert fitted.predict(history).median.iloc[-7] == pytest.approx(left, rel=0.35)


def test_a_horizon_makes_later_quantiles_infinite():
    median = method("lone").predict(LINE).median[60]
    with pytest.warns(DataWarning, match="beyond the horizon"):
        forecast = LoneRUL(1.0, horizon=median * 1.001).predict(LINE)
    assert forecast.beyond_horizon[60] == pytest.approx(0.5, abs=0.01)
    assert forecast.quantile(0.4)[60] < median < forecast.quantile(0.6)[60] == np.inf


def test_records_that_all_end_at_one_age_are_not_taken_for_failures_in_silence():
    with pytest.warns(DataWarning, match="all end at the same age"):
        CombinedRUL().fit([path(life).loc[:40] for life in (90, 110)])


def test_a_fleet_that_cannot_be_used_is_warned_of_with_its_scale():
    fleet = [1000 * (path(life) + 0.1) for life in (90, 110)]
    with pytest.warns(DataWarning) as caught:
        chosen, _ = choose_rul_method(LINE, 1.0, fleet)
    said = " ".join(str(warning.message) for warning in caught)
    assert isinstance(chosen, LoneRUL) and "was not used" in said and "another scale" in said
