"""The first stages of every job: from sources to shards."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ciqiao.settings import Settings
from ciqiao.sources.files import find_files
from ciqiao.tasks.corpus import pack_shards, read_files, skipped_files
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import say, step
from ciqiao.text.checks import check_corpus, check_sides, describe_skipped
from ciqiao.text.shards import Shard, shards_in
from ciqiao.workspace import Workspace


def read_corpora(
    workspace: Workspace,
    sources: Mapping[str, Sequence[str]],
    settings: Settings,
    fetched: Mapping[str, Sequence[Path]] | None = None,
) -> dict[str, list[Shard]]:
    """Shard each named corpus: `cn` and `tw`, or one of any other name.

    `fetched` adds folders of Parquet files (`source`, `line`, `text`) to a corpus.
    """
    with step("Reading"):
        files = [find_files(named) for named in sources.values()]
        readings = map_shards(read_files, workspace, files, settings.read)
        skipped = list(map(skipped_files, files, readings))
        for name, reading in zip(sources, readings, strict=True):
            reading += (fetched or {}).get(name, [])
        packed = map_shards(pack_shards, workspace, readings, settings.run.shard_characters)
    corpora = {name: shards_in(folder) for name, folder in zip(sources, packed, strict=True)}
    for (name, shards), binary in zip(corpora.items(), skipped, strict=True):
        label = _label(name, sources[name])
        check_corpus(label, shards, binary)
        if binary:
            say(f"Skipped {describe_skipped(binary)} in {label}")
    has_sides = settings.read.check_sides and corpora.keys() >= {"cn", "tw"}
    if has_sides and (warning := check_sides(corpora["cn"], corpora["tw"])):
        say(warning)
    return corpora


def _label(name: str, sources: Sequence[str]) -> str:
    corpus = f"the {name} corpus" if name in ("cn", "tw") else "the corpus"
    return f"{corpus} ({sources[0]}{', …' * (len(sources) > 1)})" if sources else corpus
