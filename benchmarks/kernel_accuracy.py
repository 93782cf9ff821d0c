"""What AAKR's penalty gains, and what a smaller memory costs, on the real gas turbine."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from benchmarks.common import table
from cmlit import AAKR, inject_fault
from cmlit.datasets import load_gas_turbine
from cmlit.reconstruct import accuracy, spillover

YEARS, SIZES, KEPT = (2011, 2012, 2013), (0.5, 1, 2, 3), (2000, 1000, 300)


def weeks(year: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The even and the odd weeks of the nine process signals."""
    turbine = load_gas_turbine(year).iloc[:, :9]
    even = np.arange(len(turbine)) // 168 % 2 == 0
    return turbine[even], turbine[~even]


def penalty_line(year: int) -> list[object]:
    """The healthy error, then the spillover at each size of fault: plain against penalised."""
    healthy, new = weeks(year)
    scale, errors = healthy.std(), []
    for model in (AAKR().fit(healthy), AAKR(penalty="robust").fit(healthy)):
        errors.append([accuracy(new, model.transform(new), scale)])
        for size in SIZES:
            under: dict[Hashable, pd.DataFrame] = {
                signal: model.transform(inject_fault(new, signal, size=size, scale=scale[signal]))
                for signal in ("GTEP", "TIT", "TEY", "CDP")
            }
            errors[-1].append(spillover(new, under, scale))
    return [year, *(f"{b:.3f} / {a:.3f} = {b / a:.2f}" for a, b in zip(*errors, strict=True))]


def reduction_line(year: int) -> list[object]:
    """The healthy error with every row, then its rise with representative and with thinned rows."""
    healthy, new = weeks(year)

    def error(model: AAKR, rows: pd.DataFrame) -> float:
        return accuracy(new, model.fit(rows).transform(new), healthy.std())

    whole = error(AAKR(), healthy)
    line: list[object] = [year, f"{whole:.4f} ({len(healthy):,} rows)"]
    for kept in KEPT:
        thinned = healthy.iloc[np.arange(kept) * len(healthy) // kept]
        errors = error(AAKR(max_memory=kept), healthy), error(AAKR(), thinned)
        line.append(f"× {errors[0] / whole:.2f} ({errors[1] / whole:.2f})")
    return line


def main() -> None:
    """Print the section."""
    print(
        "## AAKR's penalty and smaller memory\n\n"
        "Gas turbine, fitted on the even weeks and checked on the odd ones; errors are mean "
        "squares in training standard deviations. Spillover is the error of the fault-free "
        "signals under a step "
        "on one of GTEP, TIT, TEY and CDP, so it includes the healthy error. Each cell is "
        '`penalty="robust"` over plain AAKR. That penalty was chosen on the simulated pump and on '
        "2011.\n"
    )
    steps = [f"Step of {size:g} σ" for size in SIZES]
    print(table(["Year", "Healthy error", *steps], map(penalty_line, YEARS)))
    print(
        "\nThe factor by which `max_memory` raises the healthy error. In brackets is the factor "
        "for as many rows taken evenly in time.\n"
    )
    sizes = [f"{kept:,} rows" for kept in KEPT]
    print(table(["Year", "Whole memory", *sizes], map(reduction_line, YEARS)))


if __name__ == "__main__":
    main()
