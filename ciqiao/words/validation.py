"""HIO's outer loop validates words: by PMI and branching entropy, and by the ranker."""

from dataclasses import dataclass, fields

import numpy as np
import polars as pl
from scipy.special import expit

from ciqiao.learning.iterations import Iteration
from ciqiao.settings.words import Validation, WordsSettings
from ciqiao.words.division import divide, pmi
from ciqiao.words.features import features
from ciqiao.words.ranker import rank
from ciqiao.words.spans import Flags, Floats
from ciqiao.words.survey import Survey, entropy
from ciqiao.words.terms import AffixStatistics, Terms

# Table 1, by whether cohesion passes (2) and whether entropy does (1).
VERDICTS = pl.Series(["wrong", "over-combined", "over-segmented", "correct"])
# Entropies span about a third of the range of cohesions.
ENTROPY_SCALE = 3
# The ranker dismisses a term below this score, to save time, but keeps enough to learn from.
HOPELESS, ALWAYS_KEPT = 0.02, 10_000
# With fewer dictionary words or candidates than this in the text, too little can be learned.
FEWEST_EXAMPLES = 100
# The inner loop may still take up a candidate that has this share of `min_score`.
DOUBTFUL = 0.9
# A score keeps this share of the last round's, since a word once accepted tends to prove itself.
MEMORY = 0.2
# The outer loop has converged when the words that come or go cover less than this share of the
# tokens. A round on a long text is dear and changes little, so there the larger share holds.
TOLERANCES, TOKENS = (0.005, 0.03), (1e6, 4e6)


@dataclass(frozen=True)
class Criteria:
    """The settings that validation depends on."""

    validation: Validation
    min_count: int
    max_length: int
    min_score: float
    min_cohesion: float
    min_entropy: float

    @classmethod
    def of(cls, settings: WordsSettings) -> "Criteria":
        return cls(*(getattr(settings, field.name) for field in fields(cls)))


def trial_count(min_count: int) -> int:
    """How often a candidate must be whole tokens at first. Its neighbours may hide it elsewhere."""
    return max(min_count * 3 // 5, 2)


def subjects(terms: Terms, max_length: int, judged: pl.DataFrame | None) -> Flags:
    """The terms to measure: candidates, and the dictionary words that they are held to.

    What a round has found to be wrong is not measured again.
    """
    if judged is None:
        sized = (terms.lengths > 1) & (terms.lengths <= max_length)
        return sized & (terms.han | terms.mixed & ~terms.known)
    return _flags(terms, judged.filter(~pl.col("dismissed")))


def validate(
    terms: Terms,
    affixes: AffixStatistics,
    survey: Survey,
    criteria: Criteria,
    earlier: pl.DataFrame | None,
) -> pl.DataFrame:
    """A row for each term that is or was common enough to measure, with its measures and fate.

    The `dismissed` are Table 1's wrong candidates, or those that the ranker gives no chance.
    """
    measured = subjects(terms, criteria.max_length, earlier)
    measured &= survey.count >= trial_count(criteria.min_count)
    if earlier is None:
        measured &= survey.spelt >= criteria.min_count
    divisions = list(divide(terms, survey, np.flatnonzero(measured)))
    in_lexicon = (terms.han | terms.mixed) & (terms.known | (survey.usage > 0))
    ids = np.concatenate([np.empty(0, int), *(divided.ids for divided in divisions)])
    cohesion = np.concatenate([[], *(pmi(d, survey, in_lexicon) for d in divisions)])
    left, right = entropy(survey.left)[ids], entropy(survey.right)[ids]
    firm, free = cohesion - criteria.min_cohesion, np.minimum(left, right) - criteria.min_entropy

    known, count = terms.known[ids], survey.count[ids]
    training = terms.han[ids] & (count >= criteria.min_count)
    is_ranked = criteria.validation == "ranker" and _has_examples(terms, criteria, known[training])
    if is_ranked:
        described = features(terms, affixes, survey, divisions, cohesion)
        scores = rank(described, known, training, terms.lengths[ids], affixes.unused)
        if earlier is not None:
            scores += MEMORY * (_by_id(terms, earlier, "score")[ids] - scores)
    else:
        scores = expit(np.minimum(firm, ENTROPY_SCALE * free))
    # What is mostly spelled inside other words is the less likely to be one.
    scores *= np.minimum((count + 1) / (criteria.min_count + 1), 1)

    if is_ranked:
        kept = np.sort(scores[~known])[-ALWAYS_KEPT:].min(initial=HOPELESS)
        dismissed, doubtful = scores < kept, scores >= DOUBTFUL * criteria.min_score
    else:
        dismissed = (firm < 0) & (free < 0)
        doubtful = ~dismissed
    accepted = ~known & (scores >= criteria.min_score)
    judged = pl.DataFrame(
        {
            "id": ids,
            "score": scores.astype(float),
            "count": count.astype(int),
            "cohesion": cohesion,
            "left_entropy": left.astype(float),
            "right_entropy": right.astype(float),
            "verdict": VERDICTS.gather(2 * (firm >= 0) + (free >= 0)),
            "ranked": np.full(len(ids), is_ranked),
            "accepted": accepted,
            "undecided": doubtful & ~known & ~accepted,
            "dismissed": dismissed & ~accepted,
        }
    )
    return judged if earlier is None else _with_earlier(judged, earlier, survey)


def _with_earlier(judged: pl.DataFrame, earlier: pl.DataFrame, survey: Survey) -> pl.DataFrame:
    """What was once measured stays listed."""
    # A fragment that longer words have swallowed keeps the score of what is left of it.
    gone = earlier.filter(~pl.col("dismissed")).join(judged, on="id", how="anti")
    gone = gone.with_columns(
        pl.col("score") * pl.Series(survey.count[gone["id"].to_numpy()]) / pl.col("count"),
        accepted=False,
        undecided=False,
        dismissed=True,
    )
    return pl.concat([judged, gone, earlier.filter("dismissed")]).sort("id")


def next_counts(terms: Terms, survey: Survey, judged: pl.DataFrame) -> tuple[Floats, Flags]:
    """The counts that the next round starts from, and the candidates that it may take up."""
    accepted = _flags(terms, judged.filter("accepted"))
    counts = np.where(terms.candidates, accepted * survey.count, survey.usage)
    return counts.astype(np.float32), _flags(terms, judged.filter("undecided"))


def progress(survey: Survey, judged: pl.DataFrame, earlier: pl.DataFrame | None) -> Iteration:
    """The objective is the number of accepted words."""
    now = judged.filter("accepted")["id"].to_numpy()
    before = now[:0] if earlier is None else earlier.filter("accepted")["id"].to_numpy()
    change = float(survey.count[np.setxor1d(now, before)].sum() / max(survey.tokens, 1))
    tolerance = np.interp(survey.tokens, TOKENS, TOLERANCES)
    return Iteration(len(now), change, earlier is not None and bool(change < tolerance))


def _has_examples(terms: Terms, criteria: Criteria, labels: Flags) -> bool:
    """Counted as the text was first cut, so that the method stays the same from round to round."""
    known = terms.known[(terms.expected >= criteria.min_count) & (terms.lengths > 1)]
    return bool(min(known.sum(), (~known).sum()) >= FEWEST_EXAMPLES and labels.any())


def _flags(terms: Terms, rows: pl.DataFrame) -> Flags:
    return np.bincount(rows["id"].to_numpy(), minlength=len(terms)) > 0


def _by_id(terms: Terms, rows: pl.DataFrame, column: str) -> Floats:
    return np.bincount(rows["id"].to_numpy(), rows[column].to_numpy(), len(terms)).astype(float)
