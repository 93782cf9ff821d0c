"""The monitor on what real tables hold: inputs, counters, angles, off rows and faulty feeds."""

import numpy as np
import pandas as pd
import pytest

import cmlit
from cmlit import DataWarning, InputError, Monitor, inject_fault, simulate_plant
from cmlit.data import correlated_noise
from cmlit.detect import join_results
from cmlit.reconstruct import GroupedModel, PCAModel, RidgeModel

pytestmark = pytest.mark.filterwarnings("ignore::cmlit.DataWarning")

PUMP = simulate_plant(1900, random_state=0)
HEALTHY, NEW = PUMP.iloc[:1500], PUMP.iloc[1500:]
WEATHER = pd.Series(15 + 4 * correlated_noise(len(PUMP), 0.9, random_state=1), PUMP.index)


@pytest.fixture(scope="module")
def monitor():
    return Monitor().fit(HEALTHY)


def in_weather(frame, warmer=0.0):
    air = WEATHER[frame.index] + warmer
    return frame.assign(air=air, bearing=frame.bearing + air, winding=frame.winding + 0.5 * air)


def stopped(frame):
    frame = frame.copy()
    frame.iloc[np.arange(len(frame)) % 100 >= 70] = [0.0, 1.0, 0.0, 20.0, 20.0]
    return frame


def test_an_input_explains_the_others_beyond_its_history_and_is_never_the_suspect():
    plain, told = (Monitor(inputs=each).fit(in_weather(HEALTHY)) for each in (None, ["air"]))
    hot = in_weather(NEW, warmer=20)
    assert plain.check(hot).alarm.mean() > 0.5
    with pytest.warns(DataWarning, match="'air' went beyond its history"):
        assert told.check(hot).alarm.mean() < 0.05
    faulty = told.check(inject_fault(hot, "power", size=10, scale=1))
    assert faulty.alarm.mean() > 0.95 and faulty.events["suspect"].tolist() == ["power"]
    assert faulty.events["cause"].tolist() == ["one sensor"]
    assert "air" not in set(told.check(hot.assign(air=-40.0)).suspect) | set(
        told.sensitivity_.index
    )
    assert told.check(in_weather(NEW).assign(air=np.nan)).alarm.mean() < 0.05
    assert told.model_.bandwidth_ > 0 and len(told.model_.novelty(hot)) == len(hot)


def test_inputs_leave_a_regression_its_whole_residual():
    """Ridge predicts the inputs from the judged signal too, so their misses hold its fault."""
    monitor = Monitor(RidgeModel(), inputs=["flow", "pressure"]).fit(HEALTHY.iloc[:, :3])
    usual, raised = (monitor.check(NEW.assign(power=NEW.power + step)) for step in (0, 5))
    np.testing.assert_allclose(raised.expected["power"], usual.expected["power"])


def test_inputs_make_pca_follow_a_fault_no_further_than_it_does_alone():
    shares = []
    for inputs in None, ["flow", "pressure"]:
        monitor = Monitor(PCAModel(), inputs=inputs).fit(HEALTHY.iloc[:, :3])
        usual, raised = (monitor.check(NEW.assign(power=NEW.power + step)) for step in (0, 5))
        shares.append((raised.residual - usual.residual)["power"].mean() / 5)
        assert raised.events["offset"].item() == pytest.approx(5, rel=0.1)
    assert shares[1] == pytest.approx(shares[0], rel=0.05)


def test_a_state_has_its_own_effect_at_each_level(tmp_path):
    mode = np.arange(len(PUMP)) // 40 % 3
    table = PUMP.assign(mode=mode, power=PUMP.power + np.array([0, 30, 5])[mode])
    table.loc[table.index[300:450], "power"] += 12  # the levels must not hide this from the screen
    cmlit.save(Monitor(RidgeModel(), inputs=["mode"]).fit(table[:1500]), tmp_path / "m.cmlit")
    monitor, new = cmlit.load(tmp_path / "m.cmlit"), table[1500:]
    assert monitor.check(new).alarm.mean() < 0.05
    assert monitor.check(new.assign(mode=np.nan)).alarm.mean() < 0.05
    assert monitor.check(new.assign(power=new.power + 4)).alarm.mean() > 0.9


def test_a_rounded_input_is_allowed_for_and_a_frozen_one_is_named():
    table = PUMP.assign(
        air=WEATHER, casing=WEATHER + 0.03 * correlated_noise(1900, 0, random_state=2)
    )
    monitor, new = Monitor(RidgeModel(1e-6), inputs=["air"]).fit(table[:1500]), table[1500:]
    with pytest.warns(DataWarning, match="'air' are rounded"):
        assert monitor.check(new.round({"air": 0})).alarm.mean() < 0.1
    with pytest.warns(DataWarning, match="The input 'air' is frozen"):
        assert "air" not in set(monitor.check(inject_fault(new, "air", "stuck", start=99)).suspect)


