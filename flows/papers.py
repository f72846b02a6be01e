"""Training the models of the 2007 and 2009 papers."""

from ciqiao.align.outputs import EmRound, Trained
from ciqiao.flows.windows import Windows
from ciqiao.settings import Settings
from ciqiao.tasks.papers import iterate_em, match_exactly, start_em
from ciqiao.tasks.progress import step
from ciqiao.workspace import Workspace


def train_exact(workspace: Workspace, windows: Windows, settings: Settings) -> list[Trained]:
    """The 2007 model has one iteration only."""
    with step("Matching windows"):
        return [match_exactly(workspace, windows.tables, settings.papers, settings.read)]


def train_em(workspace: Workspace, windows: Windows, settings: Settings) -> list[EmRound]:
    """The 2009 model's iterations, in order. It starts from the 2007 model's counts."""
    (exact,) = train_exact(workspace, windows, settings)
    tables, options = windows.tables, (settings.papers, settings.read)
    with step("Training the 2009 EM"):
        course = [start_em(workspace, tables, exact, *options)]
        for number in range(1, settings.align.iterations + 1):
            course.append(iterate_em(workspace, tables, course[-1], number, *options))
            if course[-1].progress().converged:
                break
    return course[1:]
