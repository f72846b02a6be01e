"""The first stages of every job: from sources to shards."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain, combinations, islice
from pathlib import Path

import polars as pl

from ciqiao.corpus.checks import check_corpus, check_sides
from ciqiao.corpus.shards import Shard, shards_in
from ciqiao.localise.finding import look_through
from ciqiao.regions import REGIONS
from ciqiao.runtime.threads import in_threads
from ciqiao.settings import Settings
from ciqiao.sources.corpus import CorpusFile, account_for
from ciqiao.tasks.corpus import find_duplicates, hash_lines, pack_shards, read_files
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import say, step
from ciqiao.workspace import Workspace
from ciqiao.workspace.budget import check_fits

# The files that one task takes, unless a single one is larger.
BYTES_A_TASK = 32_000_000
# The groups' worth of lines that one search for duplicates holds.
GROUPS_A_RANGE = 8


def read_corpora(
    workspace: Workspace,
    sources: Mapping[str, Sequence[str]],
    settings: Settings,
    fetched: Mapping[str, Sequence[Path]] | None = None,
) -> dict[str, list[Shard]]:
    """Shard each named corpus: those that are named for their regions, or one of any other name.

    `fetched` adds folders of Parquet files (`source`, `line`, `text`) to a corpus.
    """
    labels = {name: _label(name, named) for name, named in sources.items()}
    with step("Reading"):
        found = {name: look_through(named) for name, named in sources.items()}
        readings = read_all(workspace, {name: found[name].files for name in sources}, settings)
        for name, read in readings.items():
            for line in account_for(found[name], read, labels[name]):
                say(line)
            read.extend(map(CorpusFile, (fetched or {}).get(name, [])))
        shard = partial(_shard, workspace, characters=settings.run.shard_characters)
        packed = in_threads(shard, readings.values(), len(sources))
    corpora = dict(zip(sources, packed, strict=True))
    for name, shards in corpora.items():
        check_corpus(labels[name], shards)
    sizes = [sum(int(shard.line_sizes().sum()) for shard in each) for each in corpora.values()]
    check_fits(settings, sizes)
    sides = {REGIONS[name]: shards for name, shards in corpora.items() if name in REGIONS}
    for two in combinations(sides.items(), 2) if settings.read.check_sides else ():
        for warning in check_sides(dict(two)):
            say(f"Warning: {warning}")
    return corpora


def read_all(
    workspace: Workspace, files: Mapping[str, Sequence[Path]], settings: Settings
) -> dict[str, list[CorpusFile]]:
    """What each file of each named corpus holds."""
    groups = [(group, REGIONS.get(name)) for name in files for group in _grouped(files[name])]
    read = chain.from_iterable(map_shards(read_files, workspace, groups, settings.read))
    return {name: list(islice(read, len(files[name]))) for name in files}


def _shard(workspace: Workspace, readings: Sequence[CorpusFile], characters: int) -> list[Shard]:
    """One corpus's distinct lines, each as it first occurs."""
    groups = _grouped([part for reading in readings for part in reading.parts()])
    hashes = map_shards(hash_lines, workspace, groups, pl.__version__)
    ranges = math.ceil(len(groups) / GROUPS_A_RANGE)
    duplicates = map_shards(find_duplicates, workspace, range(ranges), ranges, hashes)
    folders = map_shards(pack_shards, workspace, enumerate(groups), duplicates, characters)
    return [shard for folder in folders for shard in shards_in(folder)]


def _grouped(files: Sequence[Path]) -> list[list[Path]]:
    groups: dict[int, list[Path]] = {}
    before = 0
    for file in files:
        groups.setdefault(before // BYTES_A_TASK, []).append(file)
        before += file.stat().st_size
    return list(groups.values())


def _label(name: str, sources: Sequence[str]) -> str:
    corpus = f"the {name} corpus" if name in REGIONS else "the corpus"
    return f"{corpus} ({sources[0]}{', …' * (len(sources) > 1)})" if sources else corpus
