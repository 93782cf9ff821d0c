"""The filter against ProgPy (`pip install progpy`) and NumPy, and how the default scales."""

import math
import time
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import best_time, table
from cmlit import NortonCreep, ParticleFilterRUL
from cmlit.data import FloatArray
from cmlit.prognose import blade_materials, choose_rul_method, creep_rates, simulate_blades

N_PARTICLES = 1000


def numpy_lives() -> FloatArray:
    """The lives of new blades, all stepped together five days at a time."""
    rng = np.random.default_rng(0)
    materials = blade_materials(N_PARTICLES, rng)
    strain, lives = np.zeros((2, N_PARTICLES))
    while (running := strain < 1.5).any():
        strain += 5 * creep_rates(materials, 1, rng)[0]
        lives += 5 * running
    return np.asarray(lives)


def progpy_lives() -> FloatArray:
    """The same forecast from ProgPy's Monte Carlo predictor."""
    from progpy import PrognosticsModel
    from progpy.predictors import MonteCarlo
    from progpy.uncertain_data import UnweightedSamples

    rng = np.random.default_rng(0)

    class Creep(PrognosticsModel):  # type: ignore[misc]
        inputs, states, outputs, events = [], ["strain", "A", "n"], ["strain"], ["failure"]  # type: ignore[var-annotated]

        def next_state(self, x: Any, u: Any, dt: float) -> Any:
            stress = 1068e-6 * (rng.normal(3000, 30) * math.pi / 30) ** 2 + rng.gamma(10, 2)
            heat = math.exp(-290e3 / 8.314462618 / rng.normal(1100, 11))
            x["strain"] += x["A"] * heat * stress ** x["n"] * dt
            return x

        def output(self, x: Any) -> Any:
            return self.OutputContainer({"strain": x["strain"]})

        def event_state(self, x: Any) -> dict[str, float]:
            return {"failure": 1 - x["strain"] / 1.5}

        def threshold_met(self, x: Any) -> dict[str, bool]:
            return {"failure": x["strain"] >= 1.5}

    model = Creep(process_noise_dist="none", measurement_noise_dist="none")
    blades = [
        model.StateContainer({"strain": 0.0, "A": a, "n": n})
        for a, n in blade_materials(N_PARTICLES, rng)
    ]
    result = MonteCarlo(model).predict(
        UnweightedSamples(blades), n_samples=N_PARTICLES, dt=5, save_freq=1e9
    )
    return np.array(result.time_of_event.key("failure"), dtype=np.float64)


def worn_fleet(n_units: int, n_readings: int) -> list[pd.Series]:
    """Units whose wear speeds up, each read so many times on its way to a threshold of 1."""
    rng, used = np.random.default_rng(0), np.linspace(0, 1.02, n_readings)
    return [
        pd.Series(np.expm1(2 * used) / np.expm1(2) + rng.normal(0, 0.01, n_readings), life * used)
        for life in rng.lognormal(6, 0.2, n_units)
    ]


def scaling() -> str:
    """The processor time of choosing and fitting, and of forecasting a whole life."""
    rows, first = [], 0.0
    for n_units, n_readings in (30, 100), (300, 100), (30, 1000):
        unit, *fleet = worn_fleet(n_units + 1, n_readings)
        began = time.process_time()
        method, _ = choose_rul_method(unit.iloc[:5], 1.0, fleet)
        fitted = time.process_time()
        method.predict(unit)
        fit, forecast = fitted - began, time.process_time() - fitted
        first = first or fit
        rows.append([n_units, n_readings, f"{fit:.1f}", f"{fit / first:.1f}", f"{forecast:.2f}"])
    header = ["Units", "Readings of each", "Fit (s)", "Against the first row", "A whole life (s)"]
    return table(header, rows)


def main() -> None:
    """Print the section."""
    blade = simulate_blades(1, random_state=0).readings[0]
    method = ParticleFilterRUL(NortonCreep(), 1.5, N_PARTICLES, random_state=0)
    first = method.predict([0.0])
    one, whole = (best_time(lambda h=h: method.predict(h), 5) for h in ([0.0], blade))  # type: ignore[misc]
    plain, lives = best_time(numpy_lives, 5), numpy_lives()

    def summary(mean: float, std: float) -> str:
        return f"{mean:,.0f} ± {std:.0f}"

    rows = [
        ["One forecast, cmlit", f"{one:.3f}", "", summary(first.mean[0], first.std[0])],
        [
            "One forecast, plain NumPy",
            f"{plain:.3f}",
            f"{plain / one:.1f} × cmlit",
            summary(lives.mean(), lives.std()),
        ],
    ]
    try:
        import progpy  # noqa: F401
    except ImportError:
        rows.append(["One forecast, ProgPy", "not installed", "", ""])
    else:
        began, lives = time.perf_counter(), progpy_lives()
        peer = time.perf_counter() - began
        ratios = f"{peer / one:,.0f} × cmlit, {peer / plain:,.0f} × NumPy"
        rows.append(
            ["One forecast, ProgPy", f"{peer:.1f}", ratios, summary(lives.mean(), lives.std())]
        )
    rows.append(
        [
            f"A whole life ({len(blade)} forecasts), cmlit",
            f"{whole:.3f}",
            f"{whole / plain:.1f} × one NumPy forecast",
            "",
        ]
    )
    print(
        "## Speed of the particle filter\n\n"
        "The life of a new creep blade from 1,000 particles. ProgPy's Monte Carlo predictor and a "
        "plain NumPy loop take every five-day step; cmlit takes longer steps of the same mean and "
        "variance, and its start is blurred by the noise of the first reading. The last column "
        "shows that the answers agree.\n"
    )
    print(table(["Work", "Seconds", "Ratio", "Life (days)"], rows))
    print(
        "\n**The default forecast.** `choose_rul_method` on a simulated fleet, backtest included, "
        "and then a forecast at every reading of one more unit, in processor time. It learns from "
        "at most 100 units and tests at most 32.\n"
    )
    print(scaling())


if __name__ == "__main__":
    main()
