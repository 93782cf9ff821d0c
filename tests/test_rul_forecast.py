"""Forecasts, their plots and explorers, and the methods that take several signals."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import Ridge

from cmlit import (
    DataWarning,
    FleetBootstrapRUL,
    InputError,
    LinearDrift,
    NortonCreep,
    ParticleFilterRUL,
    SimilarityRUL,
    TrendBootstrapRUL,
    explore,
    load,
    save,
)
from cmlit.prognose import (
    CombinedRUL,
    choose_rul_method,
    forecast_errors,
    rul_scores,
    simulate_blades,
)

pytestmark = pytest.mark.filterwarnings(  # ipywidgets 7 gives the two that are ignored
    "error", "ignore:The `ipykernel.comm.Comm` class", "ignore:Support for mapping types"
)

BLADES = simulate_blades(9, random_state=0)
HISTORY = BLADES.readings[0].loc[:1500]
DATED = HISTORY.set_axis(
    pd.Timestamp("2030-01-01", tz="Europe/Rome") + pd.to_timedelta(HISTORY.index, "D")
)


def test_a_bootstrap_interval_is_students_and_never_negative():
    forecast = (
        FleetBootstrapRUL(random_state=0).fit(BLADES.readings[1:]).predict(BLADES.readings[0])
    )
    lower, upper = forecast.interval(0.9)
    reach = stats.t.ppf(0.95, 25) * forecast.std
    np.testing.assert_allclose(upper, forecast.mean + reach, rtol=1e-3)
    np.testing.assert_allclose(lower.loc[:2000], (forecast.mean - reach).loc[:2000], rtol=1e-3)
    np.testing.assert_allclose(forecast.variance_parts.sum(axis=1), forecast.std**2)
    assert lower.min() == 0


def test_maintenance_time_and_failure_probability_are_inverses():
    forecast = ParticleFilterRUL(NortonCreep(), 1.5, random_state=0).predict(DATED)
    wait = forecast.maintenance_time(risk=0.05).iloc[-1] - DATED.index[-1]
    assert forecast.failure_probability(wait).iloc[-1] == pytest.approx(0.05)
    assert forecast.time_unit == "days"
    failure = DATED.index[0] + pd.Timedelta(days=BLADES.life[0])
    assert forecast_errors(forecast, failure)["truth"].iloc[-1] == BLADES.life[0] - 1500
    with pytest.raises(InputError, match="below 1"):
        forecast.interval(90)


def test_direction_settles_a_flat_history_above_the_threshold():
    flat = pd.Series(np.full(40, 2.0))
    assert TrendBootstrapRUL(1.5, direction="up").predict(flat).mean.iloc[-1] == 0
    with pytest.warns(DataWarning, match="direction"):
        assert TrendBootstrapRUL(1.5).predict(flat).mean.iloc[-1] == np.inf


def engines(n, seed):
    """Sensors with offsets of their own that bend away in the last 100 cycles."""
    rng = np.random.default_rng(seed)
    units = []
    for life in rng.integers(130, 220, n):
        wear = np.exp((np.arange(life) - life) / 40)[:, None] * [5, -5, 0]
        values = [600, 1e-3, 0] + (rng.normal(0, 0.5, 3) + wear + rng.normal(0, 0.3, (life, 3))) * [
            1,
            1e-6,
            1,
        ]
        units.append(pd.DataFrame(values, columns=["hot", "tiny", "idle"]).assign(fixed=-0.087))
    return units


@pytest.mark.parametrize(
    "method", [FleetBootstrapRUL(Ridge(), max_rul=100, random_state=0), SimilarityRUL(max_rul=100)]
)
def test_several_raw_sensors_matched_by_name_with_gaps(method, tmp_path):
    method.fit(engines(20, seed=0))
    units = engines(5, seed=1)
    errors = pd.concat(forecast_errors(method.predict(u), len(u) - 1, max_rul=100) for u in units)
    assert rul_scores(errors)["rmse"] < 0.45 * errors["truth"].std()
    assert rul_scores(errors)["coverage"] > 0.8 and errors["upper"].max() <= 100

    gappy = units[0].mask(np.random.default_rng(0).random(units[0].shape) < 0.1)
    whole = method.predict(gappy).mean
    save(method, tmp_path / "method.cmlit")
    part = load(tmp_path / "method.cmlit").predict(gappy.iloc[:50, ::-1].assign(note="ok")).mean
    np.testing.assert_allclose(part, whole.iloc[:50], rtol=1e-12)
    assert whole.notna().all()
    with pytest.raises(InputError, match="no signal 'hot'"):
        method.predict(gappy.drop(columns="hot"))


def test_the_chooser_takes_what_the_data_allows():
    method, reason = choose_rul_method(HISTORY.iloc[::4], threshold=1.5)
    assert "no fleet" in reason and 1000 < method.predict(HISTORY.iloc[::4]).median.iloc[-1] < 2000
    assert isinstance(choose_rul_method(HISTORY, fleet=BLADES.readings)[0], CombinedRUL)
    with pytest.raises(InputError, match="needs a threshold, or a fleet"):
        choose_rul_method(HISTORY)
    with pytest.raises(InputError, match="applies to one signal"):
        choose_rul_method(engines(1, 0)[0], threshold=1)


@pytest.mark.parametrize(
    "history",
    [DATED.rename("$^$"), DATED * 0, HISTORY + 2, HISTORY.where(HISTORY.index != 900, 1e9)],
)
def test_awkward_forecasts_can_be_drawn(history):
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        forecast = TrendBootstrapRUL(1.5, random_state=0).predict(history)
    figure = forecast.plot()
    assert explore.to_png(figure).startswith(b"\x89PNG")
    assert figure.axes[0].get_ylim()[1] < 10
    assert len(forecast.maintenance_time()) == len(history)


@pytest.mark.parametrize(
    "make",
    [
        lambda: explore.explore_particles(DATED, 1.5, LinearDrift(5e-4, 5e-5, noise=0.02)),
        lambda: explore.explore_trend_bootstrap(-DATED, -1.5),
        lambda: explore.explore_fleet_bootstrap(BLADES.readings),
        lambda: explore.explore_similarity(BLADES.readings),
    ],
)
def test_explorers_take_a_users_data(make):
    explorer = make()
    before, control = explorer.image.value, next(iter(explorer.controls.values()))
    control.value -= 3
    assert explorer.image.value != before and not explorer.message.value
