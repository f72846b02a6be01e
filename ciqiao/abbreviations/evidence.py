"""Every candidate pair of a corpus, with all that speaks for or against it."""

import operator
from collections.abc import Iterable

import numpy as np
import polars as pl

from ciqiao.abbreviations.constituents import constituents
from ciqiao.abbreviations.contexts import Samples, compare_contexts
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.abbreviations.patterns import by_word, kept
from ciqiao.abbreviations.ranking import serious_rivals
from ciqiao.abbreviations.sightings import SAMPLED, Sightings
from ciqiao.abbreviations.vocabulary import Vocabulary, dictionary_tags, place_names
from ciqiao.contexts.profiles import SMOOTHING
from ciqiao.text.lexicon import Lexicon

PIECES = pl.List(pl.Struct({"piece": pl.String, "word": pl.String}))


def gather_evidence(
    pairs: pl.DataFrame,
    sightings: Iterable[Sightings],
    samples: Samples,
    vocabulary: Vocabulary,
    model: AbbreviationModel,
) -> pl.DataFrame:
    """Add to the rows of `candidate_pairs` what the batches showed, and what the model says."""
    batches = iter(sightings)
    seen = next(batches)
    for more in batches:
        seen = Sightings(*map(operator.add, seen, more))
    both = pairs.select("short", "full").to_numpy()
    uses, within = seen.uses[both], seen.within[both]
    by_chance = within.prod(axis=1, dtype=float) / seen.passages
    pairs = pairs.with_columns(
        *compare_contexts(both, seen.uses.clip(max=SAMPLED), samples, vocabulary),
        abbr_count=uses[:, 0],
        form_count=uses[:, 1],
        # Counts are scaled down to a million tokens, so that a larger corpus is no more credulous.
        frequency=np.log(uses[:, 1] / max(vocabulary.counts.sum() / 1e6, 1)),
        proximity=np.log((seen.shared + SMOOTHING) / (by_chance + SMOOTHING)),
        accompanied=seen.shared / (within[:, 1] + 2),
        accompanies=seen.shared / (within[:, 0] + 2),
        glossed=seen.glossed,
        listed=seen.listed,
    )
    # A phrase that holds the word itself shares its contexts and its passages for free.
    free = pl.col("similarity", "substitution", "proximity", "accompanied", "accompanies")
    pairs = pairs.with_columns(free * ~pl.col("words").list.contains(pl.col("abbr")))
    return _with_tags(_with_patterns(serious_rivals(pairs), vocabulary, model))


def _with_tags(pairs: pl.DataFrame) -> pl.DataFrame:
    """Add what jieba's dictionary says. A tag is empty for what it lacks."""
    tags = dictionary_tags()
    return pairs.with_columns(
        pl.col("abbr", "form").replace_strict(*tags, default="").name.suffix("_tag"),
        is_place=pl.col("form").is_in(place_names().implode()),
    )


def _with_patterns(pairs: pl.DataFrame, lexicon: Lexicon, model: AbbreviationModel) -> pl.DataFrame:
    """Add Eq. 2's `log_probability`, the `pieces` kept of shortened words, and the words `lost`."""
    vocabulary = pairs["words"].explode().drop_nulls().unique().sort().to_list()
    # Lone characters show that a word (澳/大/利亚) is no compound, unless one ends it (研究/院).
    compounds = {
        word: parts
        for word, parts in zip(vocabulary, constituents(vocabulary, lexicon), strict=True)
        if all(len(part) > 1 for part in parts[:-1])
    }
    rows = []
    for abbr, words in pairs.select("abbr", "words").iter_rows():
        if len(abbr) > 1:
            words = [part for word in words for part in compounds.get(word, [word])]
        bits = model.best_pattern(abbr, words)
        parts = list(zip(by_word(bits or "", words), words, strict=True))
        pieces = [{"piece": kept(w, piece), "word": w} for piece, w in parts if len(set(piece)) > 1]
        lost = sum("1" not in piece for piece, _ in parts)
        rows.append((model.log_probability(bits, words) if bits else None, pieces, lost))
    schema = pl.Schema({"log_probability": pl.Float64(), "pieces": PIECES, "lost": pl.Int32()})
    return pairs.hstack(pl.DataFrame(rows, schema, orient="row"))
