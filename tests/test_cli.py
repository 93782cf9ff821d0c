"""The command, as a user types it."""

import os
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from commands import assert_refused, run

import cmlit
from cmlit.cli import _check, main

PUMP = cmlit.simulate_plant(900, random_state=0).round(4)
HEALTHY = PUMP[:700]
NEW = cmlit.inject_fault(PUMP[700:], "power", size=1, start=100).round(4)


def startups(n_runs, seed):
    runs = cmlit.simulate_startups(n_runs, random_state=seed)
    frames = {f"={n}": pd.DataFrame(x[: 60 + n], columns=list("abcd")) for n, x in enumerate(runs)}
    return pd.concat(frames, names=["lot", "step"]).round(5)


@pytest.fixture(scope="module")
def model_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fitted")
    HEALTHY.to_csv(folder / "healthy.csv")
    run(f"fit '{folder / 'healthy.csv'}' -o '{folder / 'pump.cmlit'}'")
    return (folder / "pump.cmlit").read_bytes()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, model_file):
    monkeypatch.chdir(tmp_path)
    HEALTHY.to_csv("healthy.csv")
    NEW.to_csv("new.csv")
    Path("pump.cmlit").write_bytes(model_file)


@pytest.fixture
def small_pieces(monkeypatch):
    chunks_of = _check.chunks_of
    monkeypatch.setattr(
        _check, "chunks_of", lambda path, _, **options: chunks_of(path, 48, **options)
    )


@pytest.mark.filterwarnings("ignore::cmlit.DataWarning")
def test_check_in_pieces_equals_the_library(small_pieces):
    NEW[:193].to_csv("new.csv")  # the last piece is one row
    shown = run("check pump.cmlit new.csv -o result.csv --wide --report report.html")
    result = cmlit.Monitor().fit(HEALTHY).check(NEW[:193])
    table = pd.read_csv("result.csv", index_col="time", parse_dates=True)
    assert table.index.equals(result.score.index) and table["alarm"].equals(result.alarm)
    np.testing.assert_allclose(
        table[["score", "flow upper"]].T, [result.score, result.upper["flow"]]
    )
    assert shown.stdout.splitlines()[0] == result.verdict
    page = Path("report.html").read_text(encoding="utf-8")
    assert page.index("Alarm") < page.index("Episodes") < page.index("Suspect: power")
    assert all(
        link.startswith("data:") for link in re.findall(r'(?:src|srcset|href)="(.{5})', page)
    )


def test_times_keep_one_format_in_a_piece_that_is_all_midnight(small_pieces):
    PUMP[720:769].to_csv("new.csv")
    run("check pump.cmlit new.csv -o result.csv")
    assert pd.read_csv("result.csv")["time"].iloc[-1] == "2025-02-02 00:00:00"


def test_a_clock_change_is_kept_in_the_result():
    times = pd.date_range("2025-10-26", periods=6, freq="h", tz="Europe/Rome", name="time")
    NEW[:6].set_axis(times.tz_localize(None)).to_csv("new.csv")
    run("check pump.cmlit new.csv -o result.csv --timezone Europe/Rome")
    assert pd.read_csv("result.csv")["time"].tolist() == list(map(str, times))


def test_exit_codes():
    run("check pump.cmlit new.csv --fail-on-alarm", 1)
    NEW[:100].to_csv("well.csv")
    assert run("check pump.cmlit well.csv --fail-on-alarm --report r.html").stdout.startswith(
        "Normal"
    )


def test_a_fault_in_cmlit_is_not_taken_for_an_alarm(monkeypatch):
    monkeypatch.setattr(_check, "load_monitor", lambda path: 1 / 0)
    assert CliRunner().invoke(main, ["check", "pump.cmlit", "new.csv"]).exit_code == 3


@pytest.mark.parametrize("name", ["<script>", "=1+1", "$\\frac$\x1b[2J"])
def test_a_name_stays_text(name):
    HEALTHY.rename(columns={"power": name}).to_csv("healthy.csv")
    NEW.rename(columns={"power": name}).to_csv("new.csv")
    run("fit healthy.csv -o pump.cmlit")
    shown = run("check pump.cmlit new.csv -o result.csv --wide --report report.html").stdout
    table = pd.read_csv("result.csv")
    assert table["suspect"].iloc[-1] == "'" * (name[0] == "=") + name
    assert not any(column.startswith("=") for column in table)
    assert "<script" not in Path("report.html").read_text(encoding="utf-8")
    assert name.replace("\x1b", r"\x1b") in shown and "\x1b" not in shown


