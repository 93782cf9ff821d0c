"""`Monitor` on three more protocols: its defaults, then the other models and rules."""

import warnings

import numpy as np
from sklearn.base import clone

from benchmarks.common import percent, table
from cmlit import (
    AAKR,
    SPRT,
    DataWarning,
    Elman,
    Ensemble,
    FixedLimit,
    FuzzySimilarity,
    Monitor,
    inject_fault,
)
from cmlit.datasets import load_gas_turbine, load_skab, load_tep
from cmlit.detect import pca_monitor
from cmlit.reconstruct import RidgeModel

YEARS = (2011, 2012, 2013)


def turbine(monitor: Monitor, year: int) -> tuple[float, float]:
    """False alarms, and the share of rows alarmed and rightly named for the hardest sensor."""
    data = load_gas_turbine(year).iloc[:, :9]
    even = np.arange(len(data)) // 168 % 2 == 0
    healthy, new = data[even], data[~even]
    fitted = clone(monitor).fit(healthy)
    found = []
    for sensor in ("GTEP", "TIT", "TEY", "CDP"):
        result = fitted.check(inject_fault(new, sensor, size=0.5, scale=healthy[sensor].std()))
        found.append((result.alarm & (result.suspect == sensor)).mean())
    return fitted.check(new).alarm.mean(), min(found)


def tennessee(monitor: Monitor) -> tuple[float, float]:
    """Detection and false alarms, each averaged over the 21 faults."""
    fitted = clone(monitor).fit(load_tep(training=True), calibration=load_tep())
    alarms = np.array([fitted.check(load_tep(fault)).alarm for fault in range(1, 22)])
    return alarms[:, 160:].mean(), alarms[:, :160].mean()


def skab(monitor: Monitor) -> tuple[float, float, float]:
    """F1, false alarms and missed alarms, with the rows of all experiments pooled."""
    alarms, labels = [], []
    for data in load_skab().values():
        signals = data.drop(columns=["anomaly", "changepoint"])
        alarms.append(clone(monitor).fit(signals.iloc[:400]).check(signals.iloc[400:]).alarm)
        labels.append(data["anomaly"].iloc[400:] > 0)
    alarm, faulty = np.concatenate(alarms), np.concatenate(labels)
    f1 = 2 * (alarm & faulty).sum() / (alarm.sum() + faulty.sum())
    return f1, alarm[~faulty].mean(), 1 - alarm[faulty].mean()


def row(name: str, monitor: Monitor) -> list[str]:
    """One monitor's figures on all three."""
    false_alarms, named = zip(*(turbine(monitor, year) for year in YEARS), strict=True)
    f1, *skab_rates = skab(monitor)
    by_year = [" / ".join(f"{100 * x:.1f}" for x in each) + " %" for each in (false_alarms, named)]
    return [
        name,
        *by_year,
        *map(percent, tennessee(monitor)),
        f"{f1:.3f}",
        *map(percent, skab_rates),
    ]


METHOD = """## Other protocols, models and rules

All at a nominal 1 %, by the protocols of the case studies.
**[Gas turbine](../studies/10_turbine.ipynb)**,
2011 / 2012 / 2013: fit on even weeks, check odd weeks, which is kinder than checking the future;
*named* is the share of rows that alarm and name the right sensor under a step of half a standard
deviation, for the hardest of four sensors.
**[Tennessee Eastman](../studies/12_tennessee.ipynb)** (TE): the mean over its 21 faults.
**[SKAB](../studies/11_skab.ipynb)**: fit on each experiment's first 400 rows, pool the rest.
The defaults were chosen with these three in view, so expect a little less on other data.
"""
HEADER = [
    "Monitor",
    "Turbine false alarms",
    "Turbine named",
    "TE detected",
    "TE false alarms",
    "SKAB F1",
    "SKAB false alarms",
    "SKAB missed",
]

if __name__ == "__main__":
    warnings.simplefilter("ignore", DataWarning)
    monitors = {
        "**default**": Monitor(),
        "ridge": Monitor(RidgeModel()),
        "PCA, T² and Q": pca_monitor(),
        "penalised AAKR": Monitor(AAKR(penalty="robust")),
        "fuzzy similarity": Monitor(FuzzySimilarity()),
        "Elman": Monitor(Elman(random_state=0)),
        "median of the three": Monitor(
            Ensemble([AAKR(), FuzzySimilarity(), Elman(random_state=0)])
        ),
        "fixed limit": Monitor(rule=FixedLimit()),
        "SPRT": Monitor(rule=SPRT()),
    }
    print(METHOD)
    print(table(HEADER, [row(name, monitor) for name, monitor in monitors.items()]))
