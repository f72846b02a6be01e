"""Loading the dictionary."""

from pathlib import Path

from ciqiao.corpus.dictionary import base_lexicon
from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import checkpointed


@checkpointed
def load_dictionary(
    output: SavedLexicon, dictionary: Path | None, user_dictionary: Path | None, read: ReadSettings
) -> None:
    output.write(base_lexicon(dictionary, user_dictionary, read))
