"""The headline: monitors fitted on the past and checked on the future, on nine public splits."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.ensemble import IsolationForest
from sklearn.metrics import average_precision_score
from sklearn.model_selection import KFold

from benchmarks.common import percent, table
from benchmarks.splits import SPLITS, Record
from cmlit import DataWarning, Monitor
from cmlit.data import FloatArray
from cmlit.detect import pca_monitor
from cmlit.reconstruct import RidgeModel

MOST_FALSE, LEAST_FOUND = 0.03, 0.5  # what counts as a good result on one split
Scorer = Callable[[pd.DataFrame], FloatArray]  # a score for each row; above 1 is an alarm


class Figures(NamedTuple):
    """The shares of healthy and of faulty rows that alarm, and the score's average precision."""

    false: float
    found: float
    precision: float

    @property
    def good(self) -> bool:
        """Whether it neither floods nor is blind."""
        return self.false <= MOST_FALSE and self.found >= LEAST_FOUND

    def __str__(self) -> str:
        text = f"{100 * self.false:.1f} / {100 * self.found:.0f}"
        return f"**{text}**" if self.good else text


def judged(scorer: Scorer, records: list[Record]) -> Figures:
    """The figures over the rows that count, in all the records."""
    scores = [(scorer(record.readings), record) for record in records]
    healthy = np.concatenate([score[record.healthy] for score, record in scores])
    faulty = np.concatenate([score[record.faulty] for score, record in scores])
    truth = np.repeat([0, 1], [len(healthy), len(faulty)])
    precision = average_precision_score(truth, np.concatenate([healthy, faulty]))
    return Figures(float(np.mean(healthy > 1)), float(np.mean(faulty > 1)), float(precision))


def scorer_of(monitor: Monitor) -> Scorer:
    """The scores of a fitted monitor."""
    return lambda readings: np.asarray(monitor.check(readings).score, dtype=np.float64)


def isolation_forest(history: pd.DataFrame) -> Scorer:
    """scikit-learn's defaults, with the limit that 1 % of held-out history exceeds."""
    medians, forest = history.median(), IsolationForest(random_state=0)
    rows = history.fillna(medians).to_numpy()
    folds = KFold(5).split(rows)
    held_out = [-forest.fit(rows[train]).score_samples(rows[test]) for train, test in folds]
    limit = np.quantile(np.concatenate(held_out), 0.99)
    forest.fit(rows)
    return lambda readings: -forest.score_samples(readings.fillna(medians).to_numpy()) / limit


MONITORS = {
    "`Monitor()`": Monitor(),
    "Ridge": Monitor(RidgeModel()),
    "Ridge, two lags": Monitor(RidgeModel(lags=2)),
    "PCA, T² and Q": pca_monitor(),
}
METHOD = f"""## Monitoring forward in time

Each monitor is fitted on the past and checked on the future, at a nominal 1 % and with the same
settings on all data. A cell gives the per cent of healthy rows that alarm / of faulty rows that
alarm, in bold where those are at most {100 * MOST_FALSE:.0f} and at least {100 * LEAST_FOUND:.0f}.
Average precision judges how the score ranks the rows, whatever the limit; 1 is perfect.
The protocols are those of the studies: [turbine](../studies/10_turbine.ipynb), whose faults are
injected steps, [BATADAL](../studies/13_batadal.ipynb), [GECCO](../studies/14_gecco.ipynb),
[the hydraulic rig](../studies/15_hydraulic.ipynb) and [wind](../studies/16_wind.ipynb), whose
stoppages are labelled by our rule. Ridge has the default monitor's rule and limit, and PCA keeps
90 % of the variance. Isolation Forest is scikit-learn's, with its limit set on five held-out
blocks of the history. The defaults were chosen with these splits in view, so expect less on
other data. The last column is what the default monitor's audit said before it saw the later
data: its false alarms when walking forward through the history, and whether it can see little.
"""


def main() -> None:
    """Print the section."""
    warnings.simplefilter("ignore", DataWarning)
    figures, lines = [], []
    for name, split in SPLITS.items():
        history, records = split()
        fitted = [clone(monitor).fit(history) for monitor in MONITORS.values()]
        scorers = [*map(scorer_of, fitted), isolation_forest(history)]
        figures.append([judged(scorer, records) for scorer in scorers])
        audit = fitted[0].audit_
        said = percent(audit.false_alarms) + ", sees little" * bool(audit.blind)
        lines.append([name, *figures[-1], said])
    columns = list(zip(*figures, strict=True))
    good = [f"{sum(each.good for each in column)} of {len(column)}" for column in columns]
    precision = [f"{np.mean([each.precision for each in column]):.3f}" for column in columns]
    lines += [["Splits in bold", *good, ""], ["Mean average precision", *precision, ""]]
    print(METHOD)
    print(table(["Split", *MONITORS, "Isolation Forest", "The audit"], lines))


if __name__ == "__main__":
    main()
