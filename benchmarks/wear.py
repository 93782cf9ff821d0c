"""Six public sets of real wear, and how the forecast benchmarks score a method on them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.common import percent
from cmlit import datasets
from cmlit.data import FloatArray
from cmlit.data.signals import IntArray
from cmlit.prognose import Forecast, as_history
from cmlit.prognose._failures import failure_side

SHARES = (0.3, 0.5, 0.7, 0.9)  # of a life, at which forecasts are scored
SCORES = ["Error", "Coverage", "Failed early", "Interval score"]
CAP = 3  # on a relative error, and on a limit in lives, so that one forecast cannot decide a mean


@dataclass(frozen=True)
class Unit:
    """A unit's readings up to its first past the threshold, and its life: infinite if none is."""

    readings: pd.Series
    threshold: float
    life: float

    @classmethod
    def of(cls, readings: pd.Series, threshold: float) -> "Unit":
        """Start the clock at the first reading, and find the failure."""
        readings = readings.set_axis(as_history(readings).times)
        side = failure_side(readings.iloc[0], threshold, rising=False)
        margin = side * (readings.to_numpy() - threshold)
        if margin.max() < 0:
            return cls(readings, threshold, np.inf)
        end = int(np.argmax(margin >= 0)) + 1
        life = np.interp(0, margin[:end][-2:], readings.index[:end][-2:])
        return cls(readings.iloc[:end], threshold, float(life))

    def rows(self, shares: tuple[float, ...] = SHARES) -> IntArray:
        """The last reading before each share of the life, from the fifth reading on."""
        rows = {int((self.readings.index <= share * self.life).sum()) - 1 for share in shares}
        return np.array(sorted(row for row in rows if row >= 4), dtype=np.int64)

    def marks(self, forecast: Forecast, shares: tuple[float, ...] = SHARES) -> pd.DataFrame:
        """The truth beside the forecast's 5, 50 and 95 % points, at those readings."""
        rows, (lower, upper) = self.rows(shares), forecast.interval(0.9)
        table = pd.concat([lower, forecast.median, upper], axis=1).iloc[rows]
        return table.assign(truth=self.life - self.readings.index[rows], life=self.life)


def _resampled(strain: pd.Series) -> pd.Series:
    """A reading every power of two hours, so that their number, 48 to 96, hides the life."""
    hours = strain.index.to_numpy() - strain.index[0]
    step = 2 ** int(np.floor(np.log2(hours[-1] / 48)))
    clock = step * np.arange(1.0, np.ceil(hours[-1] / step) + 1)
    return pd.Series(np.interp(clock, hours, strain), clock)


def _averaged(pressure: pd.Series) -> pd.Series:
    means = pressure.reset_index().groupby(np.arange(len(pressure)) // 20).mean()
    return means.set_index("time")["pressure"]


def wear_sets() -> dict[str, list[Unit]]:
    """The sets by name. Apart from the alloy's, the thresholds are our choice."""

    def units(
        column: pd.Series, threshold: float, thin: Callable[[pd.Series], pd.Series] = pd.Series
    ) -> list[Unit]:
        each = (unit.droplevel(0).dropna() for _, unit in column.groupby(level=0, sort=False))
        return [Unit.of(thin(unit), threshold) for unit in each if len(unit) > 2]

    return {
        "Alloy cracks": units(datasets.load_alloy()["length"], 1.6),
        "NASA cells": units(datasets.load_nasa_battery()["capacity"], 1.45),
        "Fast-charged cells": units(
            datasets.load_severson()["capacity"], 0.95, lambda cell: cell.iloc[::10]
        ),
        "Milling tools": units(datasets.load_milling()["wear"], 0.45),
        "Dust filters": units(datasets.load_filters()["pressure"], 500, _averaged),
        "Creep tests": units(datasets.load_creep()["strain"], 20, _resampled),
    }


def scores(marks: pd.DataFrame) -> FloatArray:
    """The figures named in SCORES, over the forecasts that were made."""
    marks = marks.dropna()
    in_lives = marks.div(marks["life"], axis=0).clip(upper=CAP)
    lower, median, upper, truth = (in_lives[k] for k in ("lower", "median", "upper", "truth"))
    outside = (truth - truth.clip(lower, upper)).abs()
    error = (median / truth - 1).abs().clip(upper=CAP)
    figures = [error, outside == 0, truth < lower, upper - lower + 2 / 0.1 * outside]
    return np.array([figure.mean() for figure in figures])


def overall(by_set: list[FloatArray]) -> list[str]:
    """Geometric means of the error and the interval score, and plain means of the two shares."""
    table = np.array(by_set)
    error, score = np.exp(np.log(table[:, [0, 3]]).mean(axis=0))
    return [percent(figure) for figure in (error, *table[:, 1:3].mean(axis=0), score)]
