"""Reading a corpus into shards, and loading the dictionary."""

from pathlib import Path

from ciqiao.corpus.dictionary import base_lexicon
from ciqiao.corpus.duplicates import Duplicates, LineHashes, place_of
from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.corpus.shards import write_shards
from ciqiao.regions import Region
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.corpus import CorpusFile
from ciqiao.tasks.stage import checkpointed, retried, transient
from ciqiao.workspace import Workspace


@retried
def read_files(
    workspace: Workspace, corpus: tuple[list[Path], Region | None], settings: ReadSettings
) -> list[CorpusFile]:
    """One checkpoint a file, so that a later run reads only what is new or changed."""
    files, region = corpus

    def read(file: Path) -> CorpusFile:
        return CorpusFile(
            workspace.checkpoints.get_or_build(
                "read_file",
                [str(file), file, settings, region],
                lambda draft: CorpusFile(draft).fill(file, settings, region),
            )
        )

    return list(map(read, files))


@transient
def hash_lines(output: LineHashes, parts: list[Path], polars_version: str) -> None:
    """Hashes of different releases of Polars cannot be compared."""
    output.write(parts)


@transient
def find_duplicates(output: Duplicates, number: int, ranges: int, groups: list[LineHashes]) -> None:
    output.write(groups, number, ranges)


@checkpointed
def pack_shards(
    folder: Path, group: tuple[int, list[Path]], duplicates: list[Duplicates], shard_characters: int
) -> None:
    number, parts = group
    write_shards(parts, folder, shard_characters, place_of(number, duplicates))


@checkpointed
def load_dictionary(
    output: SavedLexicon, dictionary: Path | None, user_dictionary: Path | None, read: ReadSettings
) -> None:
    output.write(base_lexicon(dictionary, user_dictionary, read))
