"""Alarms by the run: the simulated start-ups at the paper's size, and the real batches."""

import warnings

import numpy as np
import pandas as pd

from benchmarks.common import percent, table
from cmlit import DataWarning, Monitor, inject_fault, simulate_startups
from cmlit.datasets import load_batches

SIZES = (0.05, 0.1, 0.2, 0.5, 1.0, 2.0)


def startups(seed: int) -> tuple[float, int, float, float]:
    """For one draw of all the runs: false alarms, faults found, mean and longest delay."""
    rng = np.random.default_rng(seed)
    train, calibration, test = (simulate_startups(n, random_state=rng) for n in (300, 59, 5000))
    monitor = Monitor(false_alarm_rate=0.05).fit(train, calibration)
    healthy = monitor.check(test).alarm.to_numpy().reshape(len(test), -1)
    faulty = (
        monitor.check(simulate_startups(50, True, random_state=rng))
        .alarm.to_numpy()
        .reshape(50, -1)
    )
    delay = faulty[faulty.any(axis=1)].argmax(axis=1)
    return healthy.any(axis=1).mean(), len(delay), delay.mean(), delay.max()


def batches(name: str) -> list[str]:
    """The share of held-out batches that alarm, with no fault and at each size of fault."""
    data = load_batches(name)
    run, labels = pd.factorize(data.index.get_level_values(0))
    alarms = np.zeros(1 + len(SIZES))
    for fold in range(10):
        train, test = data[run % 10 != fold], data[run % 10 == fold]
        monitor = Monitor(false_alarm_rate=0.05).fit(train)
        alarms[0] += monitor.check(test).alarm.groupby(level=0).any().sum()
        for n, size in enumerate(SIZES, 1):
            for signal, spread in train.std().items():
                faulty = inject_fault(test, signal, size=size, scale=spread)
                alarms[n] += (
                    monitor.check(faulty).alarm.groupby(level=0).any().sum() / data.shape[1]
                )
    return [name, f"{alarms[0]:.0f} of {len(labels)}", *map(percent, alarms[1:] / len(labels))]


if __name__ == "__main__":
    warnings.simplefilter("ignore", DataWarning)
    false_alarms, found, delay, longest = np.array([startups(seed) for seed in range(30)]).T
    print(
        "## Alarms by the run\n\n`Monitor(false_alarm_rate=0.05)` with its default model. "
        "**Start-ups**: 300 runs to fit, 59 to calibrate, 5,000 healthy and 50 faulty ones to "
        "check, all drawn afresh 30 times.\n"
    )
    spread = f"{percent(false_alarms.min())} to {percent(false_alarms.max())}"
    figures = [
        ["healthy runs with any alarm, mean (range)", f"{percent(false_alarms.mean())} ({spread})"],
        ["faulty runs found, in the worst draw", f"{found.min():.0f} of 50"],
        ["steps to the first alarm, mean (longest)", f"{delay.mean():.1f} ({longest.max():.0f})"],
    ]
    print(table(["Start-ups", "Measured"], figures))
    print(
        "\n**Real batches**: ten-fold validation by whole batches. A fault is an offset on one "
        "signal throughout a batch, in that signal's standard deviations; detection is averaged "
        "over the "
        "signals. The batches carry no labels, so each alarm without a fault counts as false.\n"
    )
    header = ["Batches", "False alarms", *(f"Fault of {size:g}" for size in SIZES)]
    print(table(header, [batches("nylon"), batches("dryer")]))
