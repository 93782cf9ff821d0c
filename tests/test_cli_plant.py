"""The command on what a plant exports: many files, roles, stops, overhauls and frozen sensors."""

import html
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import run

import cmlit
from cmlit.cli import _check

PUMP = cmlit.simulate_plant(2400, random_state=0).round(4)
HEALTHY, NEW = PUMP[:2000], PUMP[2000:]
PYTHON = re.compile(r"add_healthy|forget\(|screen=|audit_|sensitivity_|diff\(|in (inputs|angles)")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chunks_of = _check.chunks_of
    monkeypatch.setattr(_check, "chunks_of", lambda paths, _, **more: chunks_of(paths, 100, **more))


def typed(line, **tables):
    """All that the command says, none of which may be advice for Python."""
    for name, table in tables.items():
        table.to_csv(f"{name}.csv")
    output = run(line).output
    assert not PYTHON.search(output), output
    return output


def report():
    page = html.unescape(re.sub(r'"data:[^"]*"', "", Path("r.html").read_text(encoding="utf-8")))
    assert not PYTHON.search(page)
    return page


@pytest.mark.filterwarnings("ignore::cmlit.DataWarning")
def test_several_files_in_any_order_give_the_scores_of_one_table():
    typed("fit b.csv a.csv -o m.cmlit", a=HEALTHY[:1200], b=HEALTHY[1100:])
    typed("check m.cmlit b.csv a.csv -o out.csv --report r.html", a=NEW[:130], b=NEW[130:])
    expected = cmlit.Monitor().fit(HEALTHY).check(NEW).score
    np.testing.assert_allclose(pd.read_csv("out.csv")["score"], expected)
    assert "b.csv and 1 more" in report()


def test_fit_prints_the_audit_and_following_its_advice_ends_the_warning():
    wind = np.random.default_rng(0).normal(0, 10, 2000).round(1) % 360
    table = HEALTHY.assign(wind=wind, record=range(2000), spare=np.nan)
    shown = typed("fit a.csv -o m.cmlit --input flow", a=table)
    assert "cmlit fit --angle" in shown and "Walking forward" in shown
    assert re.search(r"flow +input +not judged", shown) and re.search("record +counter", shown)
    printed = float(re.search(r"power +sensor +(\S+)", shown)[1])
    assert printed == pytest.approx(cmlit.load("m.cmlit").sensitivity_["power"], rel=0.01)
    assert "--angle" not in typed("fit a.csv -o m.cmlit --input flow --angle wind")
    assert "400" in typed("check m.cmlit b.csv", b=NEW.assign(wind=wind[:400]))


def test_an_odd_stretch_is_listed_unless_all_is_kept():
    table = cmlit.inject_fault(HEALTHY, "power", size=2, start=1000, stop=1060)
    shown = typed("fit a.csv -o m.cmlit", a=table)
    assert "--keep-all" in shown and re.search(r"power +2025-02-11", shown)
    typed("check m.cmlit b.csv --report r.html", b=NEW)
    assert "Set aside from the history" in report() and "What this monitor can see" in report()
    assert "Set aside" not in typed("fit a.csv -o m.cmlit --keep-all")


def test_the_advice_on_an_overhaul_can_be_typed_as_it_stands():
    table = cmlit.inject_fault(HEALTHY, "power", size=1, start=900)
    advice = re.search(r'--forget-before "[^"]+"', typed("fit a.csv -o m.cmlit", a=table))[0]
    for source in "a.csv", "--add-to m.cmlit":
        assert "changed for good" not in typed(f"fit {source} -o after.cmlit {advice}")
        assert abs(len(cmlit.load("after.cmlit").history_.values) - 1100) < 30


def test_a_stop_is_shown_and_a_faulty_sensor_corrected():
    new = cmlit.inject_fault(NEW, "power", size=20, scale=1, start=250)
    new.iloc[80:220] = 0.0  # one piece is off throughout
    typed('fit a.csv -o m.cmlit --running "flow > 100"', a=HEALTHY)
    shown = typed("check m.cmlit b.csv -o out.csv --wide --report r.html", b=new)
    table = pd.read_csv("out.csv")
    assert np.flatnonzero(table["off"]).tolist() == list(range(80, 220))
    assert "off in 140 other rows" in shown and "140 other rows, not judged" in report()
    for column in "corrected", "power corrected":
        assert np.abs(table[column][270:] - NEW["power"].to_numpy()[270:]).mean() < 4
    idle = typed("check m.cmlit b.csv --fail-on-alarm --report r.html", b=new[80:220])
    assert idle.startswith("No verdict: the machine was off") and "Highest" not in report()


def test_a_frozen_sensor_and_a_new_normal_get_their_own_advice():
    typed("fit a.csv -o m.cmlit", a=HEALTHY)
    frozen = cmlit.inject_fault(NEW, "bearing", "stuck", start=150)
    assert "bearing is frozen" in typed("check m.cmlit b.csv --report r.html", b=frozen)
    assert "“Frozen”" in report()
    moved = NEW + HEALTHY.std() * [1, 1, -1, 2, 0]
    assert "--add-to" in typed("check m.cmlit b.csv --report r.html", b=moved) and report()
    typed("fit b.csv --add-to m.cmlit -o later.cmlit")
    assert not typed("check later.cmlit b.csv").startswith("Alarm")


def test_a_blind_monitor_says_so_in_the_verdict_and_the_report():
    rng = np.random.default_rng(0)
    spiky = pd.DataFrame(rng.normal(size=(2400, 3)), PUMP.index, list("abc"))
    typed("fit a.csv -o m.cmlit --rule limit --limit 20", a=spiky[:2000])
    shown = typed("check m.cmlit b.csv --report r.html", b=spiky[2000:])
    assert shown.startswith("No alarm, but") and shown.count("nearly blind") == 1
    assert report().count("nearly blind") == 1 and "verdict normal" not in report()


def test_a_result_without_an_audit_is_reported():
    monitor = cmlit.Monitor().fit(HEALTHY)
    result = monitor.check(NEW)
    assert "can see" in cmlit.explore.monitor_report(result)
    assert "can see" not in cmlit.explore.monitor_report(replace(result, audit=None))
