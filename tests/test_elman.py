import numpy as np
import pytest
from contract import HEALTHY, NEW, ModelContract, close

from cmlit import Elman, InputError, inject_fault, simulate_plant
from cmlit.data import as_signals
from cmlit.reconstruct import (
    accuracy,
    auto_sensitivity,
    elman_gradient,
    elman_loss,
    spillover,
)
from cmlit.reconstruct._windows import held_rows, training_windows


class TestContract(ModelContract):
    model = Elman(hidden=6, random_state=0)


@pytest.fixture(scope="module")
def model():
    return Elman(random_state=0).fit(HEALTHY)


@pytest.mark.parametrize("missing", [0, 0.3])
def test_the_gradient_matches_finite_differences(missing):
    rng = np.random.default_rng(1)
    shapes = {"U": (2, 4), "W": (4, 4), "b": (1, 4), "v": (4, 1), "c": (1, 1)}
    weights = {name: rng.normal(0, 0.7, (2, *shape)) for name, shape in shapes.items()}
    z = np.where(rng.random((9, 2, 3)) < missing, np.nan, rng.standard_normal((9, 2, 3)))
    for name, slopes in elman_gradient(weights, z).items():
        for place in np.ndindex(slopes.shape):
            nudge = np.zeros_like(slopes)
            nudge[place] = 1e-6
            up, down = (elman_loss(weights | {name: weights[name] + d}, z) for d in (nudge, -nudge))
            assert slopes[place] == pytest.approx((up - down).sum() / 2e-6, abs=1e-7)


def test_transform_is_the_recurrence_written_out(model):
    readings = NEW.copy()
    readings.iloc[[7, 8, 20], 2] = np.nan
    w = {name: array[2] for name, array in model.weights_.items()}
    mean, deviation = HEALTHY["power"].mean(), HEALTHY["power"].std(ddof=0)
    z = ((readings["power"] - mean) / deviation).to_numpy()
    before, context, outputs = z[0], np.zeros(14), []
    for reading in z:
        now = outputs[-1] if np.isnan(reading) else reading
        context = np.tanh(now * w["U"][0] + before * w["U"][1] + context @ w["W"] + w["b"][0])
        outputs.append(context @ w["v"][:, 0] + w["c"][0, 0])
        before = now
    close(model.transform(readings)["power"], np.array(outputs) * deviation + mean)


def test_it_copies_a_fault_and_spills_nothing(model):
    faulty = inject_fault(NEW, "flow", "step", 0.5)
    usual, disturbed = model.transform(NEW), model.transform(faulty)
    assert accuracy(NEW, usual, HEALTHY.std()) < 1e-3
    assert auto_sensitivity(NEW, faulty, usual, disturbed) > 0.9
    assert spillover(usual, {"flow": disturbed}) == 0


def test_the_weights_kept_are_those_of_the_best_round(model):
    z = as_signals(model.scaling_.apply(HEALTHY.to_numpy()))
    held = z.take(held_rows(z))
    check = training_windows(held, np.arange(len(held.values)))
    assert (model.losses_.argmin(axis=0) < len(model.losses_) - 1).any()
    close(elman_loss(model.weights_, check), model.losses_.min(axis=0))


def test_training_stops_early_and_is_bounded_on_a_long_history():
    model = Elman(random_state=0).fit(simulate_plant(200_000, random_state=0)[["flow"]])
    assert len(model.losses_) - 1 < 24
    assert model.losses_.min() < 1e-3


def test_windows_end_with_their_run():
    runs = as_signals([np.array([[1.0], [2.0], [3.0]]), np.array([[4.0], [5.0]])])
    windows = training_windows(runs, np.array([1, 3]))[:3, 0].T
    np.testing.assert_array_equal(windows, [[2, 3, np.nan], [4, 5, np.nan]])


def test_auto_keeps_the_size_with_the_least_held_out_loss():
    short = HEALTHY.iloc[:100, :2]
    model = Elman("auto", random_state=0).fit(short)
    fixed = {size: Elman(size, random_state=0).fit(short) for size in range(6, 21, 2)}
    assert model.hidden_ == min(fixed, key=lambda size: fixed[size].losses_.min(axis=0).sum())
    close(model.frozen().fit(short).transform(NEW), model.transform(NEW))
    assert model.frozen().hidden == model.hidden_


@pytest.mark.parametrize("hidden", [0, 2.5, "many", None, True, 10**6])
def test_a_bad_size_is_refused(hidden):
    with pytest.raises(InputError, match="hidden must be"):
        Elman(hidden).fit(HEALTHY)
