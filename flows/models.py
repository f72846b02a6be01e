"""Training the default model, and those of the 2007 and 2009 papers."""

from collections.abc import Callable, Sequence

from ciqiao.align.papers.windows import PaperWindows
from ciqiao.align.rounds import EmRound, ExactMatches, Trained, WeightedRound
from ciqiao.flows.windows import Windows
from ciqiao.settings import Settings
from ciqiao.tasks.papers import choose_windows, iterate_em, match_exactly, start_em
from ciqiao.tasks.progress import step
from ciqiao.tasks.weighted import iterate_weighted, join_windows, shortlist_pairs
from ciqiao.workspace import Workspace


def train_weighted(
    workspace: Workspace, windows: Windows, settings: Settings
) -> list[WeightedRound]:
    """The model's iterations, in order."""
    contexts, listed_sides = windows.contexts, windows.listed_sides
    with step("Joining windows"):
        matches = join_windows(workspace, windows.tables)
    with step("Comparing contexts"):
        sides = contexts, windows.tables, matches, windows.regions, listed_sides
        shortlist = shortlist_pairs(workspace, *sides, settings.align.known, settings.read)
    rounds: list[WeightedRound] = []
    with step("Scoring pairs"):
        given = contexts, shortlist, windows.verdicts, len(listed_sides)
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
