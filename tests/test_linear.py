"""The linear models against scikit-learn's Ridge and PCA."""

import numpy as np
import pandas as pd
import pytest
from contract import HEALTHY, NEW, ModelContract, close
from sklearn.decomposition import PCA
from sklearn.linear_model import Ridge

from cmlit import InputError, Monitor, compare, inject_fault, simulate_plant
from cmlit.detect import pca_monitor
from cmlit.reconstruct import PCAModel, RidgeModel

pytestmark = pytest.mark.filterwarnings("ignore::cmlit.DataWarning")


class TestRidge(ModelContract):
    model = RidgeModel()


class TestRidgeWithLags(ModelContract):
    model = RidgeModel(lags=2)


class TestPCA(ModelContract):
    model = PCAModel()


def standard(frame):
    return (frame - HEALTHY.mean()) / HEALTHY.std(ddof=0)


def lagged(frame, lags):
    shifted = [standard(frame).shift(lag).add_suffix("'" * lag) for lag in range(lags + 1)]
    return pd.concat(shifted, axis=1)


@pytest.mark.parametrize("lags", [0, 2])
def test_each_value_is_a_ridge_regression_on_the_other_readings_present(lags):
    new = NEW.iloc[:8].mask(np.random.default_rng(1).random((8, 5)) < 0.25)
    expected = standard(RidgeModel(0.05, lags).fit(HEALTHY).transform(new))
    table = lagged(HEALTHY, lags).dropna()
    for time, row in lagged(new, lags).iterrows():
        for signal in new:
            known = row.drop(signal).dropna()
            peer = Ridge(0.05 * len(table)).fit(table[known.index].to_numpy(), table[signal])
            close(expected.loc[time, signal], peer.predict([known.to_numpy()])[0])


def test_pca_and_its_statistics_match_scikit_learn():
    model, peer = PCAModel(2).fit(HEALTHY), PCA(2).fit(standard(HEALTHY))
    scores = peer.transform(standard(NEW))
    projected, variances = peer.inverse_transform(scores), peer.explained_variance_ * 359 / 360
    close(standard(model.transform(NEW)), projected)
    close(model.statistics(NEW)["T2"], (scores**2 / variances).sum(axis=1))
    close(model.statistics(NEW)["Q"], ((standard(NEW) - projected) ** 2).sum(axis=1))
    assert (
        PCAModel(0.99).fit(HEALTHY).n_components_ == PCA(0.99).fit(standard(HEALTHY)).n_components_
    )


def test_a_share_of_the_variance_leaves_a_residual():
    unrelated = np.c_[np.random.default_rng(0).standard_normal((200, 3)), np.ones(200)]
    assert PCAModel(0.99).fit(unrelated).n_components_ == 2


@pytest.mark.parametrize("model", [RidgeModel(), RidgeModel(lags=1), PCAModel(2)])
def test_a_history_without_one_whole_row_teaches_nearly_as_much(model):
    holes = HEALTHY.mask(np.eye(5, dtype=bool)[np.random.default_rng(0).integers(5, size=360)])
    errors = [
        (standard(model.fit(h).transform(NEW)) - standard(NEW)) ** 2 for h in (holes, HEALTHY)
    ]
    assert errors[0].mean().mean() < 1.3 * errors[1].mean().mean()


def test_a_copied_signal_and_more_signals_than_rows_are_fitted():
    copied = RidgeModel(1e-300).fit(HEALTHY.assign(twin=HEALTHY["flow"]))
    twin = copied.transform(NEW.assign(twin=np.nan))["twin"]
    np.testing.assert_allclose(twin, NEW["flow"], rtol=1e-3)
    assert np.isfinite(RidgeModel(lags=3).fit(HEALTHY.iloc[:2]).transform(NEW)).all().all()


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (RidgeModel(ridge=0), "ridge must be"),
        (RidgeModel(lags=1.5), "lags must be a whole number"),
        (RidgeModel(lags=1000), "fewer lags"),
        (PCAModel(6), "from 0 to 5"),
        (PCAModel(1.5), "unless it is a whole number"),
    ],
)
def test_bad_settings_are_refused(model, message):
    with pytest.raises(InputError, match=message):
        model.fit(HEALTHY)


def test_they_join_a_comparison_and_name_a_broken_sensor():
    pump = simulate_plant(1800, random_state=0)
    models = {"ridge": RidgeModel(), "PCA": PCAModel(2), "T2 and Q": pca_monitor(2)}
    found = compare(models, pump.iloc[:1500], pump.iloc[1500:], faults="step", signals="flow")
    table = found.table.loc["step"]
    assert (table["false_alarms"] < 0.05).all() and (table["right_suspect"] > 0.9).all()


@pytest.mark.parametrize("monitor", [Monitor(RidgeModel(lags=2)), pca_monitor(2)])
def test_a_stream_with_holes_gives_the_scores_of_a_check(monitor):
    new = inject_fault(NEW, "power", size=3, start=30).mask(
        np.random.default_rng(0).random((60, 5)) < 0.1
    )
    stream = monitor.fit(HEALTHY).stream()
    pieces = [stream.update(new.iloc[start : start + 7]).score for start in range(0, 60, 7)]
    close(pd.concat(pieces), monitor.check(new).score)
    assert monitor.check(new).alarm.iloc[30:33].any()
