"""The stages of mining and of making abbreviations."""

from pathlib import Path

import numpy as np

from ciqiao.abbreviations import recovery
from ciqiao.abbreviations.bigram import Bigram
from ciqiao.abbreviations.constituents import cut_pairs
from ciqiao.abbreviations.corpus import Corpus
from ciqiao.abbreviations.evidence import gather_evidence
from ciqiao.abbreviations.generate import Abbreviator
from ciqiao.abbreviations.listing import list_pairs
from ciqiao.abbreviations.lists import read_forms, read_training_pairs
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.abbreviations.phrases import Phrases
from ciqiao.abbreviations.ranking import score_pairs
from ciqiao.learning.iterations import Iteration
from ciqiao.settings.abbreviations import Submodel
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import checkpointed
from ciqiao.text.lexicon import Lexicon
from ciqiao.text.segment import Tokens
from ciqiao.text.shards import Shard
from ciqiao.workspace.tables import read_parquet

PAIRS = "pairs.parquet"


@checkpointed
def join_cuts(folder: Path, shards: list[Shard], cuts: list[Path], lexicon: Path) -> None:
    Corpus.of_cuts(shards, list(map(Tokens.load, cuts)), Lexicon.load(lexicon)).save(folder)


@checkpointed
def join_segmented(folder: Path, shards: list[Shard]) -> None:
    Corpus.of_segmented(shards).save(folder)


@checkpointed
def start_recovery(
    folder: Path, text: Path, submodels: list[Submodel], train: Path | None, read: ReadSettings
) -> None:
    corpus = Corpus.load(text)
    model = _model(corpus, submodels, train, read)
    recovery.start_pairs(corpus, model).write_parquet(folder / PAIRS)
    regions = recovery.Regions.of(corpus)
    np.savez(folder / "regions.npz", **regions._asdict())
    np.savez(folder / "bigram.npz", **recovery.recovery_bigram(corpus)._asdict())
    np.save(folder / "roots.npy", regions.words)


@checkpointed
def iterate_recovery(folder: Path, start: Path, previous: Path) -> None:
    regions = _regions(start)
    with np.load(start / "bigram.npz") as arrays:
        bigram = Bigram(**arrays)
    roots, objective = recovery.best_roots(regions, read_parquet(previous / PAIRS), bigram)
    recovery.reestimate(regions, roots).write_parquet(folder / PAIRS)
    np.save(folder / "roots.npy", roots)
    changed = int(np.count_nonzero(roots != np.load(previous / "roots.npy")))
    Iteration(objective, changed, converged=not changed).save(folder)


@checkpointed
def rank_abbreviations(
    folder: Path,
    text: Path,
    start: Path,
    last: Path,
    min_count: int,
    submodels: list[Submodel],
    train: Path | None,
    read: ReadSettings,
) -> None:
    corpus = Corpus.load(text)
    phrases = Phrases.find(corpus, min_count)
    recovered = recovery.recoveries(corpus, _regions(start), np.load(last / "roots.npy"))
    roots = read_parquet(start / PAIRS, columns=["short", "full"])
    roots = roots.join(recovered, on=["short", "full"], how="left")
    model = _model(corpus, submodels, train, read)
    scored = score_pairs(gather_evidence(corpus, phrases, roots, model, min_count))
    list_pairs(scored, corpus, phrases).write_parquet(folder / PAIRS)


@checkpointed
def make_abbreviations(
    folder: Path,
    forms: Path,
    lexicon: Path,
    submodels: list[Submodel],
    train: Path | None,
    read: ReadSettings,
) -> None:
    listed = read_forms(forms, read)
    abbreviator = Abbreviator(read_training_pairs(train, read), submodels, Lexicon.load(lexicon))
    abbreviator.abbreviate(listed).write_parquet(folder / PAIRS)


def _model(
    corpus: Corpus, submodels: list[Submodel], train: Path | None, read: ReadSettings
) -> AbbreviationModel:
    return AbbreviationModel(submodels, cut_pairs(read_training_pairs(train, read), corpus.lexicon))


def _regions(start: Path) -> recovery.Regions:
    with np.load(start / "regions.npz") as arrays:
        return recovery.Regions(**arrays)
