"""Pairing every two of several regions, whose words are learned and whose text is cut once."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from ciqiao.corpus.shards import Shard
from ciqiao.flows.job import Run
from ciqiao.flows.models import Paired, train
from ciqiao.flows.parallel import align_translations
from ciqiao.flows.results import publish_pairs
from ciqiao.flows.search import search_rounds
from ciqiao.flows.windows import Corpora, count_windows, learn_lexicon
from ciqiao.regions import REGIONS, Regions, pair_columns
from ciqiao.settings import Settings
from ciqiao.sources.sides import Sides, with_own_lists
from ciqiao.tasks.progress import say, step
from ciqiao.tasks.report import write_report
from ciqiao.tasks.results import forget_results
from ciqiao.tasks.synonyms import write_concepts
from ciqiao.tasks.weighted import weigh_agreement
from ciqiao.tasks.windows import read_lists
from ciqiao.tasks.words import write_words
from ciqiao.workspace import Workspace
from ciqiao.workspace.jobs import check_results


def fetch_once(
    workspace: Workspace, each_two: Sequence[Sides], settings: Settings
) -> dict[str, list[Path]]:
    """Each region's snippets, for a job that spends its whole budget before it mines."""
    once = settings.model_copy(update={"search": settings.search.model_copy(update={"rounds": 0})})
    fetched: dict[str, list[Path]] = {}
    for sides in each_two:
        for side, folders in next(search_rounds(workspace, sides, once)).items():
            fetched.setdefault(sides.region(side).name, []).extend(folders)
    return fetched


def pair_regions(
    run: Run, shards: dict[str, list[Shard]], settings: Settings, given: Sequence[Sides] = ()
) -> tuple[Corpora, list[Workspace]]:
    """Also returns the workspaces that hold the pairs. Only sides that were `given` apart can be
    read as translations.
    """
    workspace, sides = run.workspace, {each.regions: each for each in given}
    each_two = combinations((REGIONS[name] for name in shards), 2)
    own = {regions: with_own_lists(settings, regions) for regions in each_two}
    named = [read_lists(workspace, {}, own[two].align.known, two, settings.read) for two in own]
    corpora = learn_lexicon(workspace, shards, named, settings)
    paired: dict[Regions, Paired] = {}
    for two, options in own.items():
        say("Pairing {} with {}".format(*pair_columns(two)))
        windows = count_windows(workspace, corpora, two, {}, options)
        linked = align_translations(workspace, sides[two], windows, options) if sides else None
        paired[two] = train(workspace, windows, options, linked)
    run.summary["lexicon"] = corpora.lexicon.folder.name
    if len(paired) == 1:
        run.summary |= publish_pairs(workspace, workspace, paired[two], own[two])
        return corpora, [workspace]

    if paired and settings.align.model == "weighted":
        with step("Weighing the third region's agreement"):
            scores = {"-".join(pair_columns(two)): each.trained for two, each in paired.items()}
            for two, name in zip(own, scores, strict=True):
                paired[two] = replace(paired[two], trained=weigh_agreement(workspace, scores, name))
    parts = [_publish_part(workspace, paired[two], own[two], sides.get(two)) for two in own]
    write_words(workspace, corpora.learned, corpora.lexicon)
    forget_results(workspace, {} if parts else shards)
    run.summary["pairs"] = write_concepts(workspace, parts) if parts else 0
    if parts:
        run.summary["parts"] = [part.root.name for part in parts]
    return corpora, parts


def _publish_part(
    workspace: Workspace, paired: Paired, settings: Settings, sides: Sides | None
) -> Workspace:
    """Two regions' pairs get a folder that is a whole workspace, but for its checkpoints."""
    part = replace(workspace, root=workspace.root / "-".join(pair_columns(paired.windows.regions)))
    inputs = sides.parameters() if sides else {}
    check_results(part, "mine", settings, inputs)
    with part.locked():
        part.prepare()
        summary = publish_pairs(workspace, part, paired, settings)
        recorded = settings.model_dump(mode="json")
        part.record_run("mine", inputs=inputs, settings=recorded, summary=summary)
        write_report(part)
    return part
