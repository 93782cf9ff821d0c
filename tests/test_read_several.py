"""Several files as one table."""

import numpy as np
import pandas as pd
import pytest
from reading import assert_frame_equal, read

from cmlit import InputError, read_table
from cmlit.data import read_chunks
from cmlit.data._reader.options import READ_LIMITS

TIMES = pd.date_range("2024-03-11", periods=24, freq="4h", name="time")
TRUE = pd.DataFrame(np.arange(48.0).reshape(24, 2) + 0.5, TIMES, ["flow", "head"])
DAYS = [TRUE[n : n + 6] for n in range(0, 24, 6)]


def texts(*frames, **how):
    return [frame.to_csv(**how) for frame in frames]


def test_any_order_any_kind_and_any_order_of_columns():
    files = [DAYS[2].to_parquet(), DAYS[0].to_csv(sep=";", decimal=","), "time,flow,head\n"]
    table, note = read(files + texts(DAYS[3][::-1], DAYS[1][["head", "flow"]]))
    assert_frame_equal(table, TRUE)
    assert "put the files in time order" in note and "1 file without rows" in note


def test_one_file_settles_the_order_of_day_and_month_for_all():
    for layout in "%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M":
        assert_frame_equal(read(texts(*DAYS, date_format=layout))[0], TRUE)
    with pytest.raises(InputError, match="dayfirst=True"):
        read(texts(*DAYS[:2], date_format="%d/%m/%Y %H:%M"))
    with pytest.raises(InputError, match="time_format='%y/%m/%d"):
        read(texts(*DAYS, date_format="%y/%m/%d %H:%M"))


def test_overlaps_are_kept_once_and_the_later_file_wins():
    corrected = TRUE.copy()
    corrected.iloc[9, 0] = -1
    table, note = read(texts(TRUE[:10], corrected[7:], TRUE[12:14]))
    assert_frame_equal(table, corrected)
    assert "merged 5 rows" in note and "in 1 row on which files disagree" in note


def test_columns_may_come_and_go_or_have_a_file_each():
    table, note = read(texts(TRUE[:12][["flow"]], TRUE[12:].assign(label=0)), ignore="label")
    assert_frame_equal(table, TRUE.assign(head=TRUE["head"][12:]))
    assert "1 signal in only some of the files ('head')" in note
    assert_frame_equal(read(texts(TRUE[["flow"]], TRUE[["head"]]))[0], TRUE)


def test_a_reading_stands_across_files_when_resampling():
    log = ["tag,time,value\na,0,1\nb,1,5\n", "tag,time,value\na,20,2\n"]
    np.testing.assert_array_equal(read(log, resample=10)[0], [[1, np.nan], [1, 5], [2, 5]])


def test_runs_and_row_numbers_go_on_from_file_to_file():
    assert read(["a,b\n1,2\n3,4\n", "a,b\n5,6\n"])[0].index.tolist() == [0, 1, 2]
    files = ["lot,day,a\nB,0,1\nA,0,2\n", "lot,day,a\nA,1,3\nB,1,4\nC,0,5\n"]
    table, _ = read(files, run="lot", time="day")
    assert table["a"].to_dict() == {("B", 0): 1, ("B", 1): 4, ("A", 0): 2, ("A", 1): 3, ("C", 0): 5}
    assert table["a"].tolist() == [1, 4, 2, 3, 5]


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        (texts(TRUE, TRUE + 1), {}, "different machines"),
        (texts(TRUE, TRUE.shift(freq="1min")), {}, "different machines"),
        (texts(DAYS[0], DAYS[1].tz_localize("UTC")), {}, "timezone="),
        ([*texts(DAYS[0]), "day,flow\n1,2\n2,3\n"], {}, "numbers as times"),
        (["0.5,1\n1.5,2\n", "0.5,1,2\n1.5,2,3\n"], {}, "same header"),
        (texts(*DAYS), {"ignore": "flwo"}, "ignore='flwo'"),
        (["", "time,a\n"], {}, "None has any rows"),
        ([], {}, "list of files is empty"),
    ],
)
def test_files_that_are_no_one_table_are_refused(files, options, message):
    with pytest.raises(InputError, match=message):
        read(files, **options)


@pytest.mark.filterwarnings("ignore::cmlit.DataWarning")
def test_chunks_hold_one_file_at_a_time(tmp_path, monkeypatch):
    for n, day in enumerate(DAYS):
        day.to_csv(tmp_path / f"{n}.csv")
    monkeypatch.setitem(READ_LIMITS, "values in memory at once", 30)
    assert_frame_equal(pd.concat(read_chunks(tmp_path.glob("*.csv"), rows=5)), TRUE)
    with pytest.raises(InputError, match="read_chunks"):
        read_table(tmp_path.glob("*.csv"))
    (tmp_path / "3.csv").write_text("time,flow\n2024-03-14,1\n2024-02-31,2\n")
    with pytest.raises(InputError, match=r"3\.csv: Line 3"):
        next(read_chunks(tmp_path.glob("*.csv"), rows=1))
