"""Mining abbreviations from text, and making them for full forms."""

from typing import get_args

from ciqiao.abbreviations.lists import Training, read_forms
from ciqiao.abbreviations.mining.checkpoints import (
    CutBatch,
    Recovered,
    RecoveryStart,
    SavedVocabulary,
)
from ciqiao.abbreviations.mining.corpus import check_segmented
from ciqiao.abbreviations.stored import ABBREVIATIONS
from ciqiao.corpus.batches import batches_of
from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.corpus.shards import Shard
from ciqiao.flows.corpus import read_corpora
from ciqiao.flows.job import DEFAULTS, job_flow, running
from ciqiao.flows.words import learn_sides
from ciqiao.learning.iterations import outcome
from ciqiao.runtime.disk import user_path
from ciqiao.settings import Settings
from ciqiao.settings.abbreviations import Submodel
from ciqiao.tasks import abbreviations as tasks
from ciqiao.tasks.corpus import load_dictionary
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import say, step
from ciqiao.workspace import Workspace

# A batch proposes the runs of words that it has this often, however high `min_count` is.
RECURRING = 2


@job_flow
def abbreviations(
    sources: list[str], out: str, segmented: bool = False, settings: Settings = DEFAULTS
) -> dict[str, object]:
    """Mine abbreviations and their full forms into abbreviations.tsv.

    Args:
        sources: Files, folders or globs of text in either script.
        out: The workspace, for checkpoints and results.
        segmented: Whether the text already has spaces between its words.
        settings: Every setting. The defaults suit most text.
    """
    options = settings.abbreviations
    training = Training(options.submodels or ["characters"], options.train, settings.read)
    with running("abbreviations", out, settings, sources=sources, segmented=segmented) as run:
        workspace = run.workspace
        shards = read_corpora(workspace, {"text": sources}, settings)["text"]
        cuts, words, lexicon = _cut(workspace, shards, segmented, settings)
        with step("Counting"):
            recurring = min(options.min_count, RECURRING)
            tallies = map_shards(tasks.tally_batch, workspace, cuts, words, recurring)
            bigrams = tasks.sum_bigrams(workspace, tallies, words)
        with step("Recovering single characters"):
            start = tasks.start_recovery(workspace, tallies, words, bigrams, training)
            history = _recover(workspace, start, options.iterations)
        with step("Ranking pairs"):
            candidates = tasks.propose_pairs(
                workspace, tallies, words, bigrams, start, history[-1], options.min_count
            )
            counted = map_shards(tasks.count_candidates, workspace, cuts, words, candidates)
            measured = tasks.weigh_pairs(workspace, candidates, cuts, counted, words, training)
            ranked = tasks.rank_abbreviations(workspace, measured, tallies, cuts, counted, words)
            run.summary |= tasks.write_abbreviations(
                workspace, ranked, options.min_score, lexicon, words, bigrams, history
            )
        run.summary.update(
            lexicon=lexicon.folder.name,
            recovery=outcome([each.iteration() for each in history]),
            pairs_by_iteration=[each.pair_count() for each in history],
        )
    return run.summary


@job_flow
def abbreviate(file: str, out: str, settings: Settings = DEFAULTS) -> dict[str, object]:
    """Abbreviate a list of full forms into abbreviations.tsv.

    Args:
        file: The full forms, one to a line or in a table's column `full`.
        out: The workspace, for checkpoints and results.
        settings: Every setting. `abbreviations.train` names pairs to learn from.
    """
    options, path = settings.abbreviations, user_path(file)
    training = Training(options.submodels or [*get_args(Submodel)], options.train, settings.read)
    with running("abbreviate", out, settings, file=file) as run:
        workspace = run.workspace
        forms = read_forms(path, settings.read)
        with step("Abbreviating"):
            dictionary = _dictionary(workspace, settings)
            pairs = tasks.make_abbreviations(workspace, path, dictionary, training).pairs.read()
        workspace.write_table(ABBREVIATIONS, pairs)
        run.summary.update(forms=len(forms), abbreviated=pairs["full"].n_unique())
    return run.summary


def _dictionary(workspace: Workspace, settings: Settings) -> SavedLexicon:
    text = settings.text
    return load_dictionary(workspace, text.dictionary, text.user_dictionary, settings.read)


def _cut(
    workspace: Workspace, shards: list[Shard], segmented: bool, settings: Settings
) -> tuple[list[CutBatch], SavedVocabulary, SavedLexicon]:
    """The batches, their words, and the lexicon that cuts other text as they are cut."""
    batches, dictionary = batches_of(shards), _dictionary(workspace, settings)
    if segmented:
        check_segmented(batches[0].original_codes())
        cuts = map_shards(tasks.split_batch, workspace, batches)
        words = tasks.count_vocabulary(workspace, cuts)
        return cuts, words, tasks.adopt_words(workspace, words, dictionary)
    # The corpus's own abbreviations are in no dictionary, and would fall apart.
    [learned] = learn_sides(workspace, {"abbreviations": shards}, dictionary, settings).values()
    with step("Cutting"):
        cuts = map_shards(tasks.cut_batch, workspace, batches, learned, settings.text.segmenter)
        return cuts, tasks.count_vocabulary(workspace, cuts), learned


def _recover(workspace: Workspace, start: RecoveryStart, iterations: int) -> list[Recovered]:
    history: list[Recovered] = []
    for number in range(1, iterations + 1):
        history.append(tasks.iterate_recovery(workspace, start, history[-1] if history else start))
        say(f"Iteration {number}: {history[-1].pair_count():,} pairs")
        if history[-1].iteration().converged:
            break
    return history
