"""The default model's stages."""

from functools import partial
from pathlib import Path

import polars as pl

from ciqiao.align.encoder.files import EncoderFiles, find_encoder
from ciqiao.align.encoder.rerank import rerank
from ciqiao.align.lists import Verdicts, pair_ids
from ciqiao.align.rounds import Trained, WeightedRound
from ciqiao.align.weighted import loop
from ciqiao.align.weighted.agreement import Agreed, agreement_features, with_agreement
from ciqiao.align.weighted.pruning import SavedCandidates, prune_candidates
from ciqiao.align.weighted.window_join import WindowMatches, match_windows
from ciqiao.contexts.side_profiles import SideContexts, load_profiles
from ciqiao.contexts.tables import WindowTables
from ciqiao.regions import Regions, Side
from ciqiao.settings.read import ReadSettings
from ciqiao.tasks.stage import checkpointed, retried, transient


@transient
def join_windows(output: WindowMatches, tables: WindowTables) -> None:
    output.pairs.write(match_windows(tables, output.folder))


@transient
def shortlist_pairs(
    output: SavedCandidates,
    contexts: dict[Side, SideContexts],
    tables: WindowTables,
    matches: WindowMatches,
    regions: Regions,
    listed_sides: list[Side],
    known: Path | None,
    read: ReadSettings,
) -> None:
    # Not from the verdicts, so that rejecting a pair does not repeat this stage.
    vocabulary = tables.vocabulary.read()
    trusted = pair_ids(known, vocabulary, regions, read)
    given = load_profiles(contexts), vocabulary, matches.pairs.read(), trusted
    output.save(prune_candidates(*given, regions, listed_sides))


@checkpointed
def iterate_weighted(
    output: WeightedRound,
    contexts: dict[Side, SideContexts],
    shortlist: SavedCandidates,
    verdicts: Verdicts,
    lists: int,
    previous: WeightedRound | None,
) -> None:
    given = loop.Given(
        load_profiles(contexts),
        shortlist.pruned(),
        verdicts.known.read(),
        verdicts.rejected.read(),
        lists,
    )
    scores, anchors, progress = loop.iterate(given, previous.anchors.read() if previous else None)
    output.scores.write(scores)
    output.anchors.write(anchors)
    output.save_progress(progress)


@retried
def fetch_encoder(name: str) -> EncoderFiles:
    return find_encoder(name)


@checkpointed
def rerank_pairs(
    output: Trained,
    trained: Trained,
    tables: WindowTables,
    listed: list[Side],
    min_confidence: float,
    files: EncoderFiles,
) -> None:
    # Imported here, since its libraries are an extra.
    from ciqiao.align.encoder.vectors import encode_terms

    encode = partial(encode_terms, files=files)
    scores, vocabulary = trained.scores.read(), tables.vocabulary.read()
    output.scores.write(rerank(scores, vocabulary, listed, min_confidence, encode))


@checkpointed
def weigh_agreement(output: Agreed, trained: dict[str, Trained], name: str) -> None:
    scores = {regions: each.scores.read() for regions, each in trained.items()}
    features = agreement_features(scores, name)
    output.features.write(features.with_columns(regions=pl.lit(name)))
    output.scores.write(with_agreement(scores[name], features))
