"""Reading a corpus into shards."""

from pathlib import Path

from ciqiao.corpus.shards import Shard, shards_in, write_shards
from ciqiao.regions import Region
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.reading import Reading
from ciqiao.tasks.stage import retried
from ciqiao.workspace import Workspace


@retried
def read_files(
    workspace: Workspace, corpus: tuple[list[Path], Region | None], settings: ReadSettings
) -> list[Reading]:
    """One checkpoint a file, so that a later run reads only what is new or changed."""
    files, region = corpus

    def read(file: Path) -> Reading:
        return Reading(
            workspace.checkpoints.get_or_build(
                "read_file",
                [str(file), file, settings, region],
                lambda draft: Reading(draft).fill(file, settings, region),
            )
        )

    return list(map(read, files))


@retried
def pack_shards(
    workspace: Workspace, readings: list[Reading], shard_characters: int
) -> list[Shard]:
    def pack(draft: Path) -> None:
        parts = [part for reading in readings for part in reading.parts()]
        write_shards(parts, draft, shard_characters)

    inputs = [readings, shard_characters]
    return shards_in(workspace.checkpoints.get_or_build("pack_shards", inputs, pack))
