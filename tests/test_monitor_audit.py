"""A monitor's audit of itself, and the truth of its findings."""

import everything
import numpy as np
import pandas as pd
import pytest

import cmlit
from cmlit import DataWarning, InputError, Monitor, inject_fault, simulate_plant
from cmlit.data import correlated_noise

pytestmark = pytest.mark.filterwarnings("ignore::cmlit.DataWarning")

PUMP = simulate_plant(3000, random_state=3)
HEALTHY, NEW = PUMP.iloc[:2000], PUMP.iloc[2000:]


@pytest.fixture(scope="module")
def monitor():
    return Monitor().fit(HEALTHY)


def shifted(frame, name, offset, **when):
    return inject_fault(frame, name, size=offset, scale=1, **when)


@pytest.mark.parametrize("name", PUMP.columns)
def test_an_offset_of_the_sensitivity_is_caught_and_a_quarter_of_it_is_not(monitor, name):
    for offset in np.array([1, -1]) * monitor.sensitivity_[name]:
        assert monitor.check(shifted(NEW, name, offset)).alarm.mean() > 0.8
        assert monitor.check(shifted(NEW, name, offset / 4)).alarm.mean() < 0.2


def test_the_sensitivity_of_a_fixed_limit_on_gaussian_noise():
    noise = np.random.default_rng(0).standard_normal((3000, 2))
    fitted = Monitor(cmlit.AAKR(1e3), rule=cmlit.FixedLimit(3)).fit(noise)
    np.testing.assert_allclose(fitted.sensitivity_, 3 + 1.28, rtol=0.12)


def test_a_nearly_blind_monitor_never_says_normal(monitor):
    lone = np.column_stack([correlated_noise(6000, 0.9, seed) for seed in range(6)])
    with pytest.warns(DataWarning, match="nearly blind"):
        fitted = Monitor().fit(lone[:5000])
    stream = fitted.stream()
    assert stream.update(lone[5000:5020]).verdict.startswith("No alarm, but that says little")
    assert "nearly blind" in stream.verdict and not monitor.audit_.blind


def test_the_forward_rate_shows_what_held_out_blocks_hide(monitor):
    assert monitor.audit_.false_alarms < 0.05 and monitor.audit_.forward["rows"].sum() == 1000
    noisier = (
        np.random.default_rng(0).standard_normal((3000, 3)) * np.geomspace(1, 6, 3000)[:, None]
    )
    with pytest.warns(DataWarning, match="Walking forward.*expect false alarms"):
        assert Monitor().fit(noisier).audit_.false_alarms > 0.05