def test_runs_and_ignored_columns_are_remembered(small_pieces):
    startups(14, 0).assign(label=0).to_csv("healthy.csv")
    new = startups(3, 1)
    new.loc["=1", "b"] = new.loc["=1", "b"].to_numpy() + 0.2
    new.to_csv("new.csv")
    fitted = run(
        "fit healthy.csv -o m.cmlit --run lot --ignore label --exclude =3 --false-alarm-rate 0.1"
    )
    assert "in 13 runs of 'a', 'b', 'c', 'd'." in fitted.stdout
    run("check m.cmlit new.csv -o result.csv --report report.html")
    table = pd.read_csv("result.csv")
    assert table["run"].unique().tolist() == ["'=0", "'=1", "'=2"]
    np.testing.assert_allclose(table["score"], cmlit.load("m.cmlit").check(new).score)
    assert "from run =1 at 0" in Path("report.html").read_text(encoding="utf-8")
    new.loc["=0"].to_csv("one.csv")
    assert "taken as one run" in run("check m.cmlit one.csv").stderr


def test_a_code_for_no_reading_is_remembered_unless_afresh():
    run("fit healthy.csv -o pump.cmlit --missing -9999")
    NEW[:100].assign(flow=-9999).to_csv("new.csv")
    assert "'flow' had no reading" in run("check pump.cmlit new.csv --fail-on-alarm").stdout
    run("check pump.cmlit new.csv --fail-on-alarm --afresh", 1)


@pytest.mark.parametrize(
    ("flags", "setting", "value"),
    [
        ("--penalty robust --bandwidth 0.3", "model__penalty", "robust"),
        ("--penalty 1,2,3,4,5 --max-memory 50", "model__penalty", [1, 2, 3, 4, 5]),
        ("--model ridge --lags 2 --ridge 0.1", "model__lags", 2),
        ("--model pca --components 2", "rule__n_components", 2),
        ("--model pca --components 0.99 --rule mahalanobis", "model__n_components", 0.99),
        ("--model aakr", "model", None),
        ("--model fuzzy --window 3", "model__window", 3),
        ("--model elman --hidden 2", "model__hidden", 2),
        ("--model ensemble --hidden 2 --aggregate mean", "model__aggregate", "mean"),
        ("--haar 4", "model__haarfeatures__window", 4),
        ("--zones 1000.5 --pivot flow --blend 20", "model__edges", [1000.5]),
        ("--group auto", "model__groups", "auto"),
        (
            "--group flow,power --group 'pressure, bearing,winding'",
            "model__model__max_memory",
            20000,
        ),
        ("--rule limit --limit 5", "rule__k", 5),
        ("--rule sprt --shift 2 --false-alarm-rate 0.05", "false_alarm_rate", 0.05),
    ],
)
def test_every_model_and_rule_can_be_chosen(flags, setting, value):
    HEALTHY[:100].to_csv("healthy.csv")
    run(f"fit healthy.csv -o m.cmlit {flags}")
    assert cmlit.load("m.cmlit").get_params()[setting] == value
    run("check m.cmlit new.csv -o result.csv" + " --report report.html" * ("haar" in flags))
    assert pd.read_csv("result.csv")["score"].between(0, np.inf, "left").sum() == len(NEW)


def test_exclude_calibration_and_adding():
    NEW[:100].to_csv("well.csv")
    run("fit healthy.csv -o a.cmlit --exclude 2025-01-02..2025-01-03 --calibration well.csv")
    monitor = cmlit.load("a.cmlit")
    assert (len(monitor.history_.values), len(monitor.calibration_.values)) == (700 - 48, 100)
    added = run(f"fit new.csv --add-to pump.cmlit -o b.cmlit --exclude '{NEW.index[100]}..'")
    assert "800 rows" in added.stdout