def test_related_signals_that_are_all_rounded_raise_no_alarm():
    common, *own = np.random.default_rng(0).standard_normal((4, 900))
    table = pd.DataFrame({n: common + 0.03 * noise for n, noise in enumerate(own)}) * [1, 2, 30]
    assert Monitor(RidgeModel()).fit(table[:600]).check(table[600:].round()).alarm.mean() < 0.05


def test_angles_join_groups_given_by_hand_and_are_corrected_on_the_dial():
    wind = 10 * (WEATHER - 15)
    table = PUMP.assign(
        wind=wind % 360, vane=(wind + correlated_noise(1900, 0, random_state=2)) % 360
    )
    model = GroupedModel(RidgeModel(), [list(PUMP), ["wind", "vane"]])
    monitor = Monitor(model, inputs=["wind"], angles=["wind", "vane"]).fit(table[:600])
    result = monitor.check(table[1500:].assign(vane=(table.vane + 30) % 360))
    assert result.alarm.all() and result.corrected["vane"].between(0, 360).all()
    assert result.events["offset"].item() == pytest.approx(30, rel=0.1)


def test_a_set_point_that_moves_is_called_one_and_as_an_input_raises_no_alarm():
    history, new = HEALTHY.assign(target=55.0), NEW.assign(target=55.1)
    result = Monitor().fit(history).check(new)
    assert set(result.cause) == {"new setting"} and "Check that sensor" not in result.verdict
    assert "never moved in the healthy history, and is 0.1 above" in result.verdict
    assert Monitor(inputs="target").fit(history).check(new).alarm.mean() < 0.05


def test_counters_and_empty_columns_are_left_out_with_one_note(monitor):
    table = PUMP.assign(record=range(len(PUMP)), energy=PUMP.power.cumsum(), spare=np.nan)
    table["today"] = PUMP.flow.groupby(PUMP.index.date).cumsum()
    fitted = Monitor().fit(table[:1500])
    [note] = fitted.notes_
    assert all(repr(name) in note for name in ("record", "energy", "spare", "today"))
    for new in table[1500:], NEW, table[1500:].to_numpy(), NEW.to_numpy():
        np.testing.assert_allclose(fitted.check(new).score, monitor.check(NEW).score)
    assert fitted.add_healthy(NEW).watch_.names == tuple(PUMP.columns)


def test_a_label_gets_a_warning():
    with pytest.warns(DataWarning, match="'anomaly' looks like a label"):
        Monitor().fit(HEALTHY.assign(anomaly=0, default_speed=3))


def test_directions_near_north():
    rng = np.random.default_rng(0)
    wind = np.append(200 + 90 * correlated_noise(1500, 0.8, rng), rng.normal(0, 5, 400))
    vanes = PUMP.assign(wind=wind % 360, nacelle=(wind + rng.normal(0, 3, 1900)) % 360)
    with pytest.warns(DataWarning, match="'wind', 'nacelle' looks like a direction"):
        assert Monitor().fit(vanes[:1500]).check(vanes[1500:]).alarm.mean() > 0.1
    fitted = Monitor(angles=["wind", "nacelle"]).fit(vanes[:1500])
    result = fitted.check(vanes[1500:])
    assert result.alarm.mean() < 0.04 and result.residual["wind"].abs().max() < 180
    assert fitted.notes_ == []
    askew = fitted.check(vanes[1500:].assign(nacelle=(vanes.nacelle[1500:] - 30) % 360))
    assert askew.alarm.mean() > 0.9 and askew.events["offset"].abs()[0] == pytest.approx(
        30, rel=0.2
    )


def test_off_rows_are_neither_learnt_nor_judged():
    history, new = stopped(HEALTHY), stopped(inject_fault(NEW, "power", size=0.5, start=200))
    result = Monitor(running="flow > 100 and power").fit(history).check(new)
    masked = Monitor().fit(history, running=history.flow > 100).check(new, running=new.flow > 100)
    pd.testing.assert_frame_equal(result.rows, masked.rows)
    assert result.off.equals((new.flow == 0).rename("off")) and not result.score[result.off].any()
    assert result.expected[result.off].isna().all(axis=None) and result.measured.equals(new)
    assert result.alarm[200:][~result.off].mean() > 0.9 and result.notes == []
    assert "of 280 rows" in result.verdict and "off in 120 other rows" in result.verdict


