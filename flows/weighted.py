"""Training the default model."""

from ciqiao.align.outputs import Bridged, Shortlist, Trained, WeightedRound, WindowMatches
from ciqiao.flows.windows import Windows
from ciqiao.settings import Settings
from ciqiao.tasks.progress import step
from ciqiao.tasks.weighted import bridge_pairs, iterate_weighted, join_windows, shortlist_pairs
from ciqiao.workspace import Workspace


def train_weighted(
    workspace: Workspace, windows: Windows, settings: Settings
) -> list[WeightedRound]:
    """The model's iterations, in order."""
    contexts, listed_sides = windows.contexts, windows.listed_sides
    with step("Joining windows"):
        matches = join_windows(workspace, windows.tables)
    with step("Comparing contexts"):
        shortlist = _shortlist(workspace, windows, matches, settings)
    course: list[WeightedRound] = []
    with step("Scoring pairs"):
        given = contexts, shortlist, windows.verdicts, len(listed_sides)
        for _ in range(settings.align.iterations):
            course.append(iterate_weighted(workspace, *given, course[-1] if course else None))
            if course[-1].progress().converged:
                break
    return course


def bridge_weighted(
    workspace: Workspace, windows: Windows, trained: Trained, settings: Settings
) -> Bridged:
    """Let short and full forms share their evidence. The shortlist is training's checkpoint."""
    with step("Linking abbreviations"):
        matches = join_windows(workspace, windows.tables)
        shortlist = _shortlist(workspace, windows, matches, settings)
        given = windows.contexts, shortlist, windows.verdicts, windows.listed_sides
        return bridge_pairs(workspace, trained, *given)


def _shortlist(
    workspace: Workspace, windows: Windows, matches: WindowMatches, settings: Settings
) -> Shortlist:
    given = windows.contexts, windows.tables, matches, windows.regions, windows.listed_sides
    return shortlist_pairs(workspace, *given, settings.align.known, settings.read)
