"""The default forecast from a fleet, on six public sets of real wear."""

import warnings

import numpy as np
import pandas as pd

from benchmarks.common import percent, table
from benchmarks.wear import SCORES, Unit, overall, scores, wear_sets
from cmlit.data.checks import DataWarning, InputError
from cmlit.prognose import CombinedRUL, SimilarityRUL, WeibullRUL

FOLDS = 4
METHODS = {"Combined": CombinedRUL, "Similarity": SimilarityRUL, "Weibull, by age": WeibullRUL}


def marks(name: str, units: list[Unit], folds: int = FOLDS) -> pd.DataFrame:
    """The forecasts of the units that failed, each by the method fitted to the other folds."""
    found = []
    for fold in range(folds):
        others = [unit.readings for k, unit in enumerate(units) if k % folds != fold]
        try:
            method = METHODS[name](units[0].threshold).fit(others)
        except InputError:
            continue
        for unit in units[fold::folds]:
            if np.isfinite(unit.life) and len(unit.rows()):
                found.append(unit.marks(method.predict(unit.readings.iloc[: unit.rows()[-1] + 1])))
    return pd.concat(found)


def main() -> None:
    """Print the section."""
    warnings.simplefilter("ignore", DataWarning)
    sets = wear_sets()
    found = {name: [marks(name, units) for units in sets.values()] for name in METHODS}
    rows = [
        [f"{title} ({len(units)} units), combined", *map(percent, scores(each))]
        for (title, units), each in zip(sets.items(), found["Combined"], strict=True)
    ]
    rows += [[f"**All six: {name}**", *overall([*map(scores, found[name])])] for name in METHODS]
    pooled = pd.concat(found["Combined"])
    unbounded = np.isinf(pooled["upper"]) | (pooled["lower"] <= 0)
    print(
        "## Remaining life from a fleet, on real wear\n\n"
        f"The units of each set are dealt into {FOLDS} folds. Each that failed is forecast at 30, "
        "50, 70 and 90 % of its life, from at least five readings, by a method fitted to the other "
        "folds. The error is that of the median, as a share of the true remaining life. Coverage "
        'is that of the 90 % interval, and "failed early" is the share below its lower limit. The '
        "interval score is the width plus 20 times any miss, as a share of the whole life; lower "
        "is better. Errors are capped at 300 %, limits at three lives. Over the six sets, errors "
        "and scores are geometric means. The combined method was designed with the NASA cells and "
        "the creep tests set aside.\n"
    )
    print(table(["Set and method", *SCORES], rows))
    print(f"\nOf the combined intervals, {percent(unbounded.mean())} reach zero or infinity.")


if __name__ == "__main__":
    main()
