"""The stages of mining and of making abbreviations. None holds more than one batch of text."""

from functools import partial
from pathlib import Path

import polars as pl

from ciqiao.abbreviations.expanding.decoder import count_pairs
from ciqiao.abbreviations.generating.abbreviator import Abbreviator
from ciqiao.abbreviations.lists import Training, read_forms
from ciqiao.abbreviations.mining import recovery
from ciqiao.abbreviations.mining.candidates import (
    Phrases,
    alias_candidates,
    candidate_pairs,
    compound_candidates,
    passages_with_places,
    repeated_runs,
)
from ciqiao.abbreviations.mining.checkpoints import (
    Bigrams,
    Candidates,
    Counted,
    CutBatch,
    Pairs,
    Recovered,
    RecoveryStart,
    SavedVocabulary,
    Tally,
    read_samples,
    sum_counts,
    write_counts,
)
from ciqiao.abbreviations.mining.cooccurrence import count_cooccurrences
from ciqiao.abbreviations.mining.corpus import CutText
from ciqiao.abbreviations.mining.definitions import defined_pairs, definitions
from ciqiao.abbreviations.mining.listing import list_pairs
from ciqiao.abbreviations.mining.ranking import measure_pairs, score_pairs
from ciqiao.abbreviations.model import trained_model
from ciqiao.abbreviations.stored import ABBREVIATIONS, store_model
from ciqiao.abbreviations.vocabulary import Vocabulary, place_names
from ciqiao.corpus.batches import Batch
from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.corpus.segment import cut
from ciqiao.learning.iterations import store_history
from ciqiao.settings.text import Segmenter
from ciqiao.tasks.stage import checkpointed, retried, transient
from ciqiao.text.codes import fold_codes
from ciqiao.words.stored import store_lexicon
from ciqiao.workspace import Workspace


@transient
def cut_batch(output: CutBatch, batch: Batch, words: SavedLexicon, segmenter: Segmenter) -> None:
    written, lexicon = batch.original_codes(), words.lexicon()
    tokens = cut(fold_codes(written), lexicon, segmenter, threads=1)
    output.write(CutText.of_tokens(written, tokens, lexicon))


@transient
def split_batch(output: CutBatch, batch: Batch) -> None:
    output.write(CutText.of_segmented(batch.original_codes()))


@checkpointed
def count_vocabulary(output: SavedVocabulary, cuts: list[CutBatch]) -> None:
    output.words.write(Vocabulary.merged(each.vocabulary() for each in cuts).entries)


@checkpointed
def adopt_words(output: SavedLexicon, words: SavedVocabulary, dictionary: SavedLexicon) -> None:
    output.write(words.vocabulary().over(dictionary.lexicon()))


@transient
def tally_batch(output: Tally, batch: CutBatch, words: SavedVocabulary, recurring: int) -> None:
    vocabulary = words.vocabulary()
    text, is_place = batch.text(vocabulary), vocabulary.words.is_in(place_names().implode())
    write_counts(output.bigrams, count_pairs(text.ids, len(vocabulary)))
    write_counts(output.with_places, passages_with_places(text, is_place.to_numpy()))
    output.runs.write(repeated_runs(text, recurring))
    output.definitions.write(definitions(text))
    output.regions.write(recovery.Regions.of(text))


@checkpointed
def sum_bigrams(output: Bigrams, tallies: list[Tally], words: SavedVocabulary) -> None:
    write_counts(output.bigrams, sum_counts((each.bigrams for each in tallies), words.vocabulary()))


@transient
def start_recovery(
    output: RecoveryStart,
    tallies: list[Tally],
    words: SavedVocabulary,
    bigrams: Bigrams,
    training: Training,
) -> None:
    vocabulary = words.vocabulary()
    regions = recovery.Regions.joined(each.regions.read() for each in tallies)
    seen, model = sum_counts([bigrams.bigrams], vocabulary), trained_model(training, vocabulary)
    output.write(recovery.start_pairs(vocabulary, model), regions.words)
    output.regions.write(regions)
    output.bigram.write(recovery.recovery_bigram(seen, vocabulary))


