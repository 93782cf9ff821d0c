"""The promises that all four RUL methods share, and their handling of awkward input."""

import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

from cmlit import (
    DataWarning,
    FleetBootstrapRUL,
    InputError,
    LinearDrift,
    NortonCreep,
    ParticleFilterRUL,
    SimilarityRUL,
    TrendBootstrapRUL,
    load,
    save,
)
from cmlit.prognose import interval_score, simulate_blades

pytestmark = pytest.mark.filterwarnings("error")

BLADES = simulate_blades(14, random_state=0)
FLEET, HISTORY = BLADES.readings[1:], BLADES.readings[0].loc[:1500]
METHODS = {
    "creep filter": ParticleFilterRUL(NortonCreep(), 1.5, n_particles=200, random_state=0),
    "drift filter": ParticleFilterRUL(LinearDrift(), 1.5, n_particles=200, random_state=0),
    "fleet": FleetBootstrapRUL(threshold=1.5, random_state=0),
    "fleet features": FleetBootstrapRUL(threshold=1.5, features="causal", random_state=0),
    "fleet quadratic": FleetBootstrapRUL(threshold=1.5, variance="reading", random_state=0),
    "trend": TrendBootstrapRUL(1.5, random_state=0),
    "smooth trend": TrendBootstrapRUL(1.5, "readings", random_state=0, smooth=True),
    "similarity": SimilarityRUL(1.5),
}
every_method = pytest.mark.parametrize("name", METHODS)


@cache
def fitted(name):
    return METHODS[name] if name == "creep filter" else clone(METHODS[name]).fit(FLEET)


def figures(forecast):
    return forecast.to_frame().to_numpy(dtype=float)


@every_method
def test_the_forecast_is_near_the_truth(name):
    forecast = fitted(name).predict(HISTORY)
    lower, upper = forecast.interval(0.9)
    assert forecast.mean.index.equals(HISTORY.index)
    assert forecast.mean[1500] == pytest.approx(BLADES.life[0] - 1500, rel=0.12)
    assert 0 < lower[1500] < forecast.median[1500] < upper[1500] < 2500


@every_method
def test_a_later_reading_changes_no_earlier_forecast(name):
    whole, part = fitted(name).predict(HISTORY), fitted(name).predict(HISTORY.iloc[:37])
    np.testing.assert_allclose(figures(part), figures(whole)[:37], rtol=1e-12)


@every_method
@pytest.mark.parametrize("origin", [1e6, pd.Timestamp("2030-03-01", tz="Europe/Rome")])
def test_irregular_times_may_be_shifted_or_be_timestamps(name, origin):
    uneven = HISTORY.drop(HISTORY.index[[3, 4, 11, 20, 21, 22, 40]])
    days = uneven.index if origin == 1e6 else pd.to_timedelta(uneven.index, unit="D")
    with warnings.catch_warnings(record=True, action="always") as caught:
        moved = fitted(name).predict(uneven.set_axis(origin + days))
    clocks_differ = origin != 1e6 and name != "creep filter" and "trend" not in name
    assert ["taken to be days" in str(w.message) for w in caught] == [True] * clocks_differ
    np.testing.assert_allclose(figures(moved), figures(fitted(name).predict(uneven)), rtol=1e-9)
    assert moved.mean.index.equals(origin + days)


@pytest.mark.parametrize("name", list(METHODS)[1:])
@pytest.mark.parametrize(("gain", "offset", "hours"), [(1e-9, 0, 86_400), (-1e5, 3e7, 1e-3)])
def test_units_do_not_matter_and_degradation_may_fall(name, gain, offset, hours):
    def convert(history):
        return (offset + gain * history).set_axis(history.index * hours)

    method = clone(METHODS[name]).set_params(threshold=offset + gain * 1.5)
    forecast = method.fit([convert(unit) for unit in FLEET]).predict(convert(HISTORY))
    expected = fitted(name).predict(HISTORY).mean.iloc[-1]
    tolerance = 0.05 if "filter" in name else 1e-6  # the filter's draws are not mirrored
    assert forecast.mean.iloc[-1] / hours == pytest.approx(expected, rel=tolerance)


