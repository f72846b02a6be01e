"""From a trained model to a workspace's store and result files."""

from ciqiao.align.rounds import history
from ciqiao.flows.models import Paired
from ciqiao.flows.parallel import confirmed
from ciqiao.learning.iterations import outcome
from ciqiao.regions import pair_columns
from ciqiao.settings import Settings
from ciqiao.tasks.evaluation import evaluate_results
from ciqiao.tasks.progress import step
from ciqiao.tasks.results import choose_pairs, gather_evidence, store_results, write_results
from ciqiao.tasks.words import write_words
from ciqiao.workspace import Workspace


def publish_pairs(
    workspace: Workspace, target: Workspace, paired: Paired, settings: Settings
) -> dict[str, object]:
    """Choose the pairs, put them in `target`, and summarise them. `workspace` has checkpoints."""
    windows, options = paired.windows, settings.align
    regions, listed, corpora = windows.regions, windows.listed_sides, windows.corpora
    with step("Writing results"):
        choosing = bool(listed), options.assignment, options.min_confidence
        choice = choose_pairs(workspace, paired.trained, windows.verdicts, *choosing)
        evidence = gather_evidence(workspace, choice, windows.tables, windows.contexts, regions)
        results = windows.tables, choice, evidence
        if paired.linked:
            revised = confirmed(workspace, paired.linked, windows, choice, evidence, settings)
            results = revised, choice, revised
        learned = {n: words for n, words in corpora.learned.items() if n in pair_columns(regions)}
        write_words(target, learned, corpora.lexicon)
        store_results(target, regions, windows.shards, *results, options.model, paired.rounds)
        rows = write_results(target, regions, windows.shards, windows.named, *results, listed)
    summary: dict[str, object] = {**rows, "outcome": outcome(history(paired.rounds))}
    if options.gold:
        summary["evaluation"] = evaluate_results(target, options.gold, settings.read)
    return summary