@transient
def iterate_recovery(output: Recovered, start: RecoveryStart, previous: Recovered) -> None:
    regions = start.regions.read()
    roots, objective = recovery.best_roots(regions, previous.pairs.read(), start.bigram.read())
    output.write(recovery.reestimate(regions, roots), roots)
    recovery.progress(objective, roots, previous.roots()).save(output.folder)


@transient
def propose_pairs(
    output: Candidates,
    tallies: list[Tally],
    words: SavedVocabulary,
    bigrams: Bigrams,
    start: RecoveryStart,
    last: Recovered,
    min_count: int,
) -> None:
    vocabulary = words.vocabulary()
    phrases = Phrases.of(vocabulary, (each.runs.read() for each in tallies), min_count)
    seen = sum_counts([bigrams.bigrams], vocabulary)
    with_places = sum_counts((each.with_places for each in tallies), vocabulary)
    proposed = [
        recovery.recoveries(start.pairs.read(), start.regions.read(), last.roots(), seen),
        compound_candidates(vocabulary, phrases, min_count),
        alias_candidates(with_places, vocabulary),
    ]
    runs, pairs = candidate_pairs(proposed, phrases)
    output.runs.write(runs)
    output.pairs.write(pairs)


@transient
def count_candidates(
    output: Counted, batch: CutBatch, words: SavedVocabulary, candidates: Candidates
) -> None:
    pairs = candidates.pairs.read("short", "full").to_numpy()
    counts, sample = count_cooccurrences(
        batch.text(words.vocabulary()), candidates.runs.read(), pairs
    )
    output.counts.write(counts)
    output.sample.write(sample)


@transient
def weigh_pairs(
    output: Pairs,
    candidates: Candidates,
    cuts: list[CutBatch],
    counted: list[Counted],
    words: SavedVocabulary,
    training: Training,
) -> None:
    vocabulary, counts = words.vocabulary(), (each.counts.read() for each in counted)
    samples = partial(read_samples, cuts, counted, vocabulary)
    pairs, model = candidates.pairs.read(), trained_model(training, vocabulary)
    output.pairs.write(measure_pairs(pairs, counts, samples, vocabulary, model))


@checkpointed
def rank_abbreviations(
    output: Pairs,
    measured: Pairs,
    tallies: list[Tally],
    cuts: list[CutBatch],
    counted: list[Counted],
    words: SavedVocabulary,
) -> None:
    vocabulary = words.vocabulary()
    defined = defined_pairs(pl.concat(each.definitions.read() for each in tallies))
    samples = partial(read_samples, cuts, counted, vocabulary)
    output.pairs.write(list_pairs(score_pairs(measured.pairs.read()), defined, samples, vocabulary))


@retried
def write_abbreviations(
    workspace: Workspace,
    ranked: Pairs,
    min_score: float,
    lexicon: SavedLexicon,
    words: SavedVocabulary,
    bigrams: Bigrams,
    history: list[Recovered],
) -> dict[str, int]:
    """Publish the pairs, and what `expand` and `segment` read."""
    pairs = ranked.pairs.read().insert_column(3, (pl.col("score") >= min_score).alias("accepted"))
    workspace.write_table(ABBREVIATIONS, pairs)
    with workspace.store(write=True) as store:
        store_model(store, words.words.read(), bigrams.bigrams.read(), pairs)
        store_lexicon(store, lexicon.lexicon())
        store_history(store, "abbreviations", [each.iteration() for each in history])
    return {"pairs": len(pairs), "accepted": int(pairs["accepted"].sum())}


@checkpointed
def make_abbreviations(
    output: Pairs, forms: Path, dictionary: SavedLexicon, training: Training
) -> None:
    abbreviator = Abbreviator(training.pairs(), training.submodels, dictionary.lexicon())
    output.pairs.write(abbreviator.abbreviate(read_forms(forms, training.read)))