def test_a_verdict_needs_a_running_machine(monitor):
    result = monitor.check(NEW, running=np.zeros(len(NEW), dtype=bool))
    assert result.verdict == "No verdict: the machine was off in all 400 rows."


@pytest.mark.parametrize(
    ("settings", "mask", "message"),
    [
        ({"inputs": ["air"]}, None, "inputs names 'air'"),
        ({"inputs": list(PUMP)}, None, "No signal is left"),
        ({"running": "speed > 1"}, None, "Cannot read running"),
        ({"running": "flow.__class__"}, None, "Cannot read running"),
        ({"running": "flow > 1e9"}, None, "off in every row"),
        ({"running": HEALTHY.flow > 0}, None, "Give a mask to fit"),
        ({}, [True, False], "each of the 1,500 rows"),
        ({}, "flow > 1", "goes to the monitor itself"),
        ({}, (HEALTHY.flow > 0)[::-1], "another index"),
    ],
)
def test_bad_roles_are_refused(settings, mask, message):
    with pytest.raises(InputError, match=message):
        Monitor(**settings).fit(HEALTHY, running=mask)


def test_coarser_rounding_is_allowed_for_and_hides_no_larger_fault():
    fine = PUMP.assign(suction=2.98 + PUMP.flow / 30_000 + 1e-4 * WEATHER / 4)
    fitted, rounded = Monitor().fit(fine[:1500]), fine[1500:].round(2)
    with pytest.warns(DataWarning, match="'suction' are rounded more coarsely"):
        assert fitted.check(rounded).alarm.mean() < 0.03
    assert fitted.check(rounded + 1e-4 * np.pi).alarm.mean() > 0.5  # the same errors, off the grid
    assert fitted.check(rounded.assign(suction=rounded.suction + 0.02)).alarm.mean() > 0.95


def test_a_model_with_lags_asks_for_a_history_rounded_alike_and_that_mends_it():
    fine = PUMP.assign(suction=2.98 + PUMP.flow / 30_000 + 1e-4 * WEATHER / 4)
    monitor, rounded = Monitor(RidgeModel(lags=2)), fine[1500:].round(2)
    with pytest.warns(DataWarning, match="Round the history in the same way"):
        monitor.fit(fine[:1500]).check(rounded)
    assert monitor.fit(fine[:1500].round(2)).check(rounded).alarm.mean() < 0.03


def test_a_long_gap_restarts_the_averages(monitor):
    faulty = inject_fault(NEW, "power", size=3, stop=100)
    broken = faulty.drop(faulty.index[100:200])
    np.testing.assert_allclose(monitor.check(broken).score[100:], monitor.check(NEW[200:]).score)
    assert monitor.check(faulty).alarm.iloc[100]  # with no gap the average carries on


def test_a_frozen_sensor_and_a_frozen_feed_are_reported_as_such(monitor):
    sensor = monitor.check(inject_fault(NEW, "bearing", "stuck", start=100))
    assert set(sensor.cause[112:]) == {"frozen"} and "bearing is frozen" in sensor.verdict
    feed = NEW.copy()
    feed.iloc[100:] = NEW.iloc[100].to_numpy()
    assert monitor.check(feed).verdict.startswith("Alarm") and not monitor.check(NEW).off.any()
    assert "The feed is frozen" in monitor.check(feed).verdict


def test_a_signal_at_rest_is_not_frozen():
    heater = PUMP.assign(heater=(PUMP.flow - 900).clip(0) / 100)
    calm = heater[1500:][heater.flow[1500:] < 900].reset_index(drop=True)
    assert "frozen" not in set(Monitor().fit(heater[:1500]).check(calm).cause)


def test_a_stream_finds_all_this_as_check_does(tmp_path):
    fitted = Monitor(inputs=["air"], angles=["winding"], running="flow > 100")
    fitted.fit(in_weather(stopped(HEALTHY)))
    new = inject_fault(in_weather(stopped(NEW), 10).round(1), "power", "stuck", start=20, stop=50)
    new = new.drop(new.index[110:150])[:140]
    stream, whole = fitted.stream(), fitted.check(new)
    pieces = [stream.update(new[start : start + 1]) for start in range(35)]
    cmlit.save(stream, tmp_path / "stream.cmlit")
    stream = cmlit.load(tmp_path / "stream.cmlit")
    joined = join_results([*pieces, stream.update(new[35:110]), stream.update(new[110:])])
    pd.testing.assert_frame_equal(joined.rows, whole.rows, rtol=1e-9, check_freq=False)
    assert stream.verdict == whole.verdict and "frozen" in set(whole.cause)
