"""The ranker: positive-unlabelled learning from dictionary words, measured as if they were new."""

from functools import partial

import numpy as np
from scipy.special import expit

from ciqiao.learning.classifier import train_classifier
from ciqiao.words.features import Features
from ciqiao.words.spans import Flags, Floats, Ints

MOST_EXAMPLES = 100_000
EPOCHS, STEPS, ROUGH_STEPS = 20, 1200, 200
# Fewer examples than this are soon learned by heart, so no model then scores its own.
FEW_EXAMPLES, FOLDS = 20_000, 5
# The hidden layers of the two models, and the say that the second has.
WIDE, NARROW, USE_WEIGHT = (48,), (24,), 0.35
# Below FEW_EXAMPLES, the weights decay faster as examples get scarce.
DECAY_POWER = 0.5
# The score is 0.5 where this share of the dictionary's words would score lower, or sooner where
# a candidate is as likely to be a word as not.
BORDERLINE = 0.12
# A length's own borderline counts for half when it rests on this many words.
HALF_TRUSTED = 10
# Terms of this length or more share one borderline.
LONG = 5
HIGHEST_CEILING = 0.95


def rank(features: Features, known: Flags, training: Flags, lengths: Ints, unused: float) -> Floats:
    """The chance that each term is a word, learned from the `training` rows.

    `unused` is the share of the dictionary's words that the text never uses.
    """
    examples = np.sort(
        np.random.default_rng(0).permutation(np.flatnonzero(training))[:MOST_EXAMPLES]
    )
    rows, labels = np.ascontiguousarray(features.rows[examples]), known[examples]
    # Some candidates are words too. Their share shows among the most word-like terms of all.
    rough = train_classifier(rows, labels, hidden=(), most_steps=ROUGH_STEPS).log_odds(rows)
    ceiling = min(float(labels[rough >= np.median(rough[labels])].mean()), HIGHEST_CEILING)

    # New words are spelled unlike old ones, so a second model goes by their use alone.
    views = (slice(None), 1 - USE_WEIGHT, WIDE), (slice(features.of_use), USE_WEIGHT, NARROW)
    scarcity = max(FEW_EXAMPLES / len(labels), 1)
    train = partial(
        train_classifier,
        ceiling=ceiling,
        decay=scarcity**DECAY_POWER,
        epochs=EPOCHS,
        most_steps=STEPS,
    )
    odds = np.zeros(len(known))
    for fold, (trained, scored) in enumerate(_folds(examples, len(known))):
        for seed, (view, weight, hidden) in enumerate(views, fold * len(views)):
            model = train(rows[trained, view], labels[trained], hidden=hidden, seed=seed)
            odds[scored] += weight * model.log_odds(features.rows[scored, view])
    classes, words = np.minimum(lengths, LONG), known & training
    overall = min(
        np.quantile(odds[words], BORDERLINE), _break_even(odds[examples], labels, ceiling)
    )
    return expit(odds - _borderlines(odds[words], classes[words], overall, unused)[classes])


def _folds(examples: Ints, terms: int) -> list[tuple[Flags | slice, Flags | slice]]:
    """For each model, which examples train it and which terms it scores."""
    if len(examples) >= FEW_EXAMPLES:
        return [(slice(None), slice(None))]
    folds = np.arange(terms) % FOLDS
    return [(folds[examples] != fold, folds == fold) for fold in range(FOLDS)]


def _break_even(odds: Floats, labels: Flags, ceiling: float) -> float:
    """The log odds down to which the candidates hold more words than non-words.

    Beside each dictionary word stand (1 - ceiling) / ceiling words that the dictionary lacks.
    """
    order = np.argsort(-odds, kind="stable")
    gains = np.where(labels[order], 2 * (1 - ceiling) / ceiling, -1).cumsum()
    return float(odds[order[gains.argmax()]])


def _borderlines(odds: Floats, classes: Ints, overall: float, unused: float) -> Floats:
    """The log odds of a borderline word of each length.

    A dictionary made for other text lacks this text's long names and compounds far more than its
    short words. So the more of it is unused, the more each length is judged on its own.
    """
    lines = np.full(LONG + 1, overall)
    for length in range(2, LONG + 1):
        alike = odds[classes == length]
        lines[length] = lines[length - 1]
        if len(alike):
            trust = len(alike) / (len(alike) + HALF_TRUSTED)
            lines[length] += trust * (np.quantile(alike, BORDERLINE) - lines[length])
    return overall + unused * np.minimum(lines - overall, 0)
