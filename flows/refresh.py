"""The scheduled job: mining again, and listing what changed."""

from typing import Any

from ciqiao.flows.job import DEFAULTS, job_flow, running
from ciqiao.flows.pairs import find_pairs, other_corpora
from ciqiao.settings import Settings
from ciqiao.signatures import REQUIRED
from ciqiao.sources.sides import Sides
from ciqiao.tasks.progress import say
from ciqiao.workspace import history


@job_flow
@other_corpora
def refresh(
    cn: list[str] | None = None,
    tw: list[str] | None = None,
    out: str = REQUIRED,
    settings: Settings = DEFAULTS,
    **others: Any,
) -> dict[str, object]:
    """Mine again, reading only new or changed files, and list the pairs added and lost.

    Args:
        cn: Files, folders or globs of Mainland text, or search:NAME. Give any two regions.
        tw: The same for Taiwan text.
        out: The workspace folder, the same for every refresh. changes.tsv is written there.
        settings: Every other setting.
    """
    sides = Sides.given(dict(others, cn=cn, tw=tw))
    with running("refresh", out, settings, **sides.parameters()) as run:
        workspace = run.workspace
        # Only a recorded run moves this on, so a killed one cannot swallow its changes.
        last = history.last_refresh(workspace)
        if not history.snapshot(workspace, last).exists():
            history.take_snapshot(workspace, last)
        find_pairs(run, sides, settings, renew=True)
        history.take_snapshot(workspace, last + 1)
        changes = history.record_changes(workspace, last + 1)
        added, lost = (int((changes["change"] == kind).sum()) for kind in ("added", "lost"))
        run.summary |= {"refresh": last + 1, "added": added, "lost": lost}
        say(f"Refresh {last + 1}: {added} pairs added, {lost} lost")
    return run.summary
