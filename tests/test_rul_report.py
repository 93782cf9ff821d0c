"""What the report and the workbench say of a forecast."""

import base64
import re
import warnings
from dataclasses import replace
from datetime import UTC, datetime

import ipywidgets
import numpy as np
import pandas as pd
import pytest

from cmlit import DataWarning
from cmlit.explore import forecast_report, forecast_verdict, forecast_workbench
from cmlit.prognose import TrendBootstrapRUL, as_history, choose_rul_method
from cmlit.prognose.forecast import make_forecast, student_quantiles

pytestmark = pytest.mark.filterwarnings("error", "ignore:The `ipykernel.comm.Comm` class")


def normal(index, mean, std, beyond=0.0):
    """A normal life at each of two readings, and the warnings that come with it."""
    mean, std, beyond, no = (np.full(2, value) for value in (mean, std, beyond, False))
    quantiles = student_quantiles(mean, std, np.inf, beyond)
    unit = as_history(pd.Series([0.2, 0.4], index))
    with warnings.catch_warnings(record=True, action="always") as caught:
        forecast = make_forecast(
            unit, mean, std, quantiles, flagged=no, failed=no, beyond=beyond, threshold=1
        )
    return forecast, [str(note.message) for note in caught]


def words(page):
    return " ".join(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.S).split())


@pytest.mark.parametrize(
    ("index", "mean", "life", "deadline"),
    [
        (pd.Index([0, 86.87112499999999], name="time"), 85.4, "85.4 time units", "time 158"),
        (pd.Index([0, 21], name="cycle"), 147.0, "147 cycles", "cycle 143"),
        (pd.Index([0, 2], name="Time (h)"), 1.0, "1 hour", "hour 2.83"),
        (pd.to_datetime(["2030-01-01", "2030-01-02"]), 100.0, "100 days", "2030-03-26"),
        (pd.to_datetime(["2030-01-01", "2030-01-02"]), 0.25, "6 hours", "2030-01-02 05:00"),
        (pd.to_timedelta([0, 2], "h"), 0.25, "6 hours", "hour 7.0"),
    ],
)
def test_times_read_as_a_person_writes_them(index, mean, life, deadline):
    verdict = forecast_verdict(normal(index, mean, mean / 10)[0])  # 5 % is at 0.8355 of the mean
    assert f"about {life} (" in verdict and verdict.endswith(f"act by {deadline}.")


@pytest.mark.parametrize("beyond", [0.02, 0.3, 0.7])
def test_no_report_says_both_beyond_the_horizon_and_act_now(beyond):
    forecast, notes = normal(pd.Index([0, 86.87112499999999]), 10.0, 30.0, beyond)
    text = words(forecast_report(forecast, notes=notes, costs=(1, 10)))
    assert "beyond the horizon" not in text and "86.8711 " in text
    assert ("act now" in text) == (beyond < 0.05) == ("When to act" in text)


def test_a_lone_report_states_its_prior_and_without_a_trend_gives_no_date():
    noise = pd.Series(np.random.default_rng(0).normal(0, 0.01, 40))
    rising = choose_rul_method(noise, 1)[0].predict(noise + np.arange(40) / 100)
    assert rising.notes and rising.notes[0] in forecast_report(rising).replace("&#39;", "'")
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        flat = choose_rul_method(noise, 1)[0].predict(noise)
    text = words(forecast_report(flat, costs=(1, 10)))
    assert "No forecast" in text and "trend" in text
    assert not re.search("[Aa]ct by|When to act|cheapest|nan", text)


def test_the_fan_meets_the_threshold_at_the_limits_of_the_interval():
    wear = pd.Series(np.arange(40.0) + np.random.default_rng(0).normal(0, 0.3, 40))
    forecast = TrendBootstrapRUL(60, random_state=0).predict(wear)
    (fan,) = forecast.plot().axes[0].collections
    times, levels = fan.get_paths()[0].vertices.T
    limits = [39 + limit.iloc[-1] for limit in forecast.interval()]
    np.testing.assert_allclose([times[levels > 59.999].min(), times.max()], limits)
    far = replace(forecast, quantiles=forecast.quantiles * np.linspace(0, 1, 81) ** 9 * 1e9)
    assert np.isfinite(far.plot().axes[0].get_xlim()).all()


def upload(control, table):
    content = table.to_csv().encode()
    if ipywidgets.__version__.startswith("7"):
        control.set_trait("value", {"table.csv": {"content": content}})
    else:
        facts = {"type": "text/csv", "size": len(content), "last_modified": datetime.now(UTC)}
        control.value = ({"name": "table.csv", "content": memoryview(content), **facts},)


def test_the_workbench_goes_from_two_uploads_to_a_report():
    def unit(life):
        noise = np.random.default_rng(life).normal(0, 0.005, life + 1)
        return pd.Series(np.linspace(0, 1, life + 1) + noise, name="<b>").rename_axis("hours")

    bench, fleet = forecast_workbench(unit(30)), {f"u{life}": unit(life) for life in (42, 58)}
    upload(bench.uploads["history"], unit(50).iloc[:31])
    assert bench.forecast is None and "Give a threshold" in bench.message.value
    bench.controls["threshold"].value = "<one>"
    assert "&lt;one&gt;" in bench.message.value
    bench.controls["threshold"].value = "1"
    assert "Assumes: " in bench.message.value and not bench.backtest.value

    upload(bench.uploads["fleet"], pd.concat(fleet, names=["unit"]))
    assert bench.forecast.median.iloc[-1] == pytest.approx(20, rel=0.15)
    assert "baseline" in bench.backtest.value
    fitted, bench.controls["now"].value = bench.method, 20
    assert bench.method is fitted and len(bench.forecast.median) == 21

    bench.report.click()
    page = base64.b64decode(re.search('base64,(.*?)"', bench.download.value)[1]).decode()
    assert "Backtest on this fleet" in page and "21, from 0 to 20" in page
