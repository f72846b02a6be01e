"""The job that finds synonym sets in one body of text."""

from ciqiao.flows.corpus import read_corpora
from ciqiao.flows.job import DEFAULTS, job_flow, running
from ciqiao.flows.models import find_candidates
from ciqiao.flows.regions import fetch_once, pair_regions
from ciqiao.flows.windows import count_windows
from ciqiao.regions import REGIONS
from ciqiao.settings import Settings
from ciqiao.sources.sides import body_of_text
from ciqiao.tasks import synonyms as tasks
from ciqiao.tasks.progress import say, step


@job_flow
def synonyms(sources: list[str], out: str, settings: Settings = DEFAULTS) -> dict[str, object]:
    """Find synonym sets in one body of text, across the regions in it and within each.

    Args:
        sources: Files, folders or globs of any regions' text, mixed or not, or search:NAME.
        out: The workspace folder, for checkpoints, synonyms.tsv and report.html.
        settings: Every other setting.
    """
    sides = body_of_text(sources, settings)
    with running("synonyms", out, settings, sources=sources) as run:
        workspace = run.workspace
        files, _ = sides.files().values()
        fetched = [f for own in fetch_once(workspace, [sides], settings).values() for f in own]
        mixed = read_corpora(workspace, {"text": files}, settings, {"text": fetched})["text"]
        with step("Telling the regions apart"):
            divided = tasks.divide_by_region(workspace, mixed)
        sizes, shards = divided.characters(), divided.large_enough()
        for name, size in sizes.items():
            found = f"{REGIONS[name].label} text: {size / sum(sizes.values()):.1%}"
            say(f"{found} ({size:,} characters){', too little to mine' * (name not in shards)}")

        corpora, parts = pair_regions(run, shards, settings)
        within, halved = [], _for_halves(settings)
        for name in shards:
            say(f"Pairing within {name}")
            halves = REGIONS[name], REGIONS[name]
            windows = count_windows(workspace, corpora, halves, {}, halved)
            candidates = find_candidates(workspace, windows, halved)
            with step("Scoring pairs"):
                given = windows.contexts, candidates, settings.align.min_confidence
                within.append(tasks.score_synonyms(workspace, *given))
        with step("Forming sets"):
            run.summary |= {"regions": sizes, **tasks.write_synonyms(workspace, parts, within)}
    return run.summary


def _for_halves(settings: Settings) -> Settings:
    """Half of the text has half as many terms worth comparing, and lists are of two regions."""
    changed = {"max_terms": -(-settings.align.max_terms // 2), "known": None, "rejected": None}
    return settings.model_copy(update={"align": settings.align.model_copy(update=changed)})
