"""Nine splits of public data in which a monitor is fitted on the past and checked on the future."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from cmlit import datasets

RECOVERY = 12  # rows after a fault in which an alarm is neither right nor wrong
STEP_SENSORS = ("GTEP", "TIT", "TEY", "CDP")
STEP_FIRST, STEP_EVERY, STEP_ROWS = 200, 400, 48  # two days of fault in every seventeen


@dataclass(frozen=True)
class Record:
    """Readings to check, and which rows count as faulty and as healthy. The rest do not count."""

    readings: pd.DataFrame
    faulty: "pd.Series[bool]"
    healthy: "pd.Series[bool]"

    @classmethod
    def labelled(
        cls, readings: pd.DataFrame, faulty: "pd.Series[bool]", doubtful: "pd.Series[bool] | bool"
    ) -> "Record":
        """Healthy rows are those with a reading that are not doubtful and follow no fault."""
        recent = faulty.rolling(RECOVERY + 1, min_periods=1).sum() > 0
        return cls(readings, faulty, ~(recent | doubtful) & readings.notna().any(axis=1))


Split = tuple[pd.DataFrame, list[Record]]  # the history, and the later records


def turbine(year: int, later: int | None = None) -> Split:
    """A year and a later one, or a year's two halves. The faults are injected sensor steps."""
    history = datasets.load_gas_turbine(year).iloc[:, :9]
    if later is None:
        history, new = history.iloc[: len(history) // 2], history.iloc[len(history) // 2 :]
    else:
        new = datasets.load_gas_turbine(later).iloc[:, :9]
    number, into = np.divmod(np.arange(len(new)) - STEP_FIRST, STEP_EVERY)
    on = (into < STEP_ROWS) & (np.arange(len(new)) - into + STEP_ROWS < len(new))
    turn, sensor = np.divmod(number, len(STEP_SENSORS))
    broken = new.copy()
    for j, name in enumerate(STEP_SENSORS):  # each in turn upwards, then each downwards
        broken[name] += (on & (sensor == j)) * (1 - 2 * (turn % 2)) * history[name].std() / 2
    faulty = pd.Series(on, new.index)
    as_it_is = Record.labelled(new, faulty & False, doubtful=False)
    return history, [as_it_is, Record.labelled(broken, faulty, doubtful=True)]


def _by_label(table: pd.DataFrame, label: str) -> Record:
    return Record.labelled(table.drop(columns=label), table[label] > 0, doubtful=False)


def batadal() -> Split:
    """The healthy year, then both files of attacks, each rounded as it was published."""
    later = [_by_label(datasets.load_batadal(year), "attack") for year in (2016, 2017)]
    return datasets.load_batadal(2014).drop(columns="attack"), later


def gecco() -> Split:
    """Every third minute: the training months less their events, then the test months."""
    past, new = (datasets.load_gecco(training).iloc[::3] for training in (True, False))
    return past[past["event"] == 0].drop(columns="event"), [_by_label(new, "event")]


def hydraulic() -> Split:
    """The cycles with a fault-free cooler. Those without a leak among the first 333 are learnt."""
    signals, state = datasets.load_hydraulic()
    cool = state["cooler"] == 100
    signals, leak = signals[cool], state["leak"][cool] > 0
    later = Record.labelled(signals.iloc[333:], leak.iloc[333:], doubtful=False)
    return signals.iloc[:333][~leak.iloc[:333]], [later]


def wind() -> Split:
    """Half a year with its stoppages, then the rest. Faulty: an hour or more idle in good wind."""
    year = datasets.load_wind()
    idle = (year["power"] <= 0) & (year["curve"] > 500)
    stoppage = idle & (idle.groupby((~idle).cumsum()).transform("sum") >= 6)
    weak = (year["power"] < year["curve"] / 2) & (year["curve"] > 200)
    late = year.index >= "2018-07-01"
    return year[~late], [Record.labelled(year[late], stoppage[late], doubtful=weak[late])]


SPLITS: dict[str, Callable[[], Split]] = {
    name: cache(split)
    for name, split in {
        "Turbine, 2011 to 2012": partial(turbine, 2011, 2012),
        "Turbine, 2011 to 2013": partial(turbine, 2011, 2013),
        **{f"Turbine, halves of {year}": partial(turbine, year) for year in (2011, 2012, 2013)},
        "BATADAL": partial(batadal),
        "GECCO": partial(gecco),
        "Hydraulic rig": partial(hydraulic),
        "Wind": partial(wind),
    }.items()
}
