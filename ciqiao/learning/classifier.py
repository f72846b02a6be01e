"""A small neural classifier, for rankers that learn from labels which a corpus gives for free."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

Matrix = NDArray[np.float32]
Layers = list[Matrix]  # weights and biases, in turn

BATCH_ROWS = 256
FEWEST_STEPS = 200
LEARNING_RATE = 0.006
MOMENTUM, VARIANCE_MOMENTUM, EPSILON = 0.9, 0.99, 1e-8
# Standardised features are clipped, so that a value unlike any in training cannot run away.
LARGEST_DEVIATION = 6
ROWS_AT_ONCE = 8192
# Rows are multiplied in stacks this small, which BLAS does not share among threads. Threads would
# make the result depend on the number of cores, and training ten times slower on a busy machine.
STACK_ROWS = 32
SAVED_DIGITS = 4


@dataclass(frozen=True)
class Classifier:
    """A multi-layer perceptron over standardised features."""

    mean: Matrix
    scale: Matrix
    layers: Layers

    def log_odds(self, features: Matrix) -> Matrix:
        chunks = np.split(features, range(ROWS_AT_ONCE, len(features), ROWS_AT_ONCE))
        outputs = (forward(self.layers, stacked(self.standard(chunk)))[-1] for chunk in chunks)
        return np.concatenate([output.ravel() for output in outputs])[: len(features)]

    def to_lists(self) -> list[list]:
        """Rounded, for a file of weights."""
        arrays = self.mean, self.scale, *self.layers
        return [each.astype(float).round(SAVED_DIGITS).tolist() for each in arrays]

    @classmethod
    def from_lists(cls, arrays: list[list]) -> "Classifier":
        mean, scale, *layers = (np.array(each, np.float32) for each in arrays)
        return cls(mean, scale, layers)

    def standard(self, features: Matrix) -> Matrix:
        standard = ((features - self.mean) / self.scale).astype(np.float32, copy=False)
        return standard.clip(-LARGEST_DEVIATION, LARGEST_DEVIATION)


def train_classifier(
    features: Matrix,
    labels: NDArray[np.bool_],
    *,
    hidden: tuple[int, ...] = (32,),
    decay: float = 1.0,
    ceiling: float = 1.0,
    epochs: int = 10,
    most_steps: int = 2000,
    seed: int = 0,
) -> Classifier:
    """Minimise the log loss with AdamW. Without hidden layers this is logistic regression.

    `ceiling` is the chance that a true case carries the label. Below 1, the unlabelled rows may
    be true cases too, and the odds are those of being one.
    """
    random = np.random.default_rng(seed)
    layers: Layers = []
    for inputs, outputs in pairwise([features.shape[1], *hidden, 1]):
        weights = random.normal(0, inputs**-0.5, (inputs, outputs))
        layers += [weights.astype(np.float32), np.zeros(outputs, np.float32)]
    # The layers are views of one array, so that a step is a few operations on it.
    parameters, is_weight = _joined(layers), _joined([np.full(e.shape, e.ndim > 1) for e in layers])
    pieces = np.split(parameters, np.cumsum([layer.size for layer in layers[:-1]]))
    layers = [piece.reshape(layer.shape) for piece, layer in zip(pieces, layers, strict=True)]
    deviation = features.std(axis=0)
    model = Classifier(features.mean(axis=0), np.where(deviation > 1e-4, deviation, 1), layers)

    standard = np.ascontiguousarray(model.standard(features))
    steps = min(most_steps, max(FEWEST_STEPS, epochs * len(labels) // BATCH_ROWS))
    mean, variance = np.zeros_like(parameters), np.zeros_like(parameters)
    for step, rows in enumerate(random.integers(len(labels), size=(steps, BATCH_ROWS)), 1):
        rate = LEARNING_RATE * (1 - (step - 1) / steps)
        unbiased = (1 - VARIANCE_MOMENTUM**step) ** 0.5 / (1 - MOMENTUM**step)
        batch = stacked(standard.take(rows, axis=0)), stacked(labels[rows, None])
        slope = _joined(gradients(layers, *batch, ceiling))
        mean += (1 - MOMENTUM) * (slope - mean)
        variance += (1 - VARIANCE_MOMENTUM) * (slope * slope - variance)
        np.multiply(parameters, 1 - rate * decay, out=parameters, where=is_weight)
        parameters -= rate * unbiased * mean / (np.sqrt(variance) + EPSILON)
    return model


def _joined(arrays: list[NDArray[Any]]) -> NDArray[Any]:
    return np.concatenate(arrays, axis=None)


def stacked(rows: NDArray[Any]) -> NDArray[Any]:
    """Rows in stacks of STACK_ROWS, the last one filled up with zeros."""
    if missing := -len(rows) % STACK_ROWS:
        rows = np.pad(rows, [(0, missing), (0, 0)])
    return rows.reshape(-1, STACK_ROWS, rows.shape[1])


def forward(layers: Layers, inputs: Matrix) -> list[Matrix]:
    """The stacked inputs and every layer's outputs. The last is a column of log odds."""
    outputs = [inputs]
    for at in range(0, len(layers), 2):
        sums = outputs[-1] @ layers[at] + layers[at + 1]
        outputs.append(sums if at + 2 == len(layers) else np.maximum(sums, 0))
    return outputs


def gradients(layers: Layers, inputs: Matrix, labels: NDArray[np.bool_], ceiling: float) -> Layers:
    """The slope of the mean log loss along every parameter."""
    *outputs, log_odds = forward(layers, inputs)
    # The chance that a row without the label is a true case all the same.
    missed = expit(log_odds + math.log(1 - ceiling)) if ceiling < 1 else np.float32(0)
    error = (expit(log_odds) - np.where(labels, 1, missed)) / labels.size
    slopes: Layers = []
    for depth, below in reversed(list(enumerate(outputs))):
        slopes = [(below.mT @ error).sum(axis=0), error.sum(axis=(0, 1)), *slopes]
        if depth:
            above = layers[2 * depth].T
            # With one output this is no real product, and BLAS is slow at it.
            error = (error * above if len(above) == 1 else error @ above) * (below > 0)
    return slopes
