"""`read_table` and `read_chunks` on the ordinary ways of saving a table, and on bad files."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reading import assert_frame_equal, read

from cmlit import InputError, datasets, read_table
from cmlit.data import read_chunks
from cmlit.data._reader.options import READ_LIMITS

EXPORTS = Path(__file__).parent / "exports"
CLEAN = pd.read_csv(EXPORTS / "clean.csv", index_col=0, parse_dates=True)
TEXT = CLEAN.to_csv(lineterminator="\n")
ROWS = CLEAN.reset_index()
NAN = np.nan


def csv(frame=ROWS, **options):
    return frame.to_csv(**{"index": False, "lineterminator": "\n"} | options)


def xlsx(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name)
    return file.getvalue()


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_times(times, name="time", **options):
    return csv(ROWS.assign(time=times).rename(columns={"time": name}), **options)


def in_months(name, pattern="%d. {} %Y %H:%M"):
    return with_times(CLEAN.index.strftime(pattern).map(lambda text: text.format(name)))


def grouped(gap):
    return csv(ROWS.assign(Flow=ROWS["Flow"].map(lambda x: f"{x:,}".replace(",", gap))), sep=";")


@pytest.mark.parametrize("path", sorted(EXPORTS.glob("[b-z]*")), ids=lambda path: path.name)
def test_the_exports_give_the_clean_table(path):
    table, note = read(path.read_bytes())
    assert_frame_equal(table, CLEAN)
    assert (note == "") == (path.stem in ("clean", "thousands", "unicode_text"))
    assert ("made 3 cells missing" in note) == (path.stem == "status_words")


def test_ambiguous_dates_need_the_option():
    path = EXPORTS / "ambiguous_dates.csv"
    with pytest.raises(InputError, match=r"ambiguous_dates.csv.*ambiguous.*dayfirst=True"):
        read_table(path)
    assert read_table(path, dayfirst=True).index[0] == pd.Timestamp("2024-03-04")
    assert read_table(str(path), dayfirst=False).index[0] == pd.Timestamp("2024-04-03")


SERIAL = (CLEAN.index - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D")
SECONDS = CLEAN.index.as_unit("s").astype("int64")
SPLIT = ROWS.assign(date=CLEAN.index.date, time=CLEAN.index.time)[["date", *ROWS]]
LONG = ROWS.melt("time", var_name="tag")
FLAGGED = CLEAN.notna().replace({True: "Good", False: "Bad"}).add_suffix(" quality")
PAIRS = [name + suffix for name in CLEAN for suffix in ("", " quality")]
CALENDAR = ["year", "month", "day", "hour"]
QUOTED = TEXT.replace("Bearing temp", '"Bearing temp"')

# For each way of saving CLEAN: the content, and words of the warning ("" for no warning).
SAME = {
    "byte-order mark": (TEXT.encode("utf-8-sig"), ""),
    "utf-16 without a mark": (TEXT.encode("utf-16-le"), ""),
    "utf-32": (TEXT.encode("utf-32"), ""),
    "old Mac lines": (TEXT.replace("\n", "\r"), ""),
    "doubled line ends": (TEXT.replace("\n", "\r\r\n"), ""),
    "stray spaces": (TEXT.replace(",", " , "), ""),
    "sep line": ("sep=;\n" + csv(sep=";", decimal=","), ""),
    "pipes": (csv(sep="|"), ""),
    "trailing separators": (TEXT.replace("\n", ",\n"), ""),
    "trailing separators below the header": (re.sub(r"(?<=\d)\n", ",,\n", TEXT), ""),
    "all quoted": (csv(quoting=1), ""),
    "quoted decimal commas": (csv(decimal=","), ""),
    "name on two lines": (TEXT.replace("Bearing temp", '"Bearing\ntemp"'), ""),
    "apostrophes": (grouped("'"), ""),
    "thin spaces": (grouped("\u202f"), ""),
    "no-break spaces": (grouped("\u00a0"), ""),
    "unnamed time": (TEXT.removeprefix("time"), ""),
    "row numbers": (csv(index=True), "left out 1 column"),
    "row numbers saved twice": (
        csv(ROWS.reset_index(names="Unnamed: 0"), index=True),
        "left out 2",
    ),
    "time last": (csv(ROWS[[*CLEAN, "time"]]), ""),
    "spaces": (re.sub("(?<=,)(?=[,\n])", "NaN", QUOTED).replace(",", "   "), ""),
    "date and clock": (csv(SPLIT), ""),
    "clock and date": (csv(SPLIT[["time", *CLEAN, "date"]]), ""),
    "date and clock in Excel": (xlsx(log=SPLIT.set_index("date")), ""),
    "clock with dots": (csv(SPLIT.assign(time=CLEAN.index.strftime("%H.%M.%S"))), ""),
    "calendar columns": (csv(CLEAN.assign(**{p: getattr(CLEAN.index, p) for p in CALENDAR})), ""),
    "German": (in_months("März"), ""),
    "German, short": (in_months("Mrz", "%d-{}-%y %H:%M"), ""),
    "French": (in_months("mars", "lundi %d {} %Y %Hh%M"), ""),
    "Spanish": (in_months("marzo", "%d de {} de %Y %H:%M"), ""),
    "Dutch": (in_months("mrt.", "%d {} %Y %H:%M"), ""),
    "Polish": (in_months("marca", "%d {} %Y %H:%M"), ""),
    "American": (in_months("March", "%a, {} %d, %Y %I:%M %p"), ""),
    "short year": (with_times(CLEAN.index.strftime("%d/%m/%y %H:%M")), "year"),
    "compact": (with_times(CLEAN.index.strftime("%Y%m%d%H%M%S")), ""),
    "Excel serials": (with_times(np.round(SERIAL, 5)), "Excel"),
    "epoch seconds": (with_times(SECONDS, "ts"), "Unix"),
    "epoch milliseconds": (with_times(SECONDS * 1000, "Timestamp"), "Unix"),
    "footer": (TEXT + "\nAverage,60.7,1170.2,3.9\n12 rows, 3 tags, made by A, B, C\n", "2 rows"),
    "two exports joined": (csv(ROWS[:8]) + csv(ROWS[5:]), "3 duplicate rows"),
    "shuffled": (csv(ROWS.sample(frac=1, random_state=0)), "sorted"),
    "details above": ("Site,North\nFrom,2024-03-11\nStep,6\n" + TEXT, "3 lines"),
    "groups above": (",Motor,Pump,Pump\n" + TEXT, "1 line"),
    "descriptions below": (TEXT.replace("\n", "\n,drive end,discharge,outlet\n", 1), "1 line"),
    "remarks": (csv(ROWS.assign(remark=["oil, changed\nby day shift"] + [""] * 11)), "'remark'"),
    "second time column": (csv(ROWS.assign(saved=CLEAN.index + pd.Timedelta("1s"))), "'saved'"),
    "flags for each signal": (csv(CLEAN.fillna(0).join(FLAGGED)[PAIRS], index=True), "3 readings"),
    "OPC codes": (csv(LONG.fillna(0).assign(quality=192 * LONG["value"].notna())), "3 readings"),
    "long, with units": (csv(LONG.assign(unit="bar")), "'unit'"),
    "long, any names": (csv(LONG.set_axis(["when", "what", "x"], axis=1)), "each tag"),
    "Excel": (xlsx(log=CLEAN), ""),
    "Excel with a cover": (xlsx(cover=pd.DataFrame({"by": ["A"]}, ["x"]), log=CLEAN), "'log'"),
    "Parquet": (CLEAN.to_parquet(), ""),
    "gzip": (gzip.compress(TEXT.encode()), ""),
    "bzip2": (bz2.compress(TEXT.encode()), ""),
    "xz": (lzma.compress(TEXT.encode()), ""),
    "zip": (zipped(table=TEXT), ""),
}


@pytest.mark.parametrize("name", SAME)
def test_other_ways_of_saving_it(name):
    content, words = SAME[name]
    table, note = read(content)
    assert_frame_equal(table, CLEAN)
    assert words in note if words else not note


# The content, options, and the values expected.
VALUES = {
    "one row": ("time,a,b\n2024-03-11,1.5,2\n", {}, [[1.5, 2]]),
    "one signal": ("a\n1.5\n2\n", {}, [[1.5], [2]]),
    "one signal, decimal commas": ("a\n1,5\n2\n", {}, [[1.5], [2]]),
    "booleans": ("a,b,c\n1,True,off\n2,False,ON\n", {}, [[1, 1, 0], [2, 0, 1]]),
    "Off among readings": ("time,a\n0,4.5\n1,Off\n", {}, [[4.5], [NAN]]),
    "infinities": ("a,b\ninf,1\n2,-Infinity\n1e999,3\n", {}, [[NAN, 1], [2, NAN], [NAN, 3]]),
    "empty row": ("a,b\n1,2\n,\n3,4\n,\n", {}, [[1, 2], [NAN, NAN], [3, 4]]),
    "empty first row": ("a,b\n,\n1,2\n", {}, [[NAN, NAN], [1, 2]]),
    "title, no header": ("Pump 3,\n,\n1,2\n3,4\n", {}, [[1, 2], [3, 4]]),
    "reactive power": ("time,P,Q\n0,1,192\n1,3,150\n", {}, [[1, 192], [3, 150]]),
    "failed row": (
        "a,b\nBad,Bad\n1,2\nKaputt,Kaputt\n3,4\n",
        {},
        [[NAN, NAN], [1, 2], [NAN, NAN], [3, 4]],
    ),
    "dead signals": (
        "time,a,b,c\n0,1,,Bad Data\n1,2,,Bad Data\n",
        {},
        [[1, NAN, NAN], [2, NAN, NAN]],
    ),
    "minus signs": ("time,a\n0,−1.5\n1,(2.5)\n2,3.5-\n", {}, [[-1.5], [-2.5], [-3.5]]),
    "comma and space": ("a, b\n1, 2\n3, 4\n", {}, [[1, 2], [3, 4]]),
    "totals": ("a,b\n1,2\n3,4\nTotal,6\n", {}, [[1, 2], [3, 4]]),
    "cut short": ("time,a,b\n0,1,2\n1,3,4\n2,5", {}, [[1, 2], [3, 4], [5, NAN]]),
    "numbers as names": ("time,101,102\n0,1,2\n1,3,4\n", {}, [[1, 2], [3, 4]]),
    "an array's frame": (pd.DataFrame([[1.5, 2], [3, 4]]).to_csv(), {}, [[1.5, 2], [3, 4]]),
    "inches": ('time,6" pipe\n0,1\n1,2\n', {}, [[1], [2]]),
    "codes": ("a\n1.5\n-9999.0\n", {"missing": ["-9999"]}, [[1.5], [NAN]]),
    "thousands": ("a\tb\n1,203\t7\n", {"decimal": "."}, [[1203, 7]]),
    "mixed marks": ("a;b\n1.5;2,5\n", {"decimal": "."}, [[1.5, 2.5]]),
    "own flags": ("time,a,b,flag\n0,1,2,G\n1,3,4,X\n", {"good": "G"}, [[1, 2], [NAN, NAN]]),
    "a status is no flag": ("time,a,status\n0,1,OK\n1,2,ALARM\n", {}, [[1], [2]]),
    "steam quality": ("time,steam,steam quality\n0,1,0.95\n", {}, [[1, 0.95]]),
    "repeated times": ("time,a\n2024-03-11,1\n2024-03-11,2\n2024-03-12,3\n", {}, [[1], [2], [3]]),
    "no time": ("time,a\n5,1\n0,2\n", {"time": "none"}, [[5, 1], [0, 2]]),
    "ignored tag": ("tag,time,value\na,0,1\nb,0,2\n", {"ignore": "b"}, [[1]]),
    "sheet": (xlsx(a=CLEAN, b=CLEAN[:1] * 0), {"sheet": "b"}, [[0, 0, 0]]),
    "text in Excel": (xlsx(a=pd.DataFrame({"a": [1.203, "1.203,5"]})), {}, [[1.203], [1203.5]]),
    "typed Parquet": (pd.DataFrame({"a": [True], "b": [7], "c": [[1]]}).to_parquet(), {}, [[1, 7]]),
}


@pytest.mark.parametrize("name", VALUES)
def test_values(name):
    content, options, expected = VALUES[name]
    np.testing.assert_array_equal(
        read(content, **options)[0].to_numpy(), np.array(expected, float), strict=True
    )


AUTUMN = pd.date_range("2024-10-26 22:00", periods=24, freq="20min", tz="Europe/Rome", name="time")
NIGHT = pd.DataFrame({"a": np.arange(24.0)}, pd.DatetimeIndex(AUTUMN, freq=None))
LOCAL = NIGHT.tz_localize(None)

# The content, options, and a pattern for the message.
REFUSED = {
    "empty": ("", {}, "empty"),
    "blank": (" \n,,\n", {}, "empty"),
    "header only": ("time,a\n", {}, "no rows"),
    "only times": ("time\n2024-03-11\n", {}, "signal"),
    "unknown run": (TEXT, {"run": "batch"}, "run='batch'.*'Flow'"),
    "unknown ignore": (TEXT, {"ignore": ["flwo"]}, "ignore='flwo'"),
    "unknown tag to ignore": (csv(LONG), {"ignore": ["flwo"]}, "ignore='flwo'"),
    "comma of two meanings": ("a\tb\n1,203\t7\n", {}, "decimal=','"),
    "point of two meanings": ("a;b\n1.203;987\n", {}, "decimal='.'"),
    "mixed marks": ("a;b\n1.5;2,5\n", {}, "decimal="),
    "bare thousands": (TEXT.replace("1208.1", "1,208.1"), {}, "Line 13 has too many"),
    "a gap among spaces": ("a b c\n1 2 3\n4 6\n7 8 9\n", {}, "Line 3 has too few"),
    "open quote": (TEXT.replace("3.748", '"3.748'), {}, "quote opened on line 4"),
    "no such day": (TEXT.replace("03-13 04", "02-30 04"), {}, "Line 7.*02-30"),
    "two date orders": ("time,a\n13/03/2024,1\n03/14/2024,2\n", {}, "Line 3"),
    "year first": ("time,a\n24-03-11,1\n24-03-12,2\n24-03-13,3\n", {}, "time_format="),
    "some offsets": ("time,a\n2024-03-11 10:00Z,1\n2024-03-11 11:00,2\n", {}, "offset"),
    "clock change": (LOCAL.to_csv(), {}, "timezone="),
    "skipped hour": ("time,a\n2024-03-31 02:30,1\n", {"timezone": "Europe/Rome"}, "skipped"),
    "a stopwatch reset": ("time,a\n0:00,1\n0:01,2\n0:00,3\n0:01,4\n", {}, "time='none'"),
    "unnamed runs": ("k,time,a\n1,0,1\n1,1,2\n2,0,3\n2,1,4\n", {}, "run="),
    "no run label": ("unit,time,a\nA,0,1\nA,1,1\n,2,2\n", {"run": "unit"}, "Line 4"),
    "columns swapped half-way": ("time,a,b\n0,1,2\n1,1,2\ntime,b,a\n2,2,1\n", {}, "second header"),
    "transposed": (CLEAN.T.to_csv(), {}, "Transpose"),
    "units in the cells": ("time,a\n0,4 bar\n1,5 bar\n", {}, "'4 bar'"),
    "quality codes": ("tag,time,value,quality\na,0,1,0\na,1,2,1\n", {}, "good='0'"),
    "unknown flag": ("time,a,quality\n0,1,Good\n1,2,Hmm\n", {}, "good="),
    "different times": ("tag,time,value\na,0,1\nb,1,2\na,2,3\n", {}, "resample="),
    "step without a unit": (TEXT, {"resample": 10}, "resample='10min'"),
    "word or header": ("1.5,oops,2.5\n1,2,3\n4,5,6\n", {}, "header=0"),
    "two sheets": (xlsx(a=CLEAN, b=CLEAN), {}, "sheet='a'"),
    "two files": (zipped(a=TEXT, b=TEXT), {}, "2 files"),
    "broken old Excel": (b"\xd0\xcf\x11\xe0" + bytes(99), {}, r"\.xlsx"),
    "cut gzip": (gzip.compress(TEXT.encode())[:-20], {}, "damaged"),
    "cut Excel": (xlsx(a=CLEAN)[:-50], {}, "damaged"),
    "broken Excel": (zipped(**{"xl/workbook.xml": "<"}), {}, "damaged"),
    "cut Parquet": (CLEAN.to_parquet()[:-9], {}, "damaged"),
    "binary": (np.random.default_rng(0).bytes(999), {}, "not text"),
    "web page": ("<!DOCTYPE html><table>", {}, "HTML"),
    "wrong encoding": (b"\xb0C\n1\n", {"encoding": "utf-8"}, "encoding="),
    "unknown encoding": (TEXT, {"encoding": "morse"}, "encoding="),
    "unknown format": (TEXT, {"time_format": "%Q"}, "time_format="),
    "too many columns": ("1," * 5001 + "\n", {}, "5,000 columns"),
    "long cell": ("a,b\n1," + "x" * 10_001, {}, "10,000 characters"),
    "very long cell": ("a\n\n" + "x" * 200_000, {}, "10,000 characters"),
    "long line": ("1" * 3_000_000, {}, "characters in a line"),
    "fine grid": (TEXT, {"resample": "1us"}, "values in memory"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_cause(name):
    content, options, message = REFUSED[name]
    content = content.encode() if isinstance(content, str) else content
    with pytest.raises(InputError, match=message):
        read_table(io.BytesIO(content), **options)
    with pytest.raises(InputError, match=message):
        next(read_chunks(io.BytesIO(content), **options))


def test_what_is_no_file_is_refused(tmp_path):
    for source in (tmp_path, tmp_path / "absent.csv", CLEAN, None):
        with pytest.raises(InputError, match="path"):
            read_table(source)


def test_an_excel_file_is_measured_unpacked(monkeypatch):
    content = zipped(**{"xl/workbook.xml": " " * 100_000})
    monkeypatch.setitem(READ_LIMITS, "bytes in an unpacked Excel file", 10 * len(content))
    with pytest.raises(InputError, match="unpacked Excel"):
        read(content)


def test_an_open_file_is_left_open():
    with open(EXPORTS / "clean.csv", "rb") as file:
        assert_frame_equal(read_table(file), CLEAN)
        assert not file.closed


@pytest.mark.parametrize(
    "save", [lambda t: t.to_csv(), lambda t: xlsx(a=t), lambda t: t.to_parquet()]
)
@pytest.mark.parametrize(
    "names", [["<script>", "=1+1", "{n} °C"], ["NA", "#2", "T"], ["A", "V", "m"]]
)
def test_signals_keep_their_names(save, names):
    table = CLEAN.set_axis(names, axis=1)
    assert_frame_equal(read(save(table))[0], table)


def test_repeated_names_take_their_group():
    table, _ = read(",Pump A,,Pump B,\ntime,flow,head,flow,head\n0,1,2,3,4\n")
    assert list(table) == ["Pump A flow", "Pump A head", "Pump B flow", "Pump B head"]


def test_zones_across_a_clock_change():
    rome = {"timezone": "Europe/Rome"}
    assert_frame_equal(read(NIGHT.to_csv())[0], NIGHT.tz_convert("UTC"))
    assert_frame_equal(read(NIGHT.to_parquet())[0], NIGHT)
    for text in (NIGHT.to_csv(), LOCAL.to_csv(), LOCAL[::-1].to_csv()):
        assert_frame_equal(read(text, **rome)[0], NIGHT)
    assert_frame_equal(read(LOCAL[::3].to_csv(), **rome)[0], NIGHT[::3])
    long = LOCAL.assign(b=1.0).melt(var_name="tag", ignore_index=False)
    assert_frame_equal(read(long.to_csv(), **rome)[0], NIGHT.assign(b=1.0))
    assert str(read(NIGHT[:3].to_csv())[0].index[0]) == "2024-10-26 22:00:00+02:00"
    assert str(read(LOCAL[:3].to_csv(), timezone="UTC+01:00")[0].index[0]).endswith(
        "22:00:00+01:00"
    )


@pytest.mark.parametrize("name", ["day", "time", "Cycles", "t", "Time [h]"])
def test_a_history_has_its_numeric_time_as_index(name):
    table, note = read(f"{name},strain\n0,0.01\n30.5,0.02\n45000,0.04\n")
    assert (table.index.tolist(), list(table), note) == ([0, 30.5, 45000], ["strain"], "")


@pytest.mark.parametrize("units", [("A", "B"), (7, 3), ("01", "1")])
@pytest.mark.parametrize("run", ["unit", None])
def test_a_fleet(units, run):
    text = "unit,time,value\n{0},0,1\n{1},0,2\n{0},10,3\n{1},10,4\n".format(*units)
    table, _ = read(text, run=run)
    assert table.index.tolist() == [(unit, time) for unit in units for time in (0, 10)]
    assert table["value"].tolist() == [1, 3, 2, 4]


def test_runs_as_pandas_saves_them():
    runs = pd.concat({"b": CLEAN, "a": CLEAN[:5]}, names=["run"])
    for content in (runs.to_csv(), xlsx(merged=runs), runs.to_parquet()):
        assert_frame_equal(read(content, run="run")[0], runs)


def test_resampling_holds_the_last_reading_and_never_looks_ahead():
    log = "tag,time,value,quality\na,1,10,Good\nb,4,20,Good\na,11,0,Bad\na,21,30,Good\n"
    table, _ = read(log, resample=10)
    assert table.index.tolist() == [10, 20, 30]
    np.testing.assert_array_equal(table, [[10, 20], [NAN, 20], [30, 20]])
    assert_frame_equal(read(log + "b,31,99,Good\n", resample=10)[0].loc[:30], table)
    np.testing.assert_array_equal(read(log, resample=10, hold=10)[0]["b"], [20, NAN, NAN])
    expected = CLEAN.ffill().resample("4h", closed="right", label="right").last().ffill()
    assert_frame_equal(read(TEXT, resample="4h")[0], expected, check_freq=False)


@pytest.mark.usefixtures("public_data")
@pytest.mark.filterwarnings("ignore:.*no header")
def test_the_public_files():
    root = Path(os.environ["CMLIT_DATA"])
    np.testing.assert_allclose(
        read_table(root / "gas_turbine/gt_2011.csv"), datasets.load_gas_turbine(2011), rtol=1e-14
    )
    np.testing.assert_array_equal(read_table(root / "tep/d01_te.dat"), datasets.load_tep(1))
    for name, table in datasets.load_skab().items():
        assert_frame_equal(read_table(root / f"skab/{name}.csv"), table.rename_axis("time"))
    for name in ("nylon", "dryer"):
        table = read_table(root / f"batches/{name}.csv", run="batch_id")
        assert_frame_equal(table, datasets.load_batches(name))
