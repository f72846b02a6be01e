"""Training the models of the 2007 and 2009 papers."""

from pathlib import Path

from ciqiao.learning.iterations import Iteration
from ciqiao.settings import Settings
from ciqiao.tasks.papers import iterate_em, match_exactly, start_em
from ciqiao.tasks.progress import step
from ciqiao.workspace import Workspace


def train_paper_model(workspace: Workspace, windows: Path, settings: Settings) -> list[Path]:
    """The checkpoints of the chosen model's iterations, in order. `exact` has only one."""
    exact = train_exact(workspace, windows, settings)
    return (
        [exact]
        if settings.align.model == "exact"
        else train_em(workspace, windows, exact, settings)
    )


def train_exact(workspace: Workspace, windows: Path, settings: Settings) -> Path:
    with step("Matching windows"):
        return match_exactly(workspace, windows, settings.papers, settings.read)


def train_em(workspace: Workspace, windows: Path, exact: Path, settings: Settings) -> list[Path]:
    options = settings.papers, settings.read
    with step("Training the 2009 EM"):
        course = [start_em(workspace, windows, exact, *options)]
        for number in range(1, settings.align.iterations + 1):
            course.append(iterate_em(workspace, windows, course[-1], number, *options))
            if Iteration.load(course[-1]).converged:
                break
    return course[1:]
