"""Making abbreviations: Eq. 2 proposes patterns, and weights learned from pairs rerank them."""

import heapq
from collections.abc import Collection, Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse import csr_array

from ciqiao.abbreviations.generating.features import LISTED, Feature, features
from ciqiao.abbreviations.model import AbbreviationModel, Words, constituents, cut_pairs
from ciqiao.abbreviations.patterns import kept
from ciqiao.corpus.columns import fold_column
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.settings.abbreviations import Submodel
from ciqiao.text.script import is_han

BEAM, PROPOSALS, LISTED_ROWS = 100, 40, 5
# A training pair's proposals come from a model that has not seen it, as a new form's will.
FOLDS = 5
# Training pulls the weights away from these, against a Gaussian prior of this precision.
MODEL_WEIGHT, LISTED_WEIGHT, PRECISION = 0.5, 2.5, 4.0
MOST_STEPS = 100
FORMS_AT_ONCE = 2000


class Proposals(NamedTuple):
    """A row of `matrix` for each pattern proposed. `forms` numbers the form that it is for."""

    forms: NDArray[np.int64]
    patterns: list[str]
    matrix: csr_array

    def probabilities(self, weights: NDArray) -> NDArray[np.float64]:
        """Each proposal's share among those for its form."""
        scores = self.matrix @ weights
        firsts = np.flatnonzero(np.diff(self.forms, prepend=-1))
        sizes = np.diff(firsts, append=len(scores))
        return np.exp(scores - np.repeat(np.logaddexp.reduceat(scores, firsts), sizes))


def propose(model: AbbreviationModel, words: Words) -> list[tuple[float, str]]:
    """The likeliest patterns and their log probabilities, by a beam search word by word."""
    beam = [(0.0, "")]
    for word in words:
        pieces = [(model.word_log_probability(piece, word), piece) for piece in _pieces(word)]
        beam = heapq.nlargest(
            BEAM, [(a + b, bits + piece) for a, bits in beam for b, piece in pieces]
        )
    shortening = (bits for _, bits in beam if len(set(bits)) > 1)
    return heapq.nlargest(PROPOSALS, ((model.log_probability(b, words), b) for b in shortening))


def _pieces(word: str) -> Iterable[str]:
    """Latin words and numbers are kept whole or not at all, and punctuation never."""
    if all(map(is_han, word)):
        return map("".join, product("10", repeat=len(word)))
    return [bit * len(word) for bit in ("10" if word[0].isalnum() else "0")]


class Abbreviator:
    """Learns from pairs as the user typed them, if there are any, and abbreviates full forms."""

    def __init__(
        self, pairs: Sequence[tuple[str, str]], submodels: Collection[Submodel], lexicon: Lexicon
    ) -> None:
        self._lexicon, self._dictionary = lexicon, dict(lexicon.entries.iter_rows())
        self._submodels, self._given = submodels, pairs
        # Column 0 is the log probability by Eq. 2.
        self._columns: dict[Feature, int] = {LISTED: 1}
        examples = cut_pairs(pairs, lexicon)
        self._model = AbbreviationModel(submodels, examples)
        self._weights = self._train(examples)

    def abbreviate(self, forms: Sequence[str]) -> pl.DataFrame:
        """The best `abbr` of each `full` form, in the forms' order, each with its `score`."""
        cuts = constituents(fold_column(pl.Series(forms, dtype=pl.String)).to_list(), self._lexicon)
        rows = []
        for first in range(0, len(forms), FORMS_AT_ONCE):
            batch = cuts[first : first + FORMS_AT_ONCE]
            found = self._proposals(((self._model, words) for words in batch), learning=False)
            scores = found.probabilities(self._weights)
            for at, bits, score in zip(found.forms + first, found.patterns, scores, strict=True):
                rows.append((kept(forms[at], bits), forms[at], score))
        schema = {"abbr": pl.String, "full": pl.String, "score": pl.Float64}
        made = (
            pl.DataFrame(rows, schema, orient="row")
            .group_by("abbr", "full", maintain_order=True)
            .sum()
        )
        # What the user has said of a form outranks what the model would guess.
        given = pl.DataFrame([(*pair, 1.0) for pair in self._given], schema, orient="row")
        order = pl.DataFrame({"full": forms}, {"full": pl.String}).with_row_index()
        return (
            pl.concat([given, made])
            .unique(["abbr", "full"], keep="first", maintain_order=True)
            .join(order, on="full", maintain_order="left")
            .sort("index", -pl.col("score"), maintain_order=True)
            .filter(pl.int_range(pl.len()).over("full") < LISTED_ROWS)
            .drop("index")
        )

    def _train(self, examples: list[tuple[str, Words]]) -> NDArray[np.float64]:
        """The weights under which the right abbreviations are likeliest among the proposals."""
        models = [
            AbbreviationModel(
                self._submodels, (e for at, e in enumerate(examples) if at % FOLDS != fold)
            )
            for fold in range(FOLDS)
        ]
        held_out = ((models[at % FOLDS], words) for at, (_, words) in enumerate(examples))
        found = self._proposals(held_out, learning=True)
        answers = (examples[at] for at in found.forms)
        is_right = np.array(
            [
                kept("".join(w), bits) == a
                for (a, w), bits in zip(answers, found.patterns, strict=True)
            ]
        )
        start = np.zeros(found.matrix.shape[1])
        start[:2] = MODEL_WEIGHT, LISTED_WEIGHT
        if not is_right.any():
            return start
        # A pair whose abbreviation was not proposed teaches nothing.
        is_useful = np.bincount(found.forms, is_right) > 0

        def loss(weights: NDArray) -> tuple[float, NDArray]:
            shares, moved = found.probabilities(weights), weights - start
            right = np.bincount(found.forms, shares * is_right).clip(min=1e-300)
            errors = (shares - shares * is_right / right[found.forms]) * is_useful[found.forms]
            value = PRECISION / 2 * np.sum(moved**2) - np.log(right[is_useful]).sum()
            return value, PRECISION * moved + errors @ found.matrix

        return minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": MOST_STEPS}).x

    def _proposals(
        self, forms: Iterable[tuple[AbbreviationModel, Words]], *, learning: bool
    ) -> Proposals:
        numbers, patterns, by_model, columns, row_starts = [], [], [], [], [0]
        known = self._columns
        for number, (model, words) in enumerate(forms):
            for log_probability, bits in propose(model, words):
                seen = features(bits, words, self._submodels, self._dictionary)
                columns.append(0)
                if learning:
                    columns += [known.setdefault(feature, len(known) + 1) for feature in seen]
                else:
                    columns += [known[feature] for feature in seen if feature in known]
                numbers.append(number)
                patterns.append(bits)
                by_model.append(log_probability)
                row_starts.append(len(columns))
        values = np.ones(len(columns))
        values[row_starts[:-1]] = by_model
        matrix = csr_array((values, columns, row_starts), (len(patterns), len(known) + 1))
        return Proposals(np.array(numbers, np.int64), patterns, matrix)
