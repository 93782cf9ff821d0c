"""The particle filter on a whole population of simulated blades."""

import pandas as pd

from cmlit import NortonCreep, ParticleFilterRUL
from cmlit.prognose import forecast_errors, rul_scores, simulate_blades


def test_the_filter_is_calibrated_on_creep():
    blades = simulate_blades(80, random_state=0)
    errors = pd.concat(
        forecast_errors(
            ParticleFilterRUL(NortonCreep(), 1.5, 300, k).predict(blade.loc[:1500]), life
        )
        for k, (blade, life) in enumerate(zip(blades.readings, blades.life, strict=True))
    )
    assert 0.84 < rul_scores(errors)["coverage"] < 0.95
    assert rul_scores(errors.loc[1500])["rmse"] < 75
