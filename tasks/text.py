"""Loading the dictionary and cutting shards."""

from pathlib import Path

from ciqiao.settings.read import ReadSettings
from ciqiao.settings.text import Segmenter
from ciqiao.tasks.stage import checkpointed
from ciqiao.text.dictionary import base_lexicon
from ciqiao.text.lexicon import Lexicon, SavedLexicon
from ciqiao.text.segment import cut
from ciqiao.text.shards import Shard


@checkpointed
def load_dictionary(
    output: SavedLexicon, dictionary: Path | None, user_dictionary: Path | None, read: ReadSettings
) -> None:
    output.write(base_lexicon(dictionary, user_dictionary, read))


@checkpointed
def cut_shard(folder: Path, shard: Shard, lexicon: Path, segmenter: Segmenter) -> None:
    cut(shard.codes(), Lexicon.load(lexicon), segmenter).save(folder)
