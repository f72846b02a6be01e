"""Training the default model, and those of the 2007 and 2009 papers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ciqiao.align.papers.windows import PaperWindows
from ciqiao.align.parallel.stages import Linked
from ciqiao.align.rounds import EmRound, ExactMatches, Trained, WeightedRound, history
from ciqiao.align.weighted.pruning import SavedCandidates
from ciqiao.flows.windows import Windows
from ciqiao.learning.iterations import outcome
from ciqiao.settings import Settings
from ciqiao.tasks.papers import choose_windows, iterate_em, match_exactly, start_em
from ciqiao.tasks.progress import say, step
from ciqiao.tasks.weighted import (
    fetch_encoder,
    iterate_weighted,
    join_windows,
    rerank_pairs,
    shortlist_pairs,
)
from ciqiao.workspace import Workspace


@dataclass(frozen=True)
class Paired:
    """Two regions' windows, the model's rounds over them, and the scores to choose pairs by."""

    windows: Windows
    rounds: Sequence[Trained]
    trained: Trained
    linked: Linked | None


def train(
    workspace: Workspace, windows: Windows, settings: Settings, linked: Linked | None = None
) -> Paired:
    """Train the chosen model, and let any encoder rerank its pairs."""
    options = settings.align
    rounds = MODELS[options.model](workspace, windows, settings)
    say(f"Model {options.model}: {outcome(history(rounds))}")
    trained = rounds[-1]
    if options.encoder:
        with step("Reranking with the encoder"):
            reranking = windows.listed_sides, options.min_confidence, fetch_encoder(options.encoder)
            trained = rerank_pairs(workspace, trained, windows.tables, *reranking)
    return Paired(windows, rounds, trained, linked)


def find_candidates(workspace: Workspace, windows: Windows, settings: Settings) -> SavedCandidates:
    with step("Joining windows"):
        matches = join_windows(workspace, windows.tables)
    with step("Comparing contexts"):
        sides = windows.contexts, windows.tables, matches, windows.regions, windows.listed_sides
        return shortlist_pairs(workspace, *sides, settings.align.known, settings.read)


def train_weighted(
    workspace: Workspace, windows: Windows, settings: Settings
) -> list[WeightedRound]:
    """The model's iterations, in order."""
    candidates = find_candidates(workspace, windows, settings)
    rounds: list[WeightedRound] = []
    with step("Scoring pairs"):
        given = windows.contexts, candidates, windows.verdicts, len(windows.listed_sides)
        for _ in range(settings.align.iterations):
            rounds.append(iterate_weighted(workspace, *given, rounds[-1] if rounds else None))
            if rounds[-1].progress().converged:
                break
    return rounds


def train_exact(workspace: Workspace, windows: Windows, settings: Settings) -> list[ExactMatches]:
    """The 2007 model has one iteration only."""
    return [_match(workspace, windows, settings)[1]]


def train_em(workspace: Workspace, windows: Windows, settings: Settings) -> list[EmRound]:
    """The 2009 model's iterations, from 0. It starts from the 2007 model's counts."""
    tables, exact = _match(workspace, windows, settings)
    options = settings.papers, settings.read
    with step("Training the 2009 EM"):
        rounds: list[EmRound] = [start_em(workspace, tables, exact, *options)]
        for number in range(1, settings.align.iterations + 1):
            rounds.append(iterate_em(workspace, tables, rounds[-1], number, *options))
            if rounds[-1].progress().converged:
                break
    return rounds


def _match(
    workspace: Workspace, windows: Windows, settings: Settings
) -> tuple[PaperWindows, ExactMatches]:
    most = None if windows.listed_sides else settings.papers.mined_terms
    with step("Matching windows"):
        tables = choose_windows(workspace, windows.tables, windows.verdicts, most)
        return tables, match_exactly(workspace, tables, settings.papers, settings.read)


MODELS: dict[str, Callable[[Workspace, Windows, Settings], Sequence[Trained]]] = {
    "exact": train_exact,
    "em": train_em,
    "weighted": train_weighted,
}
