"""The first stages of every job: from sources to shards."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ciqiao.corpus.checks import check_corpus, check_sides
from ciqiao.corpus.shards import Shard
from ciqiao.localise.finding import look_through
from ciqiao.regions import REGIONS
from ciqiao.settings import Settings
from ciqiao.sources.reading import Reading, account_for
from ciqiao.tasks.corpus import pack_shards, read_files
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import say, step
from ciqiao.workspace import Workspace
from ciqiao.workspace.budget import check_fits


def read_corpora(
    workspace: Workspace,
    sources: Mapping[str, Sequence[str]],
    settings: Settings,
    fetched: Mapping[str, Sequence[Path]] | None = None,
) -> dict[str, list[Shard]]:
    """Shard each named corpus: two that are named for their regions, or one of any other name.

    `fetched` adds folders of Parquet files (`source`, `line`, `text`) to a corpus.
    """
    labels = {name: _label(name, named) for name, named in sources.items()}
    with step("Reading"):
        found = {name: look_through(named) for name, named in sources.items()}
        files = [(found[name].files, REGIONS.get(name)) for name in sources]
        readings = map_shards(read_files, workspace, files, settings.read)
        for name, read in zip(sources, readings, strict=True):
            for line in account_for(found[name], read, labels[name]):
                say(line)
            read.extend(map(Reading, (fetched or {}).get(name, [])))
        packed = map_shards(pack_shards, workspace, readings, settings.run.shard_characters)
    corpora = dict(zip(sources, packed, strict=True))
    for name, shards in corpora.items():
        check_corpus(labels[name], shards)
    sizes = [sum(int(shard.line_sizes().sum()) for shard in each) for each in corpora.values()]
    check_fits(settings, sizes)
    sides = {REGIONS[name]: shards for name, shards in corpora.items() if name in REGIONS}
    if settings.read.check_sides and len(sides) == 2:
        for warning in check_sides(sides):
            say(f"Warning: {warning}")
    return corpora


def _label(name: str, sources: Sequence[str]) -> str:
    corpus = f"the {name} corpus" if name in REGIONS else "the corpus"
    return f"{corpus} ({sources[0]}{', …' * (len(sources) > 1)})" if sources else corpus
