"""Weibull lives and the decisions made from them, against closed forms and simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, special, stats

from cmlit import DataWarning, InputError, load, save
from cmlit.prognose import WeibullRUL, best_replacement_age, best_time_to_act

pytestmark = pytest.mark.filterwarnings("error")


def exact(shape, scale=1000.0):
    method = WeibullRUL().fit([1, 2, 3])
    method.shape_, method.scale_ = shape, scale
    return method


def at_ages(*ages):
    return pd.Series(np.nan, [0, *ages])


@pytest.mark.parametrize(("shape", "scale"), [(0.6, 1e-3), (2.5, 1e3), (25, 1e9)])
def test_the_fit_solves_the_likelihood_equations(shape, scale):
    lives = np.random.default_rng(0).weibull(shape, 60)
    ages, failed = np.minimum(lives, 1), lives < 1

    def score(b):
        return 1 / b + np.log(ages[failed]).mean() - np.average(np.log(ages), weights=ages**b)

    b = optimize.brentq(score, 0.1, 100)
    method = WeibullRUL().fit(scale * ages, failed)
    assert method.shape_ == pytest.approx(b, rel=1e-3)
    assert method.scale_ == pytest.approx(scale * ((ages**b).sum() / failed.sum()) ** (1 / b), 1e-3)


def test_the_forecast_is_conditional_on_age():
    forecast, law = exact(2.5).predict(at_ages(800)), stats.weibull_min(2.5, scale=1000)
    chance = forecast.failure_probability(200).iloc[-1]
    assert chance == pytest.approx(1 - law.sf(1000) / law.sf(800), abs=1e-3)
    assert forecast.mean.iloc[0] == pytest.approx(law.mean(), rel=1e-3)
    assert forecast.std.iloc[0] == pytest.approx(law.std(), rel=2e-3)
    assert np.ptp(exact(1).predict(at_ages(500, 5000)).median) < 1e-6
    assert 0 <= exact(200).predict(at_ages(1e6)).median.iloc[-1] < 1e-3


def test_a_saved_weibull_forecasts_the_same(tmp_path):
    fleet = [pd.Series(np.linspace(0, 1, n)) for n in (30, 41, 50, 58)]
    method, history = WeibullRUL(0.9).fit(fleet), fleet[1]
    save(method, tmp_path / "lives.cmlit")
    forecast = load(tmp_path / "lives.cmlit").predict(history)
    np.testing.assert_array_equal(forecast.quantiles, method.predict(history).quantiles)
    assert (forecast.median == 0).equals(history >= 0.9)


@pytest.mark.parametrize(
    ("ages", "failed", "words"),
    [
        ([3, 4, 5], [1, 0, 0], "at least 2"),
        ([5, 5, 3], [1, 1, 0], "same age"),
        ([3, np.nan, 5], None, "finite number"),
        ([3, 4, 5], [1, 0], "each of the 3"),
        ([], None, "at least 2"),
    ],
)
def test_lives_that_say_too_little_are_refused(ages, failed, words):
    with pytest.raises(InputError, match=words):
        WeibullRUL().fit(ages, failed)


@pytest.mark.parametrize(("shape", "ratio"), [(1.5, 10), (2.5, 3), (4, 1000), (12, 10)])
def test_the_best_age_is_that_of_quadrature(shape, ratio):
    law = stats.weibull_min(shape, scale=1000)

    def rate(age):
        return (1 + (ratio - 1) * law.cdf(age)) / integrate.quad(law.sf, 0, age)[0]

    best = optimize.minimize_scalar(rate, bounds=(1, 1200))
    found = best_replacement_age(exact(shape), 1, ratio)
    assert found["age"] == pytest.approx(best.x, rel=0.02)
    assert found["cost_rate"] == pytest.approx(best.fun, rel=1e-3)
    assert found["risk"] == pytest.approx(law.cdf(found["age"]), rel=0.01)


@pytest.mark.parametrize(("shape", "ratio"), [(0.7, 10), (1, 10), (3, 1)])
def test_without_wear_or_a_dearer_failure_it_is_best_to_run_on(shape, ratio):
    found = best_replacement_age(exact(shape), 1, ratio)
    assert found["age"] == np.inf
    assert found["cost_rate"] == pytest.approx(ratio / 1000 / special.gamma(1 + 1 / shape), 0.01)


def test_the_planned_stop_costs_what_simulation_finds():
    plan = best_time_to_act(exact(3).predict(at_ages(200, 1500)), 1, 10)
    lives = 1000 * np.random.default_rng(0).weibull(3, 400_000)
    lives = lives[lives > 200]

    def rate(stop):
        return np.where(lives < stop, 10, 1).sum() / np.minimum(lives, stop).sum()

    stop = plan.loc[200, "time"]
    assert plan.loc[200, "cost_rate"] == pytest.approx(rate(stop), rel=0.01)
    assert rate(stop) < min(rate(0.85 * stop), rate(1.15 * stop))
    assert plan.loc[1500, "wait"] == 0


def test_a_plan_has_dates_and_knows_a_failed_unit():
    days = pd.date_range("2030-01-01", periods=101, tz="UTC")
    method = WeibullRUL(threshold=1).fit([80, 100, 120])
    plan = best_time_to_act(method.predict(pd.Series(np.linspace(0, 1, 101), days)), 1, 10)
    assert (plan["time"].iloc[0] - days[0]).days == int(plan["wait"].iloc[0]) > 40
    assert plan["wait"].iloc[-1] == 0 and plan["cost_rate"].iloc[-1] == pytest.approx(0.1, 1e-3)


@pytest.mark.parametrize("costs", [(0, 1), (10, 1), (1, np.nan)])
def test_costs_are_checked(costs):
    with pytest.raises(InputError, match="planned_cost must"):
        best_replacement_age(exact(2), *costs)


def test_a_record_that_begins_in_mid_life_is_warned_of():
    method = exact(3.0)
    with pytest.warns(DataWarning, match="counted from its first row, at 600"):
        as_new = method.predict(pd.Series([1.0], [600])).median.iloc[-1]
    assert method.predict(pd.Series([np.nan, 1.0], [0, 600])).median.iloc[-1] < as_new / 2