@pytest.mark.parametrize("size", [4, 6, 20, 200])
@pytest.mark.parametrize("starts", [[700], [300, 800, 1300, 1800]], ids=["once", "recurring"])
def test_a_fault_that_was_in_the_history_is_still_found(size, starts):
    tainted = HEALTHY
    for start in starts:
        tainted = shifted(tainted, "power", size, start=start, stop=start + 40 // len(starts))
    assert Monitor().fit(tainted).check(shifted(NEW, "power", size)).alarm.mean() > 0.7


def test_what_is_set_aside_is_listed_and_can_be_kept():
    tainted = shifted(HEALTHY, "power", 20, start=700, stop=800)
    [stretch] = Monitor().fit(tainted).audit_.set_aside.to_dict("records")
    assert [stretch[key] for key in ("start", "end", "signal")] == [
        *PUMP.index[[700, 799]],
        "power",
    ]
    assert Monitor(screen=False).fit(tainted).audit_.set_aside.empty
    assert Monitor().fit(tainted[:700]).add_healthy(tainted[700:]).audit_.set_aside.empty


def test_a_recurring_mode_and_a_curved_relation_are_not_set_aside():
    idle = HEALTHY.copy()
    rows = np.arange(2000) % 200 < 15
    idle[rows] = np.random.default_rng(0).normal([200, 7, 30, 30, 35], 0.3, (rows.sum(), 5))
    load = correlated_noise(3000, 0.9, random_state=0)
    noise = np.random.default_rng(0).normal(0, 0.05, (3000, 3))
    curved = np.column_stack([load, load**2, np.exp(load / 2)]) + noise
    assert Monitor().fit(idle).audit_.set_aside.empty
    assert Monitor().fit(curved).audit_.set_aside["rows"].sum() < 30


def test_an_overhaul_is_dated_and_can_be_forgotten():
    record = shifted(PUMP, "pressure", 0.5, start=900)
    with pytest.warns(DataWarning, match=r"changed for good at 2025-02-07 12.*forget\(before="):
        fitted = Monitor().fit(record[:2000])
    [change] = fitted.audit_.changes.to_dict("records")
    assert change["signal"] == "pressure" and change["offset"] == pytest.approx(0.5, rel=0.1)
    before = fitted.sensitivity_["pressure"]
    with pytest.raises(InputError, match="Cannot forget"):
        fitted.forget(before="2031")
    fitted.forget(before=change["time"])
    assert len(fitted.history_.values) == 1100 and fitted.notes_ == []
    assert fitted.sensitivity_["pressure"] < before / 3


@pytest.mark.parametrize("size", [0.3, 1, -5, 100])
@pytest.mark.parametrize("name", ["flow", "power"])
def test_a_step_is_reported_at_its_size_and_corrected(monitor, name, size):
    offset, rows = size * PUMP[name].std(), slice(200, 248)
    result = monitor.check(shifted(NEW, name, offset, start=200, stop=248))
    event = result.events.loc[result.events["alarms"].idxmax()]
    assert event["suspect"] == name and event["offset"] == pytest.approx(offset, rel=0.1)
    assert (result.corrected - NEW)[name][rows].abs().median() < 0.06 * PUMP[name].std()


def test_one_dropped_reading_alarms_in_its_own_row(monitor):
    dropped, rows = NEW.copy(), np.arange(25, 1000, 50)
    dropped.iloc[rows, 2] = 0.0
    result = monitor.check(dropped)
    assert result.alarm.iloc[rows].all()
    assert (result.alarm & ~monitor.check(NEW).alarm).sum() <= len(rows) + 2
    np.testing.assert_allclose(result.rows["offset"].iloc[rows], -NEW.power.iloc[rows], rtol=0.06)


def test_the_verdict_dates_the_first_episode_also_when_a_stream_has_dropped_it(monitor):
    twice = shifted(shifted(NEW, "power", 30, start=100, stop=120), "power", 30, start=500)
    assert f"at {NEW.index[100]} (the first of 2 episodes" in monitor.check(twice).verdict
    spiky, stream = np.tile(NEW.to_numpy(), (3, 1)), monitor.stream()
    spiky[7::20, 0] += 1000
    stream.update(spiky)
    assert "at 7 (the first of over 100 episodes" in stream.verdict


def test_a_new_normal_is_said_once_and_can_be_accepted():
    summer = NEW + np.array([0, 0, 0, 12, 16])
    fitted = Monitor().fit(HEALTHY)
    verdict = fitted.check(summer).verdict
    assert verdict.count("beyond its history") == 1 and "add_healthy" in verdict
    assert fitted.add_healthy(summer[:300]).check(summer[300:]).alarm.mean() < 0.05


def test_a_monitor_of_format_1_gains_an_audit_when_it_is_added_to():
    content = cmlit.load(everything.FILES / "format_1.cmlit")
    old, new = content["things"]["monitor with Mahalanobis()"], content["data"]["new"]
    result = old.check(new)
    assert old.audit_ is None and result.corrected.equals(result.measured) and result.verdict
    assert not content["things"]["result"].off.any()
    old.add_healthy(new[:10])
    assert len(old.history_.values) == 90 and old.sensitivity_.index.equals(pd.Index(new.columns))


def test_more_signals_than_rows_do_not_flood():
    noise = np.random.default_rng(0).standard_normal((160, 150))
    assert Monitor().fit(noise[:60]).check(noise[60:]).alarm.mean() < 0.1


def test_a_sensor_that_was_fitted_late_is_no_fault():
    late = HEALTHY.assign(pressure=HEALTHY.pressure[1600:])
    fitted = Monitor().fit(late)
    assert fitted.audit_.set_aside.empty and fitted.check(NEW).alarm.mean() < 0.05


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_sensitivity_follows_the_unit(monitor, unit):
    np.testing.assert_allclose(
        Monitor().fit(HEALTHY * unit).sensitivity_ / unit, monitor.sensitivity_
    )
