"""Comparing the three alignment models on one set of windows."""

from typing import Any, get_args

from ciqiao.align.evaluation import read_gold
from ciqiao.flows.job import DEFAULTS, job_flow, running
from ciqiao.flows.models import MODELS
from ciqiao.flows.pairs import other_corpora, other_lists
from ciqiao.flows.windows import build_windows
from ciqiao.runtime.disk import user_path
from ciqiao.settings import Settings
from ciqiao.settings.align import Assignment
from ciqiao.signatures import REQUIRED
from ciqiao.sources.sides import Sides
from ciqiao.tasks.evaluation import evaluate_choice, write_comparison
from ciqiao.tasks.progress import step
from ciqiao.tasks.results import choose_pairs


@job_flow
@other_lists
@other_corpora
def compare(
    cn: list[str] | None = None,
    tw: list[str] | None = None,
    out: str = REQUIRED,
    gold: str = REQUIRED,
    cn_terms: str | None = None,
    tw_terms: str | None = None,
    settings: Settings = DEFAULTS,
    **others: Any,
) -> dict[str, object]:
    """Score the exact, em and weighted models on the same windows, under every assignment.

    Args:
        cn: Files, folders or globs of Mainland text, or search:NAME. Give any two regions.
        tw: The same for Taiwan text.
        out: The workspace folder, for checkpoints and comparison.tsv.
        gold: A file of the right pairs.
        cn_terms: A file of Mainland terms.
        tw_terms: A file of Taiwan terms.
        settings: Every other setting.
    """
    given = dict(others, cn=cn, tw=tw, cn_terms=cn_terms, tw_terms=tw_terms)
    sides = Sides.given(given, listed=True)
    answers = read_gold(user_path(gold), sides.regions, settings.read)
    with running("compare", out, settings, **sides.parameters(), gold=gold) as run:
        workspace = run.workspace
        windows = build_windows(workspace, sides, settings)
        trained = {name: train(workspace, windows, settings)[-1] for name, train in MODELS.items()}
        with step("Evaluating"):
            scored = []
            for method in get_args(Assignment):
                for model, scores in trained.items():
                    choosing = True, method, settings.align.min_confidence
                    choice = choose_pairs(workspace, scores, windows.verdicts, *choosing)
                    measures = evaluate_choice(windows.tables, choice, answers)
                    scored.append((method, model, measures))
            run.summary["comparison"] = write_comparison(workspace, scored)
    return run.summary
