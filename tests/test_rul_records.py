"""Histories and fleets as they come: repairs, recoveries, layouts and scales."""

import warnings

import numpy as np
import pandas as pd
import pytest

from cmlit import DataWarning, load, save
from cmlit.prognose import WeibullRUL, as_fleet, choose_rul_method
from cmlit.prognose._repairs import learning_units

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
SAWTOOTH = record(*FLEET[1:4], YOUNG)


def heard(work):
    """The answer of `work`, and its warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        answer = work()
    assert all(note.category is DataWarning for note in caught)
    return answer, " ".join(str(note.message) for note in caught)


def default(history, threshold=LIMIT, fleet=None):
    return heard(lambda: choose_rul_method(history, threshold, fleet)[0].predict(history))


def learnt(fleet, history=YOUNG):
    """The ages and readings of the lives that the default would learn from, and the warnings."""
    units, said = heard(lambda: learning_units(history, LIMIT, fleet))
    return [(unit.times.tolist(), unit.reading.tolist()) for unit in units], said


@pytest.fixture(scope="module")
def fitted():
    """The default for a sawtooth, which is slow to fit and so is shared."""
    return choose_rul_method(SAWTOOTH, LIMIT)[0]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_changed_filter_starts_a_new_life(sign):
    forecast, said = default(sign * record(FLEET[0], YOUNG), sign * LIMIT)
    assert forecast.repairs == (81,) and forecast.age.iloc[-1] == 65
    assert forecast.median.iloc[-1] == pytest.approx(35, rel=0.3)
    assert "1 repair(s)" in said


def test_a_sawtooth_is_its_own_fleet(fitted):
    assert learnt(None, SAWTOOTH) == learnt(FLEET[1:4]) and not fitted.backtest_.empty
    forecast, _ = heard(lambda: fitted.predict(SAWTOOTH))
    assert len(forecast.repairs) == 3 and forecast.median.iloc[-1] == pytest.approx(35, rel=0.15)
    np.testing.assert_allclose(forecast.quantiles[-1], fitted.predict(YOUNG).quantiles[-1])


def test_a_signal_that_jumps_with_the_load_is_not_repaired_each_night():
    load = np.tile([0] * 8 + [150] * 16, 40) + np.random.default_rng(0).normal(0, 3, 960)
    assert learnt(None, pd.Series(100 + load + np.arange(960) / 10))[0] == []


def test_a_life_under_way_when_the_record_began_is_not_learnt_from():
    lives = WeibullRUL(LIMIT).fit([SAWTOOTH.iloc[50:-66]]).ages_
    np.testing.assert_allclose(lives, [95, 105], atol=1.5)


def test_repairs_are_found_without_looking_ahead(tmp_path):
    history = record(FLEET[0], YOUNG).set_axis(pd.date_range("2030", periods=147, tz="UTC"))
    history.iloc[[30, 110, 111, 112]] = 0  # a dropout and a stoppage
    method = choose_rul_method(history[:50], LIMIT)[0]
    whole, said = heard(lambda: method.predict(history))
    assert whole.repairs == (history.index[81],) and "stoppage" in said
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        for end in (31, 82, 83, 111, 113, 114, 115):
            np.testing.assert_allclose(
                method.predict(history[:end]).quantiles, whole.quantiles[:end]
            )
    save(whole, tmp_path / "forecast.cmlit")
    assert load(tmp_path / "forecast.cmlit").age.equals(whole.age)


def test_one_low_reading_does_not_buy_a_new_life(fitted):
    history = record(YOUNG, pd.Series([100.0], name="dp"))
    forecast, said = heard(lambda: fitted.predict(history))
    assert not forecast.repairs and forecast.flagged.iloc[-1] and "The next will show" in said
    assert forecast.median.iloc[-1] <= forecast.median.iloc[-2]


def battery(seed, rests=(40, 90)):
    """It fades to 1.45 Ah in some 100 cycles, and regains 0.12 Ah for a while after each rest."""
    rng, cycle = np.random.default_rng(seed), np.arange(130)
    capacity = 1.9 - rng.uniform(0.004, 0.005) * cycle + rng.normal(0, 0.003, 130)
    for rest in rests:
        capacity[rest:] += 0.12 * np.exp(-np.arange(130 - rest) / 4)
    return pd.Series(capacity, pd.Index(cycle, name="cycle"), name="capacity")


@pytest.mark.parametrize("fleet", [None, [battery(n, (20 + 9 * n,)) for n in (1, 4)]])
def test_a_battery_that_recovers_is_not_repaired_and_one_past_its_threshold_has_failed(fleet):
    method, _ = choose_rul_method(battery(0).iloc[:96], 1.45, fleet)
    forecast, _ = heard(lambda: method.predict(battery(0).iloc[:96]))
    assert not forecast.repairs
    for rest in (40, 90):
        assert forecast.median.iloc[rest : rest + 6].max() < 2 * forecast.median.iloc[rest - 1]
    spent, _ = heard(lambda: method.predict(battery(0, ()).iloc[110:]))
    assert spent.interval()[1].iloc[-1] == 0


def test_a_battery_that_gains_a_little_when_new_has_not_failed():
    forecast, *_ = default(pd.Series(np.linspace(1.07, 1.075, 30)), 0.95)
    assert forecast.median.iloc[-1] != 0


def test_a_column_for_each_unit_is_the_same_fleet():
    wide = pd.concat({f"F{n}": u.set_axis(u.index + 7 * n) for n, u in enumerate(FLEET)}, axis=1)
    lives, said = learnt(wide.sort_index())
    assert lives == learnt(FLEET)[0]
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
    assert learning_units(YOUNG, None, pd.concat(units))[-1].failed is False


def test_a_failure_marked_in_its_row_ends_the_record_even_below_the_threshold():
    units = [unit.to_frame().assign(failed=unit.index >= 60 + n) for n, unit in enumerate(FLEET)]
    assert WeibullRUL(LIMIT).fit(units).ages_.tolist() == [60, 61, 62, 63, 64, 65]


def test_a_status_that_goes_on_and_off_is_a_signal():
    units = [unit.to_frame().assign(status=unit.index % 2) for unit in FLEET]
    assert as_fleet(units)[0].names == ("dp", "status")


@pytest.mark.parametrize("short", [YOUNG.iloc[:1], YOUNG.iloc[:0], YOUNG * np.nan])
def test_a_unit_too_short_to_use_is_left_out(short):
    lives, said = learnt({"stub": short} | dict(enumerate(FLEET)))
    assert lives == learnt(FLEET)[0]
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
def test_another_scale_than_the_fleets_gets_a_warning(fitted, history, words):
    _, said = heard(lambda: fitted.predict(history))
    assert "another scale" in said and words in said


def test_a_denser_clock_is_no_other_scale(fitted):
    hourly = YOUNG.reindex(np.arange(0, 9, 1 / 24)).interpolate()
    assert "scale" not in heard(lambda: fitted.predict(hourly))[1]
