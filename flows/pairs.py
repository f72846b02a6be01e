"""The main jobs: mining pairs from two corpora, and aligning listed terms."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ciqiao.contexts.vocabulary import Side
from ciqiao.flows.job import DEFAULTS, Run, job_flow, running
from ciqiao.flows.papers import train_paper_model
from ciqiao.flows.preflight import check_has_list
from ciqiao.flows.weighted import train_weighted
from ciqiao.flows.windows import Windows, build_windows
from ciqiao.learning.iterations import Iteration, outcome, store_history
from ciqiao.settings import Settings
from ciqiao.tasks.evaluation import evaluate_results
from ciqiao.tasks.progress import say, step
from ciqiao.tasks.results import choose_pairs, gather_evidence, store_results, write_results
from ciqiao.tasks.words import write_words


@job_flow
def mine(
    cn: list[str], tw: list[str], out: str, settings: Settings = DEFAULTS
) -> dict[str, object]:
    """Find the terms that differ between two corpora, with no term lists.

    Args:
        cn: Files, folders or globs of Mainland text.
        tw: Files, folders or globs of Taiwan text. It need not translate the other side.
        out: The workspace folder, for checkpoints, pairs.tsv and report.html.
        settings: Every other setting.
    """
    with running("mine", out, settings, cn=cn, tw=tw) as run:
        find_pairs(run, {"cn": cn, "tw": tw}, {}, settings)
    return run.summary


@job_flow
def align(
    cn: list[str],
    tw: list[str],
    out: str,
    cn_terms: str | None = None,
    tw_terms: str | None = None,
    settings: Settings = DEFAULTS,
) -> dict[str, object]:
    """Pair listed terms with the other side's list or, if it has none, with any of its words.

    Args:
        cn: Files, folders or globs of Mainland text, or search:NAME for a search provider.
        tw: The same for Taiwan text.
        out: The workspace folder, for checkpoints, pairs.tsv and candidates.tsv.
        cn_terms: A file of Mainland terms.
        tw_terms: A file of Taiwan terms.
        settings: Every other setting.
    """
    lists = term_lists(cn_terms, tw_terms)
    with running("align", out, settings, cn=cn, tw=tw, cn_terms=cn_terms, tw_terms=tw_terms) as run:
        find_pairs(run, {"cn": cn, "tw": tw}, lists, settings)
    return run.summary


def term_lists(cn_terms: str | None, tw_terms: str | None) -> dict[Side, Path]:
    given: dict[Side, str | None] = {"cn": cn_terms, "tw": tw_terms}
    check_has_list(cn_terms, tw_terms)
    return {side: Path(path).expanduser() for side, path in given.items() if path}


def find_pairs(
    run: Run, sources: Mapping[Side, Sequence[str]], lists: dict[Side, Path], settings: Settings
) -> None:
    """The whole pipeline, inside a job that holds the workspace."""
    align_windows(run, build_windows(run.workspace, sources, lists, settings), settings)


def align_windows(run: Run, windows: Windows, settings: Settings) -> None:
    """Train the chosen model, publish its pairs, and evaluate them if there are answers."""
    workspace, options = run.workspace, settings.align
    if options.model == "weighted":
        course = train_weighted(workspace, windows, settings)
    else:
        course = train_paper_model(workspace, windows.folder, settings)
    history = [Iteration.load(folder) for folder in course]
    say(f"Model {options.model}: {outcome(history)}")

    with step("Writing results"):
        chosen = choose_pairs(
            workspace,
            course[-1],
            windows.verdicts,
            bool(windows.listed_sides),
            options.assignment,
            options.min_confidence,
        )
        results = (
            windows.folder,
            chosen,
            gather_evidence(workspace, chosen, windows.folder, windows.sides),
        )
        store_results(workspace, windows.shards, *results)
        with workspace.store(write=True) as store:
            store_history(store, options.model, history)
        run.summary |= write_results(workspace, windows.listed_sides, windows.named, *results)
        if windows.learned:
            write_words(workspace, windows.learned)
    run.summary |= {"outcome": outcome(history), "lexicon": windows.lexicon.name}
    if options.gold:
        run.summary["evaluation"] = evaluate_results(workspace, options.gold, settings.read)
