"""The mined abbreviations that the store keeps."""

from typing import TYPE_CHECKING

from ciqiao.workspace import Workspace
from ciqiao.workspace.store import Store

if TYPE_CHECKING:
    from polars import DataFrame

ABBREVIATIONS = "abbreviations.tsv"


def store_model(store: Store, words: "DataFrame", bigrams: "DataFrame", pairs: "DataFrame") -> None:
    """Keep what `Expander.load` reads."""
    store.replace("abbreviations", pairs.with_row_index("rank", 1))
    store.replace("unigrams", words.with_row_index("id"))
    store.replace("bigrams", bigrams)


def accepted_abbreviations(workspace: Workspace) -> list[tuple[str, str]]:
    """Each abbreviation with its full form, as the text spells them, best first."""
    with workspace.store() as store:
        return [(row["abbr"], row["full"]) for row in store.rows("abbreviations/accepted")]