def test_a_monitor_fitted_on_an_array_takes_the_columns_in_order():
    cmlit.save(cmlit.Monitor(false_alarm_rate=0.1).fit(HEALTHY.to_numpy()), "m.cmlit")
    shown = run("check m.cmlit new.csv --fail-on-alarm", 1)
    assert shown.stderr.count("Warning:") == len(shown.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit absent.csv -o m.cmlit", "does not exist"),
        ("fit healthy.csv -o ./healthy.csv", "also an input"),
        ("fit healthy.csv -o absent/m.cmlit", "no folder"),
        ("fit healthy.csv -o m.cmlit --false-alarm-rate 5", "--false-alarm-rate must be"),
        ("fit healthy.csv -o m.cmlit --rule limit --false-alarm-rate 0.1", "no effect"),
        ("fit healthy.csv -o m.cmlit --pivot flow", "--pivot would have no effect"),
        ("fit healthy.csv -o m.cmlit --bandwidth wide", "--bandwidth, unless"),
        ("fit healthy.csv -o m.cmlit --zones a,b", "--zones must"),
        ("fit healthy.csv -o m.cmlit --penalty 1,x", "--penalty must"),
        ("fit healthy.csv -o m.cmlit --group flow,flux", "no signal 'flux'"),
        ("fit healthy.csv -o m.cmlit --run batch", "no column for --run batch"),
        ("fit healthy.csv -o m.cmlit --timezone Mars", "--timezone Europe/Rome"),
        ("fit healthy.csv -o m.cmlit --exclude 2030-01-01..", "no row lies in it"),
        ("fit healthy.csv -o m.cmlit --exclude 2025-13-45", "Cannot exclude"),
        ("fit healthy.csv -o m.cmlit --add-to pump.cmlit --haar 4", "Leave out --haar"),
        ("fit healthy.csv -o m.cmlit --lags 2", "--lags would have no effect"),
        ("fit healthy.csv -o m.cmlit --model pca --components 9", "--components must"),
        ("fit healthy.csv -o m.cmlit --input flux", "--input names 'flux'"),
        ("fit healthy.csv -o m.cmlit --running 'flux > 1'", '--running "flux > 1"'),
        ("fit healthy.csv -o m.cmlit --exclude 1/2/2025", '"2025-01-01 00:00:00..'),
        ("fit -o m.cmlit --add-to pump.cmlit", "Name the file"),
        ("fit -o m.cmlit --add-to pump.cmlit --forget-before 1/2/2025", "Cannot read --forget"),
        ("fit -o m.cmlit --add-to pump.cmlit --forget-before 2030-01-01", "2030-01-01"),
        ("fit healthy.csv new.csv -o new.csv", "also an input"),
        ("fit dates.csv -o m.cmlit", "--monthfirst"),
        ("fit empty.csv -o m.cmlit", "empty"),
        ("fit pump.cmlit -o m.cmlit", "pump.cmlit"),
        ("check new.csv pump.cmlit", "not a cmlit model file"),
        ("check other.cmlit new.csv", "no fitted monitor"),
        ("check pump.cmlit dates.csv --dayfirst -o old.csv", "no signal 'pressure'"),
        ("check pump.cmlit new.csv -o link.csv", "also an input"),
        ("check pump.cmlit new.csv --report pump.cmlit", "also an input"),
        ("check pump.cmlit new.csv -o x --report x", "another output"),
        ("demo --out .", "already holds a healthy.csv"),
        ("demo --out new.csv/inside", "Cannot make"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_no_file(line, message):
    Path("dates.csv").write_text("time,flow\n04/03/2024,1.5\n05/03/2024,2.5\n")
    Path("empty.csv").touch()
    Path("old.csv").write_text("old")
    os.link("new.csv", "link.csv")
    cmlit.save(cmlit.AAKR(), "other.cmlit")
    assert_refused(line, message)


def test_the_digest_does_not_grow():
    result, digest, held = cmlit.load("pump.cmlit").check(PUMP[:700]), cmlit.explore.Digest(), []
    tracemalloc.start()
    for _ in range(2):
        for _ in range(8):
            digest.add(result)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] - held[0] < 8 * result.measured.to_numpy().nbytes * 4 / 2


def test_demo():
    assert "Signal power" in run("demo").stdout
    assert {"report.html", "life.html", "healthy.csv", "new.csv"} <= set(os.listdir("cmlit-demo"))
    assert Path("healthy.csv").read_text() == HEALTHY.to_csv(lineterminator="\n")


def test_help_imports_nothing_heavy():
    root = str(Path(cmlit.__file__).parents[1])
    command = [sys.executable, "-X", "importtime", "-m", "cmlit", "fit", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=root)
    assert "--false-alarm-rate" in done.stdout and not re.search(r"\| +numpy\n", done.stderr)
    assert run("--version").stdout.startswith("cmlit ")
