"""Whether what a monitor says is true: its sensitivity, a fault's size, and a recurring fault."""

import warnings
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import table
from benchmarks.splits import SPLITS
from cmlit import DataWarning, Monitor, simulate_plant
from cmlit.datasets import load_tep

MOST_ROWS = 2000  # of later data, which is checked three times for each signal
CAUGHT, MOSTLY, CLOSE = 0.7, 0.5, 0.2  # the shares named in the text below
RECURRING_SHARE, RECURRING_TIMES = 0.02, 4  # of the history, and in how many stretches


def cases() -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    """A name, a history, and later rows that are healthy."""
    pump = simulate_plant(3000 + MOST_ROWS, random_state=0)
    yield "Simulated pump", pump[:3000], pump[3000:]
    yield "Tennessee Eastman", load_tep(training=True), load_tep()
    for name in "Turbine, 2011 to 2012", "Turbine, halves of 2012", "BATADAL", "Wind":
        history, (later, *_) = SPLITS[name]()
        yield name, history, later.readings[later.healthy].iloc[:MOST_ROWS]


def shifted(table: pd.DataFrame, signal: Hashable, offset: Any) -> pd.DataFrame:
    """The table with an offset on one signal."""
    changed = table.copy()
    changed[signal] += offset
    return changed


def under_steps(
    monitor: Monitor, later: pd.DataFrame, signal: Hashable, step: float
) -> list[float]:
    """The alarms at this step and at a quarter of it, and the size reported for twice the step."""
    whole, quarter, double = (monitor.check(shifted(later, signal, k * step)) for k in (1, 0.25, 2))
    named = double.rows["offset"][double.alarm & (double.suspect == signal)]
    return [whole.alarm.mean(), quarter.alarm.mean(), named.mean() / (2 * step)]


def recurring(history: pd.DataFrame, later: pd.DataFrame, signal: Hashable, step: float) -> float:
    """The share of later rows that alarm under a step which the history also holds at times."""
    phase = (np.arange(len(history)) * RECURRING_TIMES / len(history) + 0.5) % 1
    tainted = Monitor().fit(shifted(history, signal, step * (phase < RECURRING_SHARE)))
    return float(tainted.check(shifted(later, signal, step)).alarm.mean())


def line(name: str, history: pd.DataFrame, later: pd.DataFrame) -> list[str]:
    """One row of the table."""
    monitor = Monitor().fit(history)
    moving = monitor.sensitivity_[history.std()[monitor.sensitivity_.index] > 0]
    steps = moving[np.isfinite(moving)]
    found = np.array([under_steps(monitor, later, *pair) for pair in steps.items()])
    tests = [found[:, 0] >= CAUGHT, found[:, 1] < MOSTLY, np.abs(found[:, 2] - 1) <= CLOSE]
    caught, quiet, sized = (f"{passed.sum()} of {len(steps)}" for passed in tests)
    ranked = (steps / history.std()[steps.index]).sort_values().index
    some = ranked[[0, len(ranked) // 2, -1]]
    again = " / ".join(f"{100 * recurring(history, later, s, 3 * steps[s]):.0f}" for s in some)
    size = f"{np.nanmedian(found[:, 2]):.2f}"
    return [name, f"{len(steps)} of {len(moving)}", caught, quiet, sized, size, f"{again} %"]


METHOD = """## Is what the monitor says true?

`Monitor()` is fitted on the past, and a lasting offset is added to each signal in turn in up to
2,000 later healthy rows. Signals that never moved in the history are left out.
*Stated* counts the signals with a finite `sensitivity_`. *Caught* counts those at whose
sensitivity at least 70 % of the rows alarm, and *quiet* those at a quarter of which fewer than
half do. At twice the sensitivity, *sized* counts the signals whose mean reported offset, in the
rows that name them, is within 20 % of the truth. For *recurring*, a signal is off by three times
its sensitivity in four stretches that make up 2 % of the history; the figures are the share of
later rows with the same fault that still alarm, for the most closely watched signal, the median
one and the least. BATADAL's later rows are rounded, and its history is not, so offsets smaller
than that rounding cannot be seen or sized there.
"""

if __name__ == "__main__":
    warnings.simplefilter("ignore", DataWarning)
    header = ["Data", "Stated", "Caught", "Quiet", "Sized", "Median reported / true", "Recurring"]
    print(METHOD)
    print(table(header, [line(*case) for case in cases()]))
