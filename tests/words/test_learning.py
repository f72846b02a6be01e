import numpy as np
import pytest
from scipy.special import expit

from ciqiao.learning.classifier import forward, gradients, stacked, train_classifier


@pytest.mark.parametrize("ceiling", [1.0, 0.6])
def test_gradients_match_finite_differences(ceiling):
    random = np.random.default_rng(0)
    layers = [random.normal(size=shape) for shape in [(3, 4), 4, (4, 1), 1]]
    inputs, labels = stacked(random.normal(size=(64, 3))), stacked(random.random((64, 1)) < 0.4)

    def loss():
        labelled = ceiling * expit(forward(layers, inputs)[-1])
        return -np.log(np.where(labels, labelled, 1 - labelled)).mean()

    for layer, slope in zip(layers, gradients(layers, inputs, labels, ceiling), strict=True):
        for at in np.ndindex(layer.shape):
            before = loss()
            layer[at] += 1e-6
            assert (loss() - before) / 1e-6 == pytest.approx(slope[at], abs=1e-4)
            layer[at] -= 1e-6


def test_a_curved_rule_is_learned_though_half_of_its_cases_are_unlabelled():
    random = np.random.default_rng(0)
    rows = random.normal(size=(9001, 3)).astype(np.float32)
    rows[:, 2] = 7
    true = rows[:, 0] * rows[:, 1] > 0
    model = train_classifier(rows, true & (random.random(len(rows)) < 0.5), ceiling=0.5)
    assert ((model.log_odds(rows) > 0) == true).mean() > 0.93
