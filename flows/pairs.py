"""The main jobs: mining pairs from two corpora, and aligning listed terms."""

from typing import Any

from ciqiao.align.parallel.outputs import Linked
from ciqiao.align.rounds import history
from ciqiao.flows.job import DEFAULTS, Run, job_flow, running
from ciqiao.flows.models import MODELS
from ciqiao.flows.parallel import align_translations, confirmed
from ciqiao.flows.search import search_rounds
from ciqiao.flows.windows import Windows, build_windows
from ciqiao.learning.iterations import outcome
from ciqiao.settings import Settings
from ciqiao.signatures import REQUIRED, per_region
from ciqiao.sources.sides import CORPUS, TERMS, Sides
from ciqiao.tasks.evaluation import evaluate_results
from ciqiao.tasks.progress import say, step
from ciqiao.tasks.results import choose_pairs, gather_evidence, store_results, write_results
from ciqiao.tasks.weighted import fetch_encoder, rerank_pairs
from ciqiao.tasks.words import write_words

# A flow spells out the regions whose positions were released. These add the others.
other_corpora = per_region(CORPUS, lambda _: list[str] | None, "The same for {} text.")
other_lists = per_region(TERMS, lambda _: str | None, "A file of {} terms.")


@job_flow
@other_corpora
def mine(
    cn: list[str] | None = None,
    tw: list[str] | None = None,
    out: str = REQUIRED,
    settings: Settings = DEFAULTS,
    **others: Any,
) -> dict[str, object]:
    """Find the terms that differ between two corpora, with no term lists.

    Args:
        cn: Files, folders or globs of Mainland text, or search:NAME. Give any two regions.
        tw: The same for Taiwan text. It need not translate the other side.
        out: The workspace folder, for checkpoints, pairs.tsv and report.html.
        settings: Every other setting.
    """
    sides = Sides.given(dict(others, cn=cn, tw=tw))
    with running("mine", out, settings, **sides.parameters()) as run:
        find_pairs(run, sides, settings)
    return run.summary


@job_flow
@other_lists
@other_corpora
def align(
    cn: list[str] | None = None,
    tw: list[str] | None = None,
    out: str = REQUIRED,
    cn_terms: str | None = None,
    tw_terms: str | None = None,
    settings: Settings = DEFAULTS,
    **others: Any,
) -> dict[str, object]:
    """Pair listed terms with the other side's list or, if it has none, with any of its words.

    Args:
        cn: Files, folders or globs of Mainland text, or search:NAME. Give any two regions.
        tw: The same for Taiwan text.
        out: The workspace folder, for checkpoints, pairs.tsv and candidates.tsv.
        cn_terms: A file of Mainland terms.
        tw_terms: A file of Taiwan terms.
        settings: Every other setting.
    """
    given = dict(others, cn=cn, tw=tw, cn_terms=cn_terms, tw_terms=tw_terms)
    sides = Sides.given(given, listed=True)
    with running("align", out, settings, **sides.parameters()) as run:
        find_pairs(run, sides, settings)
    return run.summary


def find_pairs(run: Run, sides: Sides, settings: Settings, *, renew: bool = False) -> None:
    """The whole pipeline, inside a job that holds the workspace."""
    if settings.align.encoder:
        # A wrong name should fail now, and not after the training.
        fetch_encoder(settings.align.encoder)
    for fetched in search_rounds(run.workspace, sides, settings, renew=renew):
        windows = build_windows(run.workspace, sides, settings, fetched)
        linked = align_translations(run.workspace, sides, windows, settings)
        align_windows(run, windows, settings, linked)


def align_windows(
    run: Run, windows: Windows, settings: Settings, linked: Linked | None = None
) -> None:
    """Train the chosen model, publish its pairs, and evaluate them if there are answers."""
    workspace, options = run.workspace, settings.align
    rounds = MODELS[options.model](workspace, windows, settings)
    ending = outcome(history(rounds))
    say(f"Model {options.model}: {ending}")

    regions, listed, trained = windows.regions, windows.listed_sides, rounds[-1]
    if options.encoder:
        with step("Reranking with the encoder"):
            reranking = listed, options.min_confidence, fetch_encoder(options.encoder)
            trained = rerank_pairs(workspace, trained, windows.tables, *reranking)

    with step("Writing results"):
        choosing = bool(listed), options.assignment, options.min_confidence
        choice = choose_pairs(workspace, trained, windows.verdicts, *choosing)
        evidence = gather_evidence(workspace, choice, windows.tables, windows.contexts, regions)
        results = windows.tables, choice, evidence
        if linked:
            revised = confirmed(workspace, linked, windows, choice, evidence, settings)
            results = revised, choice, revised
        write_words(workspace, windows.learned, windows.lexicon)
        store_results(workspace, regions, windows.shards, *results, options.model, rounds)
        run.summary |= write_results(
            workspace, regions, windows.shards, windows.named, *results, listed
        )
    run.summary |= {"outcome": ending, "lexicon": windows.lexicon.folder.name}
    if options.gold:
        run.summary["evaluation"] = evaluate_results(workspace, options.gold, settings.read)
