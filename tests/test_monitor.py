"""The monitor on records: its promises, its everyday work and awkward input."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from cmlit import (
    AAKR,
    SPRT,
    DataWarning,
    FixedLimit,
    HaarFeatures,
    InputError,
    Mahalanobis,
    Monitor,
    inject_fault,
    simulate_plant,
)
from cmlit.data import correlated_noise
from cmlit.detect import Result

pytestmark = pytest.mark.filterwarnings("ignore::cmlit.DataWarning")

PUMP = simulate_plant(2400, random_state=0)
HEALTHY, NEW = PUMP.iloc[:2000], PUMP.iloc[2000:]
FAULTY = inject_fault(NEW, "power", size=0.5, start=200)


@pytest.fixture(scope="module")
def monitor():
    return Monitor().fit(HEALTHY)


class Zero:
    """Expects 0 everywhere, so that the residual is the data."""

    def fit(self, X):
        return self

    def transform(self, X):
        return np.zeros_like(X)


def noise(rows, correlation, seed, signals=3):
    rng = np.random.default_rng(seed)
    return np.column_stack([correlated_noise(rows, correlation, rng) for _ in range(signals)])


@pytest.mark.parametrize("rule", [Mahalanobis(), SPRT()], ids=repr)
@pytest.mark.parametrize("correlation", [0.0, 0.9])
@pytest.mark.parametrize("rate", [0.01, 0.05])
def test_the_false_alarm_rate_is_the_one_asked(rule, correlation, rate):
    fitted = [
        Monitor(Zero(), rate, rule).fit(noise(10_000, correlation, seed)) for seed in range(3)
    ]
    rates = [each.check(noise(10_000, correlation, 9)).alarm.mean() for each in fitted]
    assert rate / 2 < np.mean(rates) < rate * 1.5


def test_bands_are_the_gaussian_ones():
    result = Monitor(Zero(), 0.05).fit(noise(20_000, 0.0, 0)).check(noise(5, 0.0, 1))
    np.testing.assert_allclose(result.upper, 1.96, rtol=0.03)
    np.testing.assert_allclose(result.lower, -result.upper)


def test_the_fixed_limit_is_four_root_mse():
    healthy, new = noise(500, 0.0, 0), 2 * noise(500, 0.0, 1)
    result, limit = (
        Monitor(Zero(), rule=FixedLimit()).fit(healthy).check(new),
        4 * np.sqrt((healthy**2).mean(axis=0)),
    )
    np.testing.assert_allclose(result.upper.iloc[0], limit)
    np.testing.assert_array_equal(result.alarm, (np.abs(new) > limit).any(axis=1))


def test_a_fault_is_one_episode_with_its_signal_time_and_size(monitor):
    result = monitor.check(FAULTY)
    (event,) = result.events.to_dict("records")
    assert (event["suspect"], event["cause"], event["end"]) == (
        "power",
        "one sensor",
        NEW.index[-1],
    )
    assert abs(event["start"] - NEW.index[200]) <= pd.Timedelta("10h")
    assert event["offset"] == pytest.approx(0.5 * NEW["power"].std(), rel=0.5)
    assert result.verdict.startswith("Alarm") and monitor.check(NEW).verdict.startswith("Normal")


@pytest.mark.parametrize("size", [1e6, 1e300])
def test_a_wild_reading_alarms_and_is_soon_forgotten(monitor, size):
    result = monitor.check(inject_fault(NEW, "flow", size=size, start=50, stop=51))
    assert np.isfinite(result.score).all() and np.isfinite(result.expected).all(axis=None)
    assert result.alarm.iloc[50] and result.suspect.iloc[50] == "flow"
    np.testing.assert_allclose(result.score[100:], monitor.check(NEW).score[100:], rtol=0.01)


@pytest.mark.parametrize("level", [-0.087, 0.0])
def test_a_constant_signal_does_no_harm_and_is_noticed_when_it_moves(monitor, level):
    fitted = Monitor().fit(HEALTHY.assign(valve=level))
    np.testing.assert_allclose(
        fitted.check(FAULTY.assign(valve=level)).score, monitor.check(FAULTY).score
    )
    moved = fitted.check(NEW.assign(valve=level + 0.001))
    assert moved.alarm.all() and set(moved.suspect) == {"valve"}


def test_a_flag_that_was_on_once_does_not_blind_the_monitor():
    flag = np.zeros(len(HEALTHY), dtype=bool)
    flag[450:455] = True
    result = Monitor().fit(HEALTHY.assign(flag=flag)).check(FAULTY.assign(flag=False))
    assert result.alarm.iloc[200:].mean() > 0.9


def test_a_copied_signal_and_integer_signals_work():
    def widen(frame):
        return frame.assign(copy=frame["flow"], whole=frame["winding"].round().astype("Int64"))

    alarm = Monitor().fit(widen(HEALTHY)).check(widen(FAULTY)).alarm
    assert alarm.iloc[:200].mean() < 0.05 and alarm.iloc[200:].mean() > 0.9


def test_missing_values_raise_no_alarms_and_hide_no_fault():
    rng = np.random.default_rng(0)
    healthy, faulty = (frame.mask(rng.random(frame.shape) < 0.05) for frame in (HEALTHY, FAULTY))
    result = Monitor().fit(healthy).check(faulty)
    assert np.isfinite(result.score).all() and np.isfinite(result.upper).all(axis=None)
    assert result.alarm.iloc[:200].mean() < 0.05 and result.alarm.iloc[200:].mean() > 0.85


def test_an_all_missing_signal_or_row_is_reported(monitor):
    gappy = FAULTY.assign(flow=np.nan)
    gappy.iloc[300] = np.nan
    with pytest.warns(DataWarning) as caught:
        result = monitor.check(gappy)
    assert "'flow' had no reading" in str(caught[0].message) and "1 of 400" in str(
        caught[1].message
    )
    assert result.score.iloc[300] == 0 and result.events["suspect"].tolist() == ["power"]
    assert monitor.check(NEW * np.nan).verdict.startswith("No verdict")


def test_columns_match_by_name(monitor):
    shuffled = FAULTY[FAULTY.columns[::-1]].assign(remark="fine")
    pd.testing.assert_frame_equal(monitor.check(shuffled).rows, monitor.check(FAULTY).rows)


def test_one_row_and_one_signal(monitor):
    assert monitor.check(NEW.iloc[:1]).score.iloc[0] == pytest.approx(
        monitor.check(NEW).score.iloc[0]
    )
    assert Monitor().fit(HEALTHY["flow"]).check(NEW["flow"] + 1000).alarm.all()


def test_a_time_zone_is_kept_across_a_clock_change(monitor):
    index = pd.date_range("2025-10-20", periods=len(NEW), freq="h", tz="Europe/Rome")
    result = monitor.check(FAULTY.set_axis(index))
    assert result.score.index.equals(index) and result.expected.index.equals(index)
    assert str(result.events["end"].dt.tz) == "Europe/Rome"
    assert "Europe/Rome" in result.plot().axes[-1].get_xlabel()


def test_a_name_stays_text_in_the_display_and_the_plot():
    names = {"power": "<script>$x^$"}
    result = Monitor().fit(HEALTHY.rename(columns=names)).check(FAULTY.rename(columns=names))
    assert isinstance(result, Result) and "<script>" not in result._repr_html_()
    assert "&lt;script&gt;" in result._repr_html_() and result.plot()._repr_png_()


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (NEW.drop(columns="flow"), "no signal 'flow'"),
        (pd.concat([NEW, NEW["flow"]], axis=1), "more than once"),
        (NEW.assign(flow=np.inf), "'flow' is infinite"),
        (NEW.assign(flow="off"), "holds text"),
        (NEW.iloc[:0], "no rows"),
        (NEW.iloc[::-1], "not in time order"),
        (NEW.to_numpy()[:, :3], "has 3 features"),
        ("new.csv", "read_table"),
    ],
)
def test_bad_new_data_is_refused(monitor, new, message):
    with pytest.raises(InputError, match=message):
        monitor.check(new)


@pytest.mark.parametrize(
    ("settings", "healthy", "message"),
    [
        ({}, HEALTHY.iloc[:1], "at least 20"),
        ({}, HEALTHY * np.nan, "has no value"),
        ({"false_alarm_rate": 1}, HEALTHY, "false_alarm_rate"),
        ({"rule": "sprt"}, HEALTHY, "rule must be"),
        ({"rule": Mahalanobis([2])}, HEALTHY, "weights"),
        ({"model": AAKR}, HEALTHY, "A model needs"),
        ({"model": HaarFeatures()}, HEALTHY, "make_pipeline"),
    ],
)
def test_a_bad_fit_is_refused(settings, healthy, message):
    with pytest.raises(InputError, match=message):
        Monitor(**settings).fit(healthy)


def test_check_before_fit_is_refused():
    with pytest.raises(NotFittedError):
        Monitor().check(NEW)


def test_a_short_history_is_reported_and_a_good_one_is_not(monitor):
    assert monitor.notes_ == []
    with pytest.warns(DataWarning, match="too short for a false-alarm rate of 0.01 %"):
        Monitor(false_alarm_rate=0.0001).fit(HEALTHY)


def test_a_signal_that_has_not_settled_is_named():
    warming = HEALTHY.assign(oil=np.linspace(40, 50, len(HEALTHY)))
    with pytest.warns(DataWarning, match="full range of 'oil'"):
        Monitor().fit(warming)


@pytest.mark.parametrize("kind", ["step", "stuck"])
def test_a_fault_in_the_history_is_pointed_out_and_can_be_excluded(kind):
    tainted = inject_fault(HEALTHY, "power", kind, size=3, start=1150, stop=1250)
    with pytest.warns(DataWarning, match="may hold a fault.*'power'"):
        Monitor().fit(tainted)
    mended = Monitor().fit(tainted, exclude=[tuple(HEALTHY.index[[1150, 1249]])])
    assert mended.notes_ == [] and len(mended.history_.values) == 1900


@pytest.mark.parametrize(
    "exclude", [[("2031-01-01", "2031-02-01")], ["2025-01-05"], [("x", "y")], 5]
)
def test_an_exclusion_that_would_do_nothing_is_refused(exclude):
    with pytest.raises(InputError, match="Cannot exclude"):
        Monitor().fit(HEALTHY, exclude=exclude)


def test_added_data_teaches_a_new_operating_point():
    low, high = PUMP[PUMP["flow"] < 900], PUMP[PUMP["flow"] > 1000]
    fitted = Monitor().fit(low)
    before = fitted.check(high.iloc[-200:])
    assert before.alarm.all() and (before.cause == "unseen state").mean() > 0.95
    assert fitted.add_healthy(high.iloc[:-200]).check(high.iloc[-200:]).alarm.mean() < 0.05


def test_a_refused_addition_loses_nothing():
    fitted = Monitor().fit(HEALTHY)
    before = fitted.check(FAULTY).score
    with pytest.raises(InputError):
        fitted.add_healthy(NEW.drop(columns="flow"))
    pd.testing.assert_series_equal(fitted.check(FAULTY).score, before)


def test_the_limit_comes_from_the_calibration_data():
    fitted = Monitor(Zero(), 0.05).fit(noise(3000, 0, 0), calibration=2 * noise(3000, 0, 1))
    assert 0.03 < fitted.check(2 * noise(9000, 0, 2)).alarm.mean() < 0.07


@pytest.mark.parametrize(
    "model",
    [make_pipeline(StandardScaler(), PCA(2)), make_pipeline(StandardScaler(), AAKR())],
    ids=["PCA", "scaled AAKR"],
)
def test_a_pipeline_answers_in_the_users_units(model):
    result = Monitor(model).fit(HEALTHY).check(FAULTY)
    assert (result.residual.iloc[:200].abs().mean() < 0.2 * HEALTHY.std()).all()
    assert result.alarm.iloc[200:].mean() > 0.9
    assert (result.suspect.iloc[200:] == "power").mean() > 0.9


def test_features_pass_the_blame_to_their_signal():
    fitted = Monitor(make_pipeline(HaarFeatures(4), AAKR())).fit(HEALTHY)
    result = fitted.check(inject_fault(NEW, "power", size=2, start=200))
    assert result.score.index.equals(NEW.index) and not result.alarm.iloc[:3].any()
    assert result.events["suspect"].iloc[-1] == "power" and len(result.plot(most=1).axes) == 7


@settings(max_examples=8)
@given(
    st.lists(st.floats(-6, 6), min_size=5, max_size=5),
    st.floats(-300, 300),
    st.sampled_from([-1, 1]),
)
def test_a_change_of_units_changes_no_alarm(monitor, exponents, zero, sign):
    factors = sign * 10 ** np.array(exponents)
    converted = Monitor().fit((HEALTHY + zero) * factors).check((FAULTY + zero) * factors)
    pd.testing.assert_series_equal(converted.alarm, monitor.check(FAULTY).alarm)


@given(st.integers(1, len(NEW) - 1), st.floats(-1e6, 1e6))
def test_a_later_row_changes_no_earlier_result(monitor, cut, offset):
    changed = FAULTY.copy()
    changed.iloc[cut:] += offset
    pd.testing.assert_frame_equal(
        monitor.check(changed).rows[:cut], monitor.check(FAULTY).rows[:cut]
    )


@pytest.mark.parametrize("reading", [-9999, 1e300, 600])
def test_one_wild_reading_in_the_history_does_not_blind_the_monitor(reading):
    tainted = HEALTHY.copy()
    tainted.iloc[700, 2] = reading
    fitted = Monitor().fit(tainted)
    assert fitted.check(FAULTY).alarm.iloc[200:].mean() > 0.9
    assert reading == 600 or "outlier" in fitted.notes_[0]


def test_a_second_fault_does_not_hide_inside_the_first(monitor):
    result = monitor.check(
        inject_fault(inject_fault(NEW, "power", start=50), "flow", size=6, start=330)
    )
    assert result.events["suspect"].tolist() == ["power", "flow"] and "'flow'" in result.verdict
    assert NEW.index[330] <= result.events["start"].iloc[1] <= NEW.index[335]


def test_a_sensor_that_dies_part_way_is_named(monitor):
    died = NEW.assign(power=NEW["power"].iloc[:30])
    with pytest.warns(DataWarning, match="'power' had no reading in most rows"):
        monitor.check(died)


def test_rounding_does_not_move_a_constant_signal():
    fitted = Monitor().fit(HEALTHY.assign(valve=0.1))
    assert fitted.check(NEW.assign(valve=0.1).astype("float32")).alarm.mean() < 0.05


def test_healthy_extremes_are_seldom_called_faults():
    def plant(rows, seed):
        mixing = np.random.default_rng(0).normal(size=(2, 6))
        return noise(rows, 0.9, seed, 2) @ mixing + 0.05 * noise(rows, 0.0, seed + 100, 6)

    fitted = [Monitor().fit(plant(3000, seed)) for seed in range(6)]
    assert not any(each.notes_ for each in fitted)
    assert sum(each.check(plant(4000, 9)).verdict.startswith("Alarm") for each in fitted) <= 1


def test_the_sprt_finds_a_shift_among_residuals_whose_spread_changes():
    spread = np.where(np.arange(4000) // 200 % 5 == 0, 2.0, 1.0)[:, None]
    fitted = Monitor(Zero(), rule=SPRT()).fit(spread * noise(4000, 0.0, 0))
    result = fitted.check(noise(1000, 0.0, 1) + np.array([0, 1.5, 0]))
    assert (result.alarm & (result.suspect == 1)).mean() > 0.9
