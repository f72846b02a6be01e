"""Training the default model."""

from ciqiao.align.outputs import WeightedRound
from ciqiao.flows.windows import Windows
from ciqiao.settings import Settings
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
    course: list[WeightedRound] = []
    with step("Scoring pairs"):
        given = contexts, shortlist, windows.verdicts, len(listed_sides)
        for _ in range(settings.align.iterations):
            course.append(iterate_weighted(workspace, *given, course[-1] if course else None))
            if course[-1].progress().converged:
                break
    return course