@every_method
def test_a_missing_reading_only_counts_down(name):
    mean = fitted(name).predict(HISTORY.where(HISTORY.index < 1450)).mean
    assert mean[1440] - mean[1500] == pytest.approx(60, abs=15 if "filter" in name else 1e-6)


@every_method
def test_rows_before_the_first_reading_have_no_forecast(name):
    mean = fitted(name).predict(HISTORY.where(HISTORY.index >= 60)).mean
    assert mean.iloc[:2].isna().all() and mean.iloc[35:].notna().all()


@every_method
@pytest.mark.parametrize(
    ("history", "words"),
    [
        (pd.concat([HISTORY, HISTORY.iloc[-1:]]), "Duplicate time: 1500"),
        (HISTORY.iloc[::-1], "not in increasing order"),
        (HISTORY.rename({30: np.nan}), "no time"),
        (HISTORY.rename(str), "numbers or timestamps"),
        (HISTORY.iloc[:0], "no rows"),
        (HISTORY * np.nan, "at least"),
        (HISTORY.replace(HISTORY[30], np.inf), "infinite"),
        (FLEET, "one unit"),
        ("blade.csv", "one unit"),
    ],
)
def test_a_bad_history_is_refused_with_its_cause(name, history, words):
    with pytest.raises(InputError, match=words):
        fitted(name).predict(history)


@every_method
@pytest.mark.parametrize("day", [300, 1200, 1500])
@pytest.mark.parametrize("error", [2e4, -2e4, 1e300])
def test_a_wild_reading_is_flagged_and_passed_over(name, day, error):
    with pytest.warns(DataWarning, match="flagged as outliers"):
        forecast = fitted(name).predict(HISTORY + error * (HISTORY.index == day))
    assert HISTORY.index[forecast.flagged].tolist() == [day]
    assert np.isfinite(figures(forecast)[30:]).all()
    assert forecast.mean[1500] == pytest.approx(fitted(name).predict(HISTORY).mean[1500], rel=0.12)


@every_method
@pytest.mark.parametrize("day", [0, 30])
@pytest.mark.parametrize("error", [2e4, -2e4])
def test_a_wild_reading_at_the_start_is_soon_forgotten(name, day, error):
    with pytest.warns(DataWarning, match="flagged as outliers"):
        forecast = fitted(name).predict(HISTORY + error * (HISTORY.index == day))
    assert forecast.mean[1500] == pytest.approx(fitted(name).predict(HISTORY).mean[1500], rel=0.12)


@pytest.mark.parametrize("name", ["drift filter", "fleet", "similarity"])
def test_a_wild_reading_in_the_fleet_is_left_out(name):
    spoilt = [FLEET[0] + 2e4 * (FLEET[0].index == 600), *FLEET[1:]]
    with pytest.warns(DataWarning, match="Some readings of unit 0"):
        mean = clone(METHODS[name]).fit(spoilt).predict(HISTORY).mean
    assert mean[1500] == pytest.approx(fitted(name).predict(HISTORY).mean[1500], rel=0.05)


@every_method
@pytest.mark.parametrize(
    "history", [HISTORY + 1, HISTORY + 2, HISTORY.where(HISTORY.index < 1500, 1.7)]
)
def test_a_unit_past_its_threshold_has_no_life_left(name, history):
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        forecast = fitted(name).predict(history)
    assert not figures(forecast)[-1, :5].any()
    assert forecast.failure_probability(0).iloc[-1] == 1


