"""The reader's speed on a clean CSV file, against pandas."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import best_time, table
from cmlit import read_table

ROWS, SIGNALS = 500_000, 20


def row(path: Path, name: str, layout: str, separator: str, decimal: str) -> list[str]:
    """One way of writing the table, read by both."""
    values = np.random.default_rng(0).normal(50, 10, (ROWS, SIGNALS)).round(3)
    times = pd.date_range("2024-01-13", periods=ROWS, freq="min", name="time")
    frame = pd.DataFrame(values, times, [f"signal {n}" for n in range(SIGNALS)])
    frame.to_csv(path, sep=separator, decimal=decimal, date_format=layout)

    def with_pandas() -> pd.DataFrame:
        return pd.read_csv(
            path, sep=separator, decimal=decimal, index_col=0, parse_dates=True, date_format=layout
        )

    assert np.array_equal(read_table(path), frame) and (read_table(path).index == times).all()
    ours, theirs = best_time(lambda: read_table(path)), best_time(with_pandas)
    return [name, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "table.csv")
        rows = [
            row(file, "ISO dates, decimal points", "%Y-%m-%d %H:%M:%S", ",", "."),
            row(file, "day.month.year, decimal commas", "%d.%m.%Y %H:%M:%S", ";", ","),
        ]
    print(f"""## Reading a file

A clean CSV file of {ROWS:,} rows and {SIGNALS} signals, the best of three readings.
`pandas.read_csv` is told the separator, the decimal mark and the format of the dates, which
`read_table` has to find.

{table(["File", "`read_table`", "`pandas.read_csv`", "Ratio"], rows)}""")
