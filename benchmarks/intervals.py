"""Coverage of the order-statistics intervals on the start-ups, at the paper's size."""

import numpy as np

from benchmarks.common import percent, table
from cmlit import AAKR, OrderStatisticIntervals, ZonedModel, simulate_startups
from cmlit.detect import interval_coverage, interval_width

N_SETS = 60
# The rule, the number of calibration runs, and the figure to set beside ours.
CASES = [
    ("Default", OrderStatisticIntervals(), 59, "57/60 = 95.0 %; paper: 94.6 %"),
    ("Default", OrderStatisticIntervals(), 20, "20/21 = 95.2 %"),
    ("Wilks", OrderStatisticIntervals(confidence=0.95), 59, "59/60 = 98.3 %"),
    ("Nearest rank", OrderStatisticIntervals(19 / 21), 20, "19/21 = 90.5 %; paper: 88 %"),
    ("Interpolated", OrderStatisticIntervals(rule="percentile"), 59, "about 56.1/60 = 93.5 %"),
    ("Interpolated", OrderStatisticIntervals(rule="percentile"), 20, "about 19.05/21 = 90.7 %"),
    ("Classical", OrderStatisticIntervals(rule="classical"), 59, ""),
]


def main() -> None:
    """Print the section."""
    rng = np.random.default_rng(0)
    model = ZonedModel(AAKR(), [20, 40, 60, 80], bandwidth=[0.05, 0.05, 0.01, 0.009, 0.005])
    model.fit(simulate_startups(300, random_state=rng))
    test = simulate_startups(5000, random_state=rng)
    expected = model.transform(test)
    scores = np.empty((len(CASES), 2, N_SETS))
    for i in range(N_SETS):
        calibration = simulate_startups(59, random_state=rng)
        reconstructed = model.transform(calibration)
        for case, (_, rule, n, _) in enumerate(CASES):
            band = rule.fit(calibration[:n], reconstructed[:n]).predict(expected)
            scores[case, :, i] = interval_coverage(test, *band).mean(), interval_width(*band).mean()
    rows = [
        [
            name,
            n,
            percent(coverage.mean()),
            f"{percent(coverage.min())} to {percent(coverage.max())}",
            f"{width.mean():.2g}",
            reference,
        ]
        for (name, _, n, reference), (coverage, width) in zip(CASES, scores, strict=True)
    ]
    print("## Interval coverage\n")
    print(
        "AAKR in the paper's five zones, with its bandwidths, is fitted on 300 simulated "
        f"start-ups. Each rule is calibrated for 95 % on each of {N_SETS} fresh sets of runs, and "
        "judged on all readings of 5,000 others. The paper's figures are for one calibration set "
        "and one signal. It takes the 95th percentile by sorting, which by the nearest rank is "
        "the default rule at 59 runs. Widths are in the signals' unit; the signals rise from 0 "
        "to about 2.\n"
    )
    header = ["Rule", "Runs", "Mean coverage", "Range over sets", "Mean width", "Reference"]
    print(table(header, rows))


if __name__ == "__main__":
    main()
