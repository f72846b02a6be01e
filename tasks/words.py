"""The stages of learning words. Each iteration's folder holds the model that it leaves."""

from pathlib import Path

import numpy as np
import polars as pl

from ciqiao.tasks.stage import checkpointed, retried
from ciqiao.text.lexicon import Lexicon
from ciqiao.text.segment import cut
from ciqiao.words import generation, validation
from ciqiao.words.batches import Batch, Sample, codes_of
from ciqiao.words.candidates import elect, nominate
from ciqiao.words.evaluation import Gold
from ciqiao.words.generation import Model
from ciqiao.words.habits import Habits
from ciqiao.words.listing import word_list, words_table
from ciqiao.words.patterns import marked_spans
from ciqiao.words.survey import Survey, survey_tokens
from ciqiao.words.terms import Terms
from ciqiao.words.validation import Criteria
from ciqiao.workspace import Workspace
from ciqiao.workspace.tables import read_parquet, scan_parquet


@checkpointed
def nominate_candidates(
    folder: Path, batch: Batch, dictionary: Path, patterns: tuple[str, ...], max_length: int
) -> None:
    codes = codes_of(batch)
    tokens = cut(codes, Lexicon.load(dictionary), threads=1)
    nominated = nominate(codes, tokens, marked_spans(codes, patterns, max_length), max_length)
    nominated.write_parquet(folder / "nominated.parquet", compression="lz4")


@checkpointed
def number_terms(
    folder: Path,
    nominations: list[Path],
    batches: list[Batch],
    dictionary: Path,
    min_count: int,
    max_candidates: int,
) -> None:
    nominated = [scan_parquet(part / "nominated.parquet") for part in nominations]
    elected = elect(nominated, batches, validation.trial_count(min_count), max_candidates)
    terms = Terms.gather(Lexicon.load(dictionary), elected)
    terms.save(folder)
    Habits.of(Lexicon.load(dictionary), terms).save(folder)
    Sample.of([shard for batch in batches for shard in batch]).save(folder)


@checkpointed
def initialise_words(folder: Path, table: Path, min_count: int) -> None:
    generation.initialise(Sample.load(table), Terms.load(table), min_count).save(folder)


@checkpointed
def generate_words(folder: Path, table: Path, last: Path, normal: tuple[float, float]) -> None:
    model, iteration = generation.generate(
        Sample.load(table), Terms.load(table), Model.load(last), normal
    )
    model.save(folder)
    iteration.save(folder)


@checkpointed
def survey_terms(
    folder: Path, batch: Batch, table: Path, model: Path, last_round: Path | None, max_length: int
) -> None:
    terms, codes = Terms.load(table), codes_of(batch)
    tokens = terms.cut(codes, terms.log_probabilities(Model.load(model).counts))
    wanted = validation.subjects(terms, max_length, _judged(last_round) if last_round else None)
    sampled = survey_tokens(codes, tokens, terms, wanted)
    np.savez(folder / "survey.npz", allow_pickle=False, **sampled)


@checkpointed
def validate_words(
    folder: Path, table: Path, surveys: list[Path], last_round: Path | None, criteria: Criteria
) -> None:
    terms, survey = Terms.load(table), Survey.merge([part / "survey.npz" for part in surveys])
    earlier = _judged(last_round) if last_round else None
    wanted = validation.subjects(terms, criteria.max_length, earlier)
    judged = validation.validate(terms, Habits.load(table), survey, wanted, criteria)
    if earlier is not None:
        judged = validation.revise(judged, earlier, survey)
    judged.write_parquet(folder / "judged.parquet", compression="lz4")
    validation.progress(survey, judged, earlier).save(folder)
    counts, undecided = validation.next_counts(terms, survey, judged)
    generation.restart(Sample.load(table), terms, counts, undecided).save(folder)


@checkpointed
def list_words(
    folder: Path,
    table: Path,
    last_round: Path,
    batches: list[Batch],
    first_surveys: list[Path],
    dictionary: Path,
) -> None:
    terms, judged = Terms.load(table), _judged(last_round)
    files = [part / "survey.npz" for part in first_surveys]
    word_list(terms, judged.filter("listed"), batches, files).write_parquet(
        folder / "words.parquet", compression="lz4"
    )
    counts = Model.load(last_round).initial
    # After a single round, some accepted words are still on trial.
    counts[judged.filter("accepted", ~pl.col("listed"))["id"].to_numpy()] = 0
    terms.lexicon(Lexicon.load(dictionary), counts).save(folder)


@checkpointed
def evaluate_words(
    folder: Path, model: Path, table: Path, dictionary: Path, gold: Path, encoding: str | None
) -> None:
    """Evaluate the lexicon that `model` saved, or else the counts that it left."""
    if (model / "lexicon.parquet").exists():
        lexicon = Lexicon.load(model)
    else:
        lexicon = Terms.load(table).lexicon(Lexicon.load(dictionary), Model.load(model).counts)
    Gold.read(gold, encoding).evaluate(lexicon).write_parquet(folder / "evaluation.parquet")


@retried
def write_words(workspace: Workspace, learned: dict[str, Path]) -> None:
    """Write words.tsv from what `learn_words` returned for each corpus."""
    workspace.write_table("words.tsv", words_table(learned))


def _judged(round_folder: Path) -> pl.DataFrame:
    return read_parquet(round_folder / "judged.parquet")
