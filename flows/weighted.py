"""Training the default model."""

from pathlib import Path

from ciqiao.flows.windows import Windows
from ciqiao.learning.iterations import Iteration
from ciqiao.settings import Settings
from ciqiao.tasks.progress import step
from ciqiao.tasks.weighted import iterate_weighted, shortlist_pairs
from ciqiao.workspace import Workspace


def train_weighted(workspace: Workspace, windows: Windows, settings: Settings) -> list[Path]:
    """The checkpoints of the model's iterations, in order."""
    sides, listed_sides = windows.sides, windows.listed_sides
    with step("Comparing contexts"):
        shortlist = shortlist_pairs(
            workspace, sides, windows.folder, listed_sides, settings.align.known, settings.read
        )
    course: list[Path] = []
    with step("Training the EM"):
        given = sides, shortlist, windows.verdicts, len(listed_sides)
        for _ in range(settings.align.iterations):
            course.append(iterate_weighted(workspace, *given, course[-1] if course else None))
            if Iteration.load(course[-1]).converged:
                break
    return course
