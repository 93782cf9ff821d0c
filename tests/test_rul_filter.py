"""The creep simulator, the degradation models and the particle filter, against exact answers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cmlit import (
    DataWarning,
    ExponentialGrowth,
    InputError,
    LinearDrift,
    NortonCreep,
    ParisCrack,
    ParticleFilterRUL,
    load,
    save,
)
from cmlit.prognose import (
    DegradationModel,
    choose_rul_method,
    forecast_errors,
    rul_scores,
    simulate_blades,
)

pytestmark = pytest.mark.filterwarnings("error")

BLADE = simulate_blades(1, random_state=0).readings[0]


@pytest.mark.parametrize(
    ("start", "spread", "mean", "std"),
    [
        (0, 0, 2892, 59),
        (0, 1, 2904, 230),
        (0.3, 0, 2314, 52),
        (0.75, 0, 1448, 42),
        (1.2, 0, 581, 26),
    ],
)
def test_blades_live_as_long_as_in_an_independent_simulation(start, spread, mean, std):
    life = simulate_blades(500, spread=spread, start=start, random_state=0).life
    assert life.mean() == pytest.approx(mean, abs=0.2 * std)
    assert life.std() == pytest.approx(std, rel=0.12)


@pytest.mark.parametrize("noise", [1.0, 0.01])
def test_the_filter_matches_kalman_at_uneven_times_with_gaps(noise):
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.choice([1.0, 1.0, 1.0, 1.0, 2.5], 30))
    gaps = np.diff(times, prepend=0)
    y = np.cumsum(rng.normal(2.3 * gaps, 0.5 * np.sqrt(gaps))) + rng.normal(0, noise, 30)
    y[[7, 8]] = np.nan
    mean, cov = np.array([y[0], 2]), np.diag([noise**2, 0.09])
    exact = [[y[0], noise]]
    for dt, reading in zip(gaps[1:], y[1:], strict=True):
        move = np.array([[1, dt], [0, 1]])
        mean, cov = move @ mean, move @ cov @ move.T + np.diag([0.25 * dt, 0])
        if not np.isnan(reading):
            gain = cov[:, 0] / (cov[0, 0] + noise**2)
            mean, cov = mean + gain * (reading - mean[0]), cov - np.outer(gain, cov[0])
        exact.append([mean[0], cov[0, 0] ** 0.5])

    method = ParticleFilterRUL(LinearDrift(2, 0.3, 0.5, noise), 200, 4000, random_state=0)
    forecast = method.predict(pd.Series(y, times))
    level, std = np.transpose(exact)
    assert (np.abs(forecast.state["mean"] - level) < 0.15 * std).all()
    np.testing.assert_allclose(forecast.state["std"], std, rtol=0.1)
    for life in (limit.iloc[-1] for limit in forecast.interval(0.9)):
        ahead = np.array([1, life])
        score = (ahead @ mean - 200) / np.sqrt(ahead @ cov @ ahead + 0.25 * life)
        assert abs(score) == pytest.approx(1.645, abs=0.25)


def test_the_life_of_a_brownian_drift_is_inverse_gaussian():
    model = LinearDrift(rate=1, diffusion=2, noise=1e-6)
    forecast = ParticleFilterRUL(model, 100, 20_000, random_state=0).predict([0.0])
    exact = stats.invgauss(100 / 2500, scale=2500)
    for p in (0.05, 0.5, 0.95):
        assert forecast.quantile(p)[0] == pytest.approx(exact.ppf(p), rel=0.035)


@pytest.mark.parametrize(
    ("model", "start", "threshold", "life"),
    [
        (ExponentialGrowth(0.01, noise=1e-6), 1, 100, 100 * np.log(100)),
        (ExponentialGrowth(-0.01, noise=1e-6), 1, 0.5, 100 * np.log(2)),
        (ParisCrack(1e-3, noise=1e-6), 1, 25, 2000 * (1 - 1 / 5)),
        (ParisCrack(1e-3, noise=1e-6, exponent=4), 1, 25, 1000 * (1 - 1 / 25)),
    ],
)
def test_laws_without_randomness_give_their_closed_form(model, start, threshold, life):
    forecast = ParticleFilterRUL(model, threshold, 20, random_state=0).predict([start])
    assert forecast.mean[0] == pytest.approx(life, rel=1e-3)


def test_particles_beyond_the_horizon_count_in_the_mean():
    model = LinearDrift(rate=1, spread=1, noise=1e-6)
    with pytest.warns(DataWarning, match="lower bound"):
        forecast = ParticleFilterRUL(model, 10, 20_000, 0, horizon=50).predict([0.0])
    rates = stats.norm(1, 1)
    assert forecast.beyond_horizon[0] == pytest.approx(rates.cdf(0.2), abs=0.01)
    assert forecast.mean[0] == pytest.approx(
        50 * rates.cdf(0.2) + rates.expect(lambda r: 10 / r, lb=0.2), rel=0.03
    )
    assert forecast.interval(0.9)[1][0] == np.inf


@pytest.mark.parametrize("every", [None, 5])
def test_a_filter_saved_half_way_resumes_exactly(every, tmp_path):
    blade = BLADE.set_axis(pd.Timestamp("2030-01-01", tz="UTC") + pd.to_timedelta(BLADE.index, "D"))
    method = ParticleFilterRUL(NortonCreep(), 1.5, 200, random_state=0, resample_every=every)
    stream = method.stream()
    stream.update(blade.iloc[:42])
    save(stream, tmp_path / "filter.cmlit")
    stream = load(tmp_path / "filter.cmlit")
    with pytest.raises(InputError, match="duplicate or out of order"):
        stream.update(blade.iloc[41:43])
    rest = [stream.update(reading, time).quantiles for time, reading in blade.iloc[42:].items()]
    np.testing.assert_array_equal(np.vstack(rest), method.predict(blade).quantiles[42:])
    assert stream.n_simulations < len(blade) / 3


def test_a_lasting_jump_is_believed_at_the_third_reading():
    history = BLADE.loc[:1500] + 0.4 * (BLADE.loc[:1500].index >= 900)
    with pytest.warns(DataWarning, match="2 reading"):
        forecast = ParticleFilterRUL(NortonCreep(), 1.5, 200, random_state=0).predict(history)
    assert forecast.state["mean"][1500] == pytest.approx(history[1500], abs=0.05)


def curved_units(shape, n, noise, seed):
    """Units whose level is shape(share of life), with lives of 1,000 ± 15 %."""
    rng = np.random.default_rng(seed)
    lives = 1000 * rng.lognormal(0, 0.15, n)
    times = [np.arange(0, life, 25.0) for life in lives]
    return [
        pd.Series(shape(t / life) + rng.normal(0, noise, len(t)), t)
        for t, life in zip(times, lives, strict=True)
    ], lives


CURVES = {
    "line": (LinearDrift, lambda s: 7 - 3 * s, 0.05),
    "growth from the noise": (ExponentialGrowth, lambda s: 0.05 * np.exp(4 * s), 0.03),
    "growth on an offset": (ExponentialGrowth, lambda s: 300 + np.exp(3 * s), 0.2),
    "quickening fade": (ExponentialGrowth, lambda s: 100 - np.exp(3 * s), 0.2),
    "decay": (ExponentialGrowth, lambda s: 2 * np.exp(-s), 0.01),
    "crack in metres": (ParisCrack, lambda s: 1e-3 / (1 - 0.7 * s) ** 2, 5e-5),
}


@pytest.mark.parametrize("curve", CURVES)
def test_a_law_is_learnt_from_unfinished_units(curve):
    law, shape, noise = CURVES[curve]
    fleet, _ = curved_units(shape, 20, noise, seed=0)
    fleet = [unit.iloc[: len(unit) * 9 // 10] for unit in fleet]
    method = ParticleFilterRUL(law(), shape(1.0), 300, random_state=0).fit(fleet)
    assert method.model_.reading_noise == pytest.approx(noise, rel=0.25)
    pairs = zip(*curved_units(shape, 6, noise, seed=1), strict=True)
    errors = [
        forecast_errors(method.predict(unit.iloc[: len(unit) * 2 // 3]), life).tail(1)
        for unit, life in pairs
    ]
    assert rul_scores(pd.concat(errors))["relative_error"] < 0.12


@pytest.mark.parametrize("curve", ["line", "quickening fade", "crack in metres"])
def test_the_chooser_recognises_the_law(curve):
    law, shape, noise = CURVES[curve]
    fleet, _ = curved_units(shape, 12, noise, seed=0)
    method, reason = choose_rul_method(fleet[0], shape(1.0), fleet)
    assert type(method.model_) is law and law.__name__ in reason


class Broken(DegradationModel):
    noise = 0.1

    def draw(self, n, rng):
        return np.ones((n, 1))

    def step(self, x, theta, dt, rng):
        return x + dt


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"n_particles": 10**9}, "from 10 to 1,000,000"),
        ({"horizon": 1e18}, "below 1e\\+15"),
        ({"horizon": -1}, "horizon"),
        ({"threshold": np.nan}, "threshold"),
        ({"resample_every": 0}, "resample_every"),
        ({"direction": "left"}, "'up', 'down'"),
        ({"model": LinearDrift}, "must be a DegradationModel"),
        ({"model": LinearDrift()}, "Call fit"),
        ({"model": LinearDrift(1, spread=-1, noise=1)}, "at least 0"),
        ({"model": ParisCrack(1, noise=1), "threshold": -1}, "pace is not positive"),
        ({"model": Broken()}, "must return"),
    ],
)
def test_bad_settings_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        ParticleFilterRUL(NortonCreep(), 1.5).set_params(**options).predict(BLADE)


def test_a_model_in_the_wrong_units_is_noticed():
    in_weeks = BLADE.set_axis(BLADE.index / 7).iloc[:50]
    with pytest.warns(DataWarning) as caught:
        ParticleFilterRUL(NortonCreep(), 1.5, 200, random_state=0).predict(in_weeks)
    assert any("Check the units" in str(warning.message) for warning in caught)


def test_noise_is_found_in_sparse_readings_that_never_step_back():
    rng, ages = np.random.default_rng(0), np.arange(0.0, 100, 8)
    fleet = [pd.Series(rate * ages + rng.normal(0, 0.5, 13), ages) for rate in np.linspace(1, 2, 8)]
    assert all(unit.is_monotonic_increasing for unit in fleet)
    assert LinearDrift().fit(fleet).priors_.noise == pytest.approx(0.5, rel=0.3)