@pytest.mark.parametrize(
    "method",
    [
        TrendBootstrapRUL(1.5, random_state=0),
        ParticleFilterRUL(LinearDrift(0, 1e-3, noise=0.02), 1.5, random_state=0, horizon=1e4),
    ],
)
@pytest.mark.parametrize("slope", [0, -1e-4])
def test_a_unit_that_never_fails_is_beyond_the_horizon(method, slope):
    with pytest.warns(DataWarning, match="beyond the horizon"):
        forecast = method.predict(pd.Series(0.5 + slope * HISTORY.index, HISTORY.index))
    last = forecast.to_frame().iloc[-1]
    assert last["beyond_horizon"] > 0.99 and last["mean"] == last["lower"] == np.inf
    assert forecast.failure_probability(1e3).iloc[-1] == 0


@pytest.mark.parametrize(("name", "least"), [("drift filter", 3), ("fleet", 4), ("similarity", 3)])
def test_too_small_a_fleet_says_how_many_units_are_needed(name, least):
    with pytest.raises(InputError, match=f"at least {least} are needed"):
        clone(METHODS[name]).fit(FLEET[: least - 1])
    assert clone(METHODS[name]).fit(FLEET[:least]).predict(HISTORY).mean[1500] > 1000


def test_too_short_a_history_says_how_many_readings_are_needed():
    with pytest.raises(InputError, match="12 usable readings; at least 30"):
        TrendBootstrapRUL(1.5).predict(HISTORY.iloc[:12])


@pytest.mark.parametrize("name", ["fleet", "similarity"])
def test_censored_units_are_not_taken_for_failures(name):
    with pytest.warns(DataWarning, match="13 of the 14 units"):
        method = clone(METHODS[name]).fit([*FLEET, HISTORY])
    assert method.predict(HISTORY).mean[1500] == pytest.approx(
        fitted(name).predict(HISTORY).mean[1500], rel=0.01
    )
    with pytest.raises(InputError, match="Only 0 of the 13"):
        clone(METHODS[name]).fit([unit.loc[:1500] for unit in FLEET])


@pytest.mark.parametrize("name", ["drift filter", "fleet", "similarity"])
def test_a_frame_of_units_is_the_same_fleet_as_a_list(name):
    frame = pd.concat(dict(enumerate(FLEET))).to_frame().sort_index(level=1)
    forecast = clone(METHODS[name]).fit(frame).predict(HISTORY.to_frame())
    np.testing.assert_array_equal(figures(forecast), figures(fitted(name).predict(HISTORY)))


@every_method
def test_a_reloaded_method_gives_the_same_forecasts_even_without_a_seed(name, tmp_path):
    method = clone(METHODS[name])
    if name != "similarity":
        method.set_params(random_state=None)
    save(method.fit(FLEET), tmp_path / "method.cmlit")
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        before, after = method.predict(HISTORY), load(tmp_path / "method.cmlit").predict(HISTORY)
    np.testing.assert_array_equal(after.quantiles, before.quantiles)


def test_the_papers_variance_model_recovers_a_known_scatter():
    lives = np.random.default_rng(0).normal(1000, 100, 200)
    levels = np.linspace(0, 1, 11)
    method = FleetBootstrapRUL(variance="reading", validation="out-of-bag", random_state=0)
    method.fit([pd.Series(levels, life * levels) for life in lives])
    parts = method.predict(pd.Series(levels[:9], 1000 * levels[:9])).variance_parts
    np.testing.assert_allclose(parts["noise"] ** 0.5, lives.std() * (1 - levels[:9]), rtol=0.02)


def test_the_papers_variance_model_needs_one_signal():
    with pytest.raises(InputError, match="needs one signal"):
        FleetBootstrapRUL(variance="reading").fit([unit.to_frame().assign(b=1.0) for unit in FLEET])
    with pytest.raises(InputError, match="variance"):
        FleetBootstrapRUL(variance="paper").fit(FLEET)


def test_an_interval_without_an_upper_limit_scores_infinity():
    errors = pd.DataFrame({"truth": 5.0, "lower": [1, 1, np.inf], "upper": [4, np.inf, np.inf]})
    assert interval_score(errors, coverage=0.5).tolist() == [3 + 4 * 1, np.inf, np.inf]
