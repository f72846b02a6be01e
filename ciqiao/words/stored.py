"""The learned words that the store keeps, so that quick commands need no checkpoint."""

from typing import TYPE_CHECKING

from ciqiao.workspace import Workspace
from ciqiao.workspace.results import result_rows
from ciqiao.workspace.store import Store

if TYPE_CHECKING:
    import polars as pl

    from ciqiao.corpus.lexicon import Lexicon

WORDS = "words.tsv"


def store_lexicon(store: Store, lexicon: "Lexicon") -> None:
    store.replace("lexicon", lexicon.entries.filter(lexicon.counts > 0))


def store_new_words(store: Store, table: "pl.DataFrame | None") -> None:
    """Keep the accepted rows of words.tsv, and no others."""
    if table is None:
        store.run("words/forget")
    else:
        rows = table.filter("accepted").select("side", "word", "score", "count")
        store.replace("new_words", rows.with_row_index("rank", 1))


def accepted_words(workspace: Workspace) -> list[str]:
    """The new words as their text spells them, best first."""
    with workspace.store() as store:
        words = [row["word"] for row in store.rows("words/accepted")]
    # Format 1 kept them only in the file.
    return words or [
        row["word"] for row in result_rows(workspace, WORDS) if row.get("accepted") == "true"
    ]
