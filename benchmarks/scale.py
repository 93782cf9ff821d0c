"""How the time and RAM of `Monitor().fit` and `cmlit check` grow with the number of rows."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow.csv import write_csv

import cmlit
from benchmarks.common import best_time, in_fresh_process, table
from benchmarks.kernel_speed import latent, products_time
from cmlit.data import correlated_noise

YEAR = 525_600  # minutes


def plant(rows: int, seed: int = 0) -> pd.DataFrame:
    """Minute readings of 20 signals that follow five slow factors, with 10 % noise."""
    rng, mixing = np.random.default_rng(seed), np.random.default_rng(0).normal(size=(5, 20))
    factors = np.column_stack([correlated_noise(rows, 0.98, rng) for _ in range(5)])
    values = factors @ (mixing / np.linalg.norm(mixing, axis=0))
    values += 0.1 * rng.standard_normal(values.shape)
    times = pd.date_range("2025-01-01", periods=rows, freq="min", name="time", unit="s")
    return pd.DataFrame(values, times, [f"signal {n}" for n in range(20)])


def fit_rows(model: Path) -> list[list[str]]:
    """Fit on a tenth of a year and on a year. The year's monitor is saved as `model`."""
    rows, first = [], 0.0
    for size in YEAR // 10, YEAR:
        setup = (
            "import cmlit; from benchmarks.scale import plant\n"
            f"cmlit.Monitor().fit(plant(30_000)); healthy = plant({size})"
        )
        work = f"cmlit.save(cmlit.Monitor().fit(healthy), {str(model)!r})"
        seconds, megabytes = in_fresh_process(setup, work)
        first = first or seconds
        rows.append([f"{size:,}", f"{seconds:.1f}", f"{seconds / first:.1f}", f"{megabytes:.0f}"])
    return rows


def check_rows(model: Path) -> list[list[str]]:
    """Check files of three lengths, each with a fault in its last tenth."""
    rows, new = [], model.with_name("new.csv")
    for size in 100_000, 400_000, 1_600_000:
        data = cmlit.inject_fault(plant(size, seed=1), "signal 3", start=size * 9 // 10)
        write_csv(pa.Table.from_pandas(data.round(4).reset_index()), new)
        outputs = ["-o", new.with_name("result.csv"), "--report", new.with_name("report.html")]
        words = [str(word) for word in ["check", model, new, *outputs]]
        work = f"assert not main({words!r}, standalone_mode=False)"
        seconds, megabytes = in_fresh_process("from cmlit.cli import main", work)
        figures = [f"{seconds:.1f}", f"{1e6 * seconds / size:.0f}", f"{megabytes:.0f}"]
        rows.append([f"{size:,}", f"{new.stat().st_size / 1e6:.0f}", *figures])
    return rows


def wide_row(signals: int, rows: int = 10_000) -> list[str]:
    """A fit on many signals, against the two matrix products over all pairs of its rows."""
    healthy = latent(rows, signals)
    products = 5 * products_time(healthy, healthy[: rows // 5])  # a fifth, to spare RAM
    with warnings.catch_warnings(action="ignore", category=cmlit.DataWarning):
        seconds = best_time(lambda: cmlit.Monitor().fit(healthy), repeats=1)
    return [
        f"{rows:,} × {signals}",
        f"{seconds:.1f}",
        f"{products:.1f}",
        f"{seconds / products:.1f}",
    ]


def main() -> None:
    """Print the section."""
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "plant.cmlit")
        fits, checks = fit_rows(model), check_rows(model)
    print(
        "## Long records\n\nThe data is 20 signals, read once a minute, that follow five slow "
        "factors with 10 % noise. Each figure comes from a fresh process, and the RAM is that "
        "process's peak. First `Monitor().fit` and `save`, warm, on a tenth of a year and a year:\n"
    )
    print(table(["Rows", "Seconds", "Relative time", "Peak RAM (MB)"], fits))
    print(
        "\nThen `cmlit check` with the year's monitor, writing the result CSV and the report, on "
        "files with a sensor fault in their last tenth. The time includes starting up.\n"
    )
    print(table(["Rows", "File (MB)", "Seconds", "Microseconds a row", "Peak RAM (MB)"], checks))
    print(
        "\nLast, `Monitor().fit` with its audit on a wide table. The yardstick is the two bare "
        "matrix products of a kernel regression of every row on every row.\n"
    )
    print(table(["Table", "Fit (s)", "Products (s)", "Ratio"], [wide_row(200)]))


if __name__ == "__main__":
    main()
