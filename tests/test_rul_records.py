"""Histories and fleets as they come: repairs, recoveries, layouts and scales."""

import warnings

import numpy as np
import pandas as pd
import pytest

from cmlit import DataWarning, load, save
from cmlit.prognose import WeibullRUL, as_fleet, choose_rul_method

pytestmark = pytest.mark.filterwarnings("error")
LIMIT = 500


def filter_life(days, seed, until=None):
    """A pressure drop that rises faster and faster, and reaches the limit after `days`."""
    age = np.arange(days + 1 if until is None else until)
    noise = np.random.default_rng(seed).normal(0, 3, len(age))
    return pd.Series(100 + 400 * (0.7 * age / days + 0.3 * (age / days) ** 2) + noise, name="dp")


def record(*lives):
    return pd.concat(lives, ignore_index=True).rename_axis("days")


FLEET = [filter_life(days, days) for days in (80, 90, 95, 105, 110, 120)]
YOUNG = filter_life(100, 0, until=66)  # 35 days left
SAWTOOTH = record(*FLEET[1:5], YOUNG)


def default(history, threshold=LIMIT, fleet=None):
    """The default's forecast, its method, and the warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        method, _ = choose_rul_method(history, threshold, fleet)
        forecast = method.predict(history)
    assert all(note.category is DataWarning for note in caught)
    return forecast, method, " ".join(str(note.message) for note in caught)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("fleet", [None, FLEET])
def test_a_changed_filter_starts_a_new_life(fleet, sign):
    fleet = fleet and [sign * unit for unit in fleet]
    forecast, _, said = default(sign * record(FLEET[0], YOUNG), sign * LIMIT, fleet)
    assert forecast.repairs == (81,) and forecast.age.iloc[-1] == 65
    assert forecast.median.iloc[-1] == pytest.approx(35, rel=0.3)
    assert "1 repair(s)" in said


def test_a_sawtooth_is_its_own_fleet():
    forecast, method, _ = default(SAWTOOTH)
    apart, *_ = default(YOUNG, fleet=FLEET[1:5])
    assert len(forecast.repairs) == 4 and not method.backtest_.empty
    np.testing.assert_allclose(forecast.quantiles[-1], apart.quantiles[-1])


def test_a_life_under_way_when_the_record_began_is_not_learnt_from():
    lives = WeibullRUL(LIMIT).fit([SAWTOOTH.iloc[50:-66]]).ages_
    np.testing.assert_allclose(lives, [95, 105, 110], atol=1.5)


def test_repairs_are_found_without_looking_ahead(tmp_path):
    history = record(FLEET[0], YOUNG).set_axis(pd.date_range("2030", periods=147, tz="UTC"))
    history.iloc[[30, 110, 111, 112]] = 0  # a dropout and a stoppage
    fleet = [unit.set_axis(history.index[: len(unit)]) for unit in FLEET]
    whole, method, said = default(history, fleet=fleet)
    assert whole.repairs == (history.index[81],) and "stoppage" in said
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        for end in (31, 82, 83, 111, 113, 114, 115):
            np.testing.assert_allclose(method.predict(history[:end]).quantiles, whole.quantiles[:end])
    save(whole, tmp_path / "forecast.cmlit")
    assert load(tmp_path / "forecast.cmlit").age.equals(whole.age)


def test_one_low_reading_does_not_buy_a_new_life():
    history = record(YOUNG, pd.Series([100.0], name="dp"))
    forecast, _, said = default(history, fleet=FLEET)
    assert not forecast.repairs and forecast.flagged.iloc[-1] and "The next will show" in said
    assert forecast.median.iloc[-1] <= forecast.median.iloc[-2]


def battery(seed, rests=(40, 90)):
    """It fades to 1.45 Ah in some 100 cycles, and regains 0.12 Ah for a while after each rest."""
    rng, cycle = np.random.default_rng(seed), np.arange(130)
    capacity = 1.9 - rng.uniform(0.004, 0.005) * cycle + rng.normal(0, 0.003, 130)
    for rest in rests:
        capacity[rest:] += 0.12 * np.exp(-np.arange(130 - rest) / 4)
    return pd.Series(capacity, pd.Index(cycle, name="cycle"), name="capacity")


@pytest.mark.parametrize("fleet", [None, [battery(n, (20 + 9 * n,)) for n in range(1, 6)]])
def test_a_battery_that_recovers_is_not_repaired_and_does_not_triple_its_life(fleet):
    forecast, *_ = default(battery(0).iloc[:96], 1.45, fleet)
    assert not forecast.repairs
    for rest in (40, 90):
        assert forecast.median.iloc[rest : rest + 6].max() < 2 * forecast.median.iloc[rest - 1]


@pytest.mark.parametrize("fleet", [None, [battery(n) for n in range(1, 5)]])
def test_a_falling_battery_past_its_threshold_has_failed(fleet):
    forecast, *_ = default(battery(0, ()).iloc[110:], 1.45, fleet)
    assert forecast.interval()[1].iloc[-1] == 0


def test_a_battery_that_gains_a_little_when_new_has_not_failed():
    forecast, *_ = default(pd.Series(np.linspace(1.07, 1.075, 30)), 0.95)
    assert not forecast.median.iloc[-1] == 0


def test_a_column_for_each_unit_is_the_same_fleet():
    wide = pd.concat({f"F{n}": u.set_axis(u.index + 7 * n) for n, u in enumerate(FLEET)}, axis=1)
    forecast, _, said = default(YOUNG, fleet=wide.sort_index())
    np.testing.assert_allclose(forecast.quantiles, default(YOUNG, fleet=FLEET)[0].quantiles)
    assert "taken to be a unit" in said


@pytest.mark.parametrize(
    ("name", "yes", "no"),
    [("failed", 1, 0), ("Failure", True, False), ("censored", 0, 1), ("failed", "failed", "ok")],
)
def test_a_column_says_which_units_failed(name, yes, no):
    units = {n: unit.to_frame().assign(**{name: yes}) for n, unit in enumerate(FLEET)}
    units["new"] = YOUNG.iloc[:30].to_frame().assign(**{name: no})
    method = WeibullRUL().fit(pd.concat(units))
    assert method.failed_.tolist() == [True] * 6 + [False]
    forecast, *_ = default(YOUNG, None, pd.concat(units))
    assert forecast.median.iloc[-1] == pytest.approx(35, rel=0.3)


def test_a_failure_marked_in_its_row_ends_the_record_even_below_the_threshold():
    units = [unit.to_frame().assign(failed=unit.index >= 60 + n) for n, unit in enumerate(FLEET)]
    assert WeibullRUL(LIMIT).fit(units).ages_.tolist() == [60, 61, 62, 63, 64, 65]


def test_a_status_that_goes_on_and_off_is_a_signal():
    units = [unit.to_frame().assign(status=unit.index % 2) for unit in FLEET]
    assert as_fleet(units)[0].names == ("dp", "status")


@pytest.mark.parametrize("short", [YOUNG.iloc[:1], YOUNG.iloc[:0], YOUNG * np.nan])
def test_a_unit_too_short_to_use_is_left_out(short):
    forecast, _, said = default(YOUNG, fleet={"stub": short} | dict(enumerate(FLEET)))
    np.testing.assert_allclose(forecast.quantiles, default(YOUNG, fleet=FLEET)[0].quantiles)
    assert "'stub'" in said and "left out" in said


@pytest.mark.parametrize(
    ("history", "words"),
    [
        (YOUNG.set_axis(YOUNG.index * 1000), "clock"),
        (YOUNG.set_axis(YOUNG.index / 1000), "clock"),
        (YOUNG.set_axis(YOUNG.index * 24), "clock"),
        (YOUNG / 1000, "readings reach"),
        (YOUNG * 1000, "readings reach"),
    ],
)
def test_another_scale_than_the_fleets_gets_a_warning(history, words):
    said = default(history, fleet=FLEET)[2]
    assert "another scale" in said and words in said


def test_a_denser_clock_is_no_other_scale():
    hourly = YOUNG.reindex(np.arange(0, 65, 1 / 24)).interpolate()
    assert "scale" not in default(hourly, fleet=FLEET)[2]
