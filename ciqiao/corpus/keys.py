"""Finding a typed word among the folded words of a store."""

from ciqiao.text.script import fold, format_1_fold
from ciqiao.workspace.store import Store


def vocabulary_key(store: Store, typed: str) -> str:
    """What `vocabulary.word` holds for this text, whichever release filled the table."""
    key, older = fold(typed), format_1_fold(typed)
    return older if older != key and store.rows("words/in_vocabulary", word=older) else key
