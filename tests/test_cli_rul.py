"""`cmlit rul`, as a user types it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import assert_refused, run

import cmlit


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rul new.csv", "Give a --threshold"),
        ("rul new.csv --threshold 1", "--signal"),
        ("rul new.csv --threshold nan --signal flow", "--threshold must"),
        ("rul new.csv --threshold 1 --signal flux", "no --signal 'flux'"),
        ("rul new.csv --threshold 1 --risk 5", "--risk must"),
        ("rul new.csv --threshold 1 --fleet new.csv", "--run"),
        ("rul dates.csv --threshold 9 --dayfirst --method trend", "readings"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_no_file(line, message):
    cmlit.simulate_plant(200, random_state=0).to_csv("new.csv")
    Path("dates.csv").write_text("time,flow\n04/03/2024,1.5\n05/03/2024,2.5\n")
    assert_refused(line, message)


@pytest.fixture
def blades():
    blade, *fleet = cmlit.prognose.simulate_blades(6, random_state=0).readings
    blade.iloc[:50].rename("=strain").rename_axis("day").to_csv("blade.csv")
    units = pd.concat(dict(zip("abcde", fleet, strict=True)), names=["unit", "day"])
    units.rename("=strain").to_csv("fleet.csv")
    return blade.index[-1] - blade.index[49]


@pytest.mark.parametrize(
    ("flags", "method"),
    [
        ("--threshold 1.5 --report life.html", "Lone history"),
        ("--threshold 1.5 --fleet fleet.csv", "Combined forecast"),
        ("--fleet fleet.csv --report life.html", "Combined forecast"),
        ("--threshold 1.5 --method creep --direction up", "NortonCreep"),
        ("--fleet fleet.csv --method bootstrap", "FleetBootstrapRUL"),
    ],
)
def test_rul_says_which_method(blades, flags, method):
    shown = run(f"rul blade.csv -o life.csv {flags}").stdout
    median = pd.read_csv("life.csv")["median"].iloc[-1]
    assert method in shown and f"about {median:,.0f}" in shown
    assert median == pytest.approx(blades, rel=0.5)


@pytest.mark.parametrize(
    ("flags", "words"),
    [("--threshold 0.3", "end of its life"), ("--threshold 1.5 --horizon 10", "no failure within")],
)
def test_rul_at_either_extreme(blades, flags, words):
    assert words in run(f"rul blade.csv {flags} --report life.html").stdout
    assert words in Path("life.html").read_text(encoding="utf-8")


def test_rul_on_dates_names_a_date():
    days = pd.date_range("2030-01-01", periods=50, tz="UTC", name="time")
    wear = np.arange(50) + np.random.default_rng(0).normal(0, 0.1, 50)
    pd.Series(wear, days, name="wear").to_csv("unit.csv")
    assert "act by 2030-03-0" in run("rul unit.csv --threshold 65 --report life.html").stdout
