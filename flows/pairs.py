"""The main jobs: mining pairs from two corpora, and aligning listed terms."""

from typing import Any

from ciqiao.flows.corpus import read_corpora
from ciqiao.flows.job import DEFAULTS, Run, job_flow, running
from ciqiao.flows.models import train
from ciqiao.flows.parallel import align_translations
from ciqiao.flows.regions import fetch_once, pair_regions
from ciqiao.flows.results import publish_pairs
from ciqiao.flows.search import search_rounds
from ciqiao.flows.windows import build_windows
from ciqiao.settings import Settings
from ciqiao.signatures import REQUIRED, per_region
from ciqiao.sources.sides import CORPUS, TERMS, Sides, parameters_of
from ciqiao.tasks.weighted import fetch_encoder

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
    """Find the terms that differ between the corpora of two regions or three, with no term lists.

    Args:
        cn: Files, folders or globs of Mainland text, or search:NAME. Give two or more regions.
        tw: The same for Taiwan text. It need not translate the other side.
        out: The workspace folder, for checkpoints, pairs.tsv and report.html.
        settings: Every other setting.
    """
    each_two = Sides.each_two(dict(others, cn=cn, tw=tw))
    with running("mine", out, settings, **parameters_of(each_two)) as run:
        if len(each_two) == 1:
            find_pairs(run, each_two[0], settings)
        else:
            _mine_all_regions(run, each_two, settings)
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
        paired = train(run.workspace, windows, settings, linked)
        run.summary |= publish_pairs(run.workspace, run.workspace, paired, settings)
        run.summary["lexicon"] = windows.corpora.lexicon.folder.name


def _mine_all_regions(run: Run, each_two: list[Sides], settings: Settings) -> None:
    files = {name: own for sides in each_two for name, own in sides.files().items()}
    fetched = fetch_once(run.workspace, each_two, settings)
    pair_regions(run, read_corpora(run.workspace, files, settings, fetched), settings, each_two)
