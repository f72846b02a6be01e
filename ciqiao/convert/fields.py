"""Telling a text's field and its region from its words, by naive Bayes.

A lone 返回 or 文件 cannot tell them, but its file can: the file is the prior of each sentence.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.keys import Floats, Ints
from ciqiao.convert.reading import Reading

# Log ratios are kept as bytes, in these steps.
STEP = 0.125
# Words come in clusters, so each says less than naive Bayes takes it to.
TEMPER = 0.5
# So many sentences show a document's mixture of fields, in so many rounds of EM.
SAMPLE, ROUNDS = 2000, 4
_IS_STOP = np.zeros(0x3004, np.bool_)
_IS_STOP[[ord(mark) for mark in "\n。!?;"]] = True


@dataclass(frozen=True, eq=False)
class Classes:
    """For each word of the lexicon, and last for any other: its log rate in each class."""

    names: Sequence[str]
    ratios: NDArray[np.int8]

    def likelihoods(self, words: Ints, firsts: Ints) -> Floats:
        """In logs, for the runs of words that begin at `firsts`."""
        sums = np.add.reduceat(self.ratios.take(words, axis=0), firsts, axis=0, dtype=np.int32)
        return sums.astype(np.float32) * np.float32(STEP * TEMPER)

    def of_sentences(self, reading: Reading) -> tuple[Ints, Floats]:
        """Each sentence's first offset, and its chance of each class."""
        stops = _IS_STOP.take(reading.folded[:-1], mode="clip").nonzero()[0]
        starts = np.concatenate([[0], stops + 1])
        return starts, posteriors(self.likelihoods(reading.words, reading.token_at[starts]))

    def mixture(self, readings: Sequence[Reading]) -> Floats:
        """The share of each class in a text."""
        return np.concatenate([self.of_sentences(each)[1] for each in readings]).mean(axis=0)


def posteriors(likelihoods: Floats) -> Floats:
    """EM for the weights of a mixture, which start even and count one sentence for that."""
    chances = np.exp(likelihoods - likelihoods.max(axis=1, keepdims=True))
    sample = chances[:: len(chances) // SAMPLE + 1]
    sample = sample[sample.min(axis=1) < 1]
    prior = weights = np.full(chances.shape[1], 1 / chances.shape[1], np.float32)
    for _ in range(ROUNDS if len(chances) > 1 and len(sample) > 1 else 0):
        weights = prior + weights * (sample / (sample * weights).sum(axis=1, keepdims=True)).sum(0)
    chances *= weights
    return chances / chances.sum(axis=1, keepdims=True)
