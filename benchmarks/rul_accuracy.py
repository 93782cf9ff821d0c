"""Error and real coverage of every RUL method, on creep blades, Virkler's cracks and C-MAPSS."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor

from benchmarks.common import percent, table
from cmlit import (
    DataWarning,
    ExponentialGrowth,
    FleetBootstrapRUL,
    LinearDrift,
    NortonCreep,
    ParisCrack,
    ParticleFilterRUL,
    SimilarityRUL,
    TrendBootstrapRUL,
)
from cmlit.datasets import load_cmapss, load_virkler
from cmlit.prognose import (
    CombinedRUL,
    KalmanRUL,
    LoneRUL,
    forecast_errors,
    rul_scores,
    simulate_blades,
)

CRACK_LENGTHS = [13, 19, 25, 33]


def creep() -> str:
    """200 blades in 20 groups; a method that takes a fleet gets 13 other blades for each group."""
    blades = simulate_blades(200, random_state=0)
    fleets = [simulate_blades(13, random_state=seed).readings for seed in range(1, 21)]
    methods: dict[str, Any] = {
        "Combined (the default with a fleet)": CombinedRUL(1.5),
        "Lone history (the default without)": LoneRUL(1.5),
        "Kalman filter": KalmanRUL(1.5),
        "Particle filter": ParticleFilterRUL(NortonCreep(), 1.5),
        "Particle filter, the paper's resampling": ParticleFilterRUL(
            NortonCreep(), 1.5, resample_every=5
        ),
        "Particle filter, LinearDrift from the fleet": ParticleFilterRUL(LinearDrift(), 1.5),
        "Fleet bootstrap": FleetBootstrapRUL(),
        "Fleet bootstrap, out of bag": FleetBootstrapRUL(validation="out-of-bag"),
        "Similarity": SimilarityRUL(),
        "Trend bootstrap": TrendBootstrapRUL(1.5),
        "Trend bootstrap, lag 1": TrendBootstrapRUL(1.5, lag=1),
        "Trend bootstrap, readings": TrendBootstrapRUL(1.5, "readings"),
    }
    rows = []
    for name, method in methods.items():
        errors = []
        for group, fleet in enumerate(fleets):
            if "random_state" in method.get_params():
                method.set_params(random_state=group)
            if not isinstance(getattr(method, "model", None), NortonCreep):
                method.fit(fleet)
            for k in range(group, 200, 20):
                errors.append(forecast_errors(method.predict(blades.readings[k]), blades.life[k]))
        pooled = pd.concat(errors)
        day = rul_scores(pooled[pooled.index == 1500])
        rows.append(
            [
                name,
                percent(rul_scores(pooled)["coverage"]),
                percent(day["coverage"]),
                f"{day['rmse']:.0f}",
                f"{day['width']:.0f}",
            ]
        )
    return table(
        [
            "Method",
            "Coverage, whole life",
            "Coverage, day 1,500",
            "RMSE, day 1,500",
            "Width, day 1,500",
        ],
        rows,
    )


def virkler() -> str:
    """Four folds of whole specimens, forecast at four crack lengths."""
    cracks = [crack.droplevel(0) for _, crack in load_virkler()["length"].groupby(level=0)]
    marks = [crack.index[crack.round(1).isin(CRACK_LENGTHS)] for crack in cracks]
    left = np.array([crack.index[-1] - at for crack, at in zip(cracks, marks, strict=True)])
    fold = np.arange(len(cracks)) % 4
    average = np.array([left[fold != own].mean(axis=0) for own in fold])
    rows = [["The fleet's mean at that length", percent(np.abs(average / left - 1).mean()), "", ""]]
    methods: dict[str, Any] = {
        "Combined (the default with a fleet)": CombinedRUL(49.8),
        "Particle filter, ParisCrack": ParticleFilterRUL(ParisCrack(), 49.8, random_state=0),
        "Particle filter, ExponentialGrowth": ParticleFilterRUL(
            ExponentialGrowth(), 49.8, 300, random_state=0
        ),
        "Similarity": SimilarityRUL(49.8),
        "Fleet bootstrap": FleetBootstrapRUL(threshold=49.8, random_state=0),
        "Trend bootstrap (from 8 readings on)": TrendBootstrapRUL(
            49.8, random_state=0, min_readings=8
        ),
    }
    for name, method in methods.items():
        errors = []
        for held in range(4):
            method.fit([cracks[k] for k in np.flatnonzero(fold != held)])
            for k in np.flatnonzero(fold == held):
                forecast = method.predict(cracks[k].loc[: marks[k][-1]])
                errors.append(forecast_errors(forecast, cracks[k].index[-1]).loc[marks[k]])
        scores = rul_scores(pd.concat(errors))
        rows.append(
            [
                name,
                percent(scores["relative_error"]),
                percent(scores["coverage"]),
                f"{scores['width']:,.0f}",
            ]
        )
    return table(["Method", "Mean relative error", "Coverage", "Width (cycles)"], rows)


def cmapss() -> str:
    """The 100 test engines of FD001, each at its last cycle."""
    train, test, rul = load_cmapss()
    methods: dict[str, Any] = {
        "Combined (the default; learns uncapped lives)": CombinedRUL(),
        "Fleet bootstrap, gradient boosting": FleetBootstrapRUL(
            HistGradientBoostingRegressor(), max_rul=125, random_state=0
        ),
        "Fleet bootstrap, straight lines": FleetBootstrapRUL(max_rul=125, random_state=0),
        "Similarity": SimilarityRUL(max_rul=125),
    }
    rows = []
    for name, method in methods.items():
        method.fit(train)
        last = pd.concat(method.predict(test.xs(unit)).to_frame().tail(1) for unit in rul.index)
        last = last[["mean", "lower", "upper"]]
        uncapped = rul_scores(last.assign(truth=rul.to_numpy()))
        last = last.clip(upper=125)
        scores = rul_scores(last.assign(truth=rul.clip(upper=125).to_numpy()))
        rows.append(
            [
                name,
                f"{scores['rmse']:.1f}",
                f"{uncapped['rmse']:.1f}",
                percent(scores["coverage"]),
                f"{scores['width']:.0f}",
            ]
        )
    return table(["Method", "RMSE, capped", "RMSE, uncapped", "Coverage, capped", "Width"], rows)


def main() -> None:
    """Print the section."""
    warnings.simplefilter("ignore", DataWarning)
    print(
        "## Remaining useful life\n\n"
        "Coverage is the share of 90 % intervals that held the truth. Settings are the defaults "
        "unless the row says otherwise.\n\n"
        "**Creep.** 200 simulated blades, forecast at every reading (the trend bootstrap from the "
        "thirtieth, the Kalman filter and the lone history from about the fifth); "
        "errors and widths in days. Methods that take a fleet are fitted on 20 "
        "different fleets of 13 blades. The RMSE is that of a forecast's mean. The Kalman "
        "filter sometimes allows that the rate may fall to zero, and its mean is then far above "
        "its median.\n"
    )
    print(creep())
    print(
        "\n**Virkler's cracks.** 68 specimens, held out whole in four folds, forecast at 13, 19, "
        "25 and 33 mm. The exponential law runs with 300 particles. The two bootstraps fit "
        "straight lines, which cracks do not follow. The filter's defaults were developed with "
        "these specimens in view.\n"
    )
    print(virkler())
    print(
        "\n**C-MAPSS FD001.** Fitted on all 24 raw columns of the 100 training engines with lives "
        "capped at 125 cycles, and evaluated at each test engine's last cycle. There is no "
        "threshold, so only the fleet methods apply.\n"
    )
    print(cmapss())


if __name__ == "__main__":
    main()
