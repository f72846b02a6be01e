"""The stages of learning words. Only the last one's output outlives the job."""

from pathlib import Path

import polars as pl

from ciqiao.corpus.batches import Batch, batches_of
from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.corpus.segment import cut
from ciqiao.corpus.shards import Shard
from ciqiao.settings.words import WordsSettings
from ciqiao.tasks.stage import checkpointed, retried, transient
from ciqiao.words import generation, listing, validation
from ciqiao.words.candidates import elect, marked_spans, nominate
from ciqiao.words.checkpoints import (
    Evaluated,
    Generated,
    Learned,
    Nominations,
    Surveyed,
    TermTable,
    Validated,
)
from ciqiao.words.evaluation import Gold
from ciqiao.words.generation import Sample
from ciqiao.words.stored import WORDS, store_lexicon, store_new_words
from ciqiao.words.survey import Survey, survey_tokens
from ciqiao.words.terms import AffixStatistics, Terms
from ciqiao.words.validation import Criteria
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import scan_parquet


@transient
def nominate_candidates(
    output: Nominations,
    batch: Batch,
    dictionary: SavedLexicon,
    patterns: tuple[str, ...],
    max_length: int,
) -> None:
    codes = batch.codes()
    tokens = cut(codes, dictionary.lexicon(), threads=1)
    marked = marked_spans(codes, patterns, max_length)
    output.nominated.write(nominate(codes, tokens, marked, max_length))


@transient
def number_terms(
    output: TermTable,
    nominations: list[Nominations],
    shards: list[Shard],
    dictionary: SavedLexicon,
    min_count: int,
    max_candidates: int,
) -> None:
    nominated = [scan_parquet(part.nominated.path) for part in nominations]
    least = validation.trial_count(min_count)
    elected = elect(nominated, batches_of(shards), least, max_candidates)
    terms = Terms.gather(dictionary.lexicon(), elected)
    terms.save(output.folder)
    output.affixes.write(AffixStatistics.of(dictionary.lexicon(), terms))
    output.sample.write(Sample.of(shards))


@transient
def initialise_words(output: Generated, table: TermTable, min_count: int) -> None:
    output.model.write(generation.initialise(table.sample.read(), table.terms(), min_count))


@transient
def generate_words(
    output: Generated, table: TermTable, last: Generated, normal: tuple[float, float]
) -> None:
    sample, model = table.sample.read(), last.model.read()
    output.write(*generation.generate(sample, table.terms(), model, normal))


@transient
def survey_terms(
    output: Surveyed,
    batch: Batch,
    table: TermTable,
    generated: Generated,
    last_round: Validated | None,
    max_length: int,
) -> None:
    terms, codes = table.terms(), batch.codes()
    tokens = terms.cut(codes, terms.log_probabilities(generated.model.read().counts))
    earlier = last_round.judged.read("id", "dismissed") if last_round else None
    wanted = validation.subjects(terms, max_length, earlier)
    output.survey.write(survey_tokens(codes, tokens, terms, wanted, count_strings=not last_round))


@transient
def validate_words(
    output: Validated,
    table: TermTable,
    surveys: list[Surveyed],
    last_round: Validated | None,
    criteria: Criteria,
) -> None:
    terms, survey = table.terms(), Survey.merge(part.survey.read() for part in surveys)
    earlier = last_round.judged.read() if last_round else None
    judged = validation.validate(terms, table.affixes.read(), survey, criteria, earlier)
    counts, undecided = validation.next_counts(terms, survey, judged)
    model = generation.restart(table.sample.read(), terms, counts, undecided)
    output.write(model, validation.progress(survey, judged, earlier))
    output.judged.write(judged)


@checkpointed
def list_words(
    output: Learned,
    table: TermTable,
    last_round: Validated,
    batches: list[Batch],
    first_surveys: list[Surveyed],
    dictionary: SavedLexicon,
    settings: WordsSettings,
) -> None:
    terms, judged = table.terms(), last_round.judged.read()
    ranked = listing.ranked_candidates(terms, judged)
    shown = listing.worth_showing(ranked, settings.max_rejected)
    surveys = (each.survey.read() for each in first_surveys)
    output.write(terms.lexicon(dictionary.lexicon(), last_round.model.read().initial))
    output.scores.write(ranked.select("word", "score"))
    output.listed.write(listing.with_examples(shown, terms, batches, surveys))
    remarks = list(listing.remarks(terms, judged, settings))
    output.remarks.write(pl.DataFrame({"remark": remarks}, {"remark": pl.String}))


@checkpointed
def evaluate_words(
    output: Evaluated,
    stage: SavedLexicon | Generated,
    table: TermTable,
    dictionary: SavedLexicon,
    gold: Path,
    encoding: str | None,
) -> None:
    """Evaluate the lexicon that a stage saved, or else the counts that it left."""
    if isinstance(stage, SavedLexicon):
        lexicon = stage.lexicon()
    else:
        lexicon = table.terms().lexicon(dictionary.lexicon(), stage.model.read().counts)
    output.scores.write(Gold.read(gold, encoding).evaluate(lexicon))


@retried
def write_words(workspace: Workspace, learned: dict[str, Learned], lexicon: SavedLexicon) -> None:
    """Publish the corpora's words, if any were learned, and the lexicon that `segment` will use."""
    listed = {corpus: each.listed.read() for corpus, each in learned.items()}
    table = listing.words_table(listed) if listed else None
    if table is not None:
        workspace.write_table(WORDS, table if len(learned) > 1 else table.drop("side"))
    with workspace.store(write=True) as store:
        store_lexicon(store, lexicon.lexicon())
        store_new_words(store, table)
