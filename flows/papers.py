"""Training the models of the 2007 and 2009 papers."""

from ciqiao.align.outputs import EmRound, ExactMatches
from ciqiao.align.papers.terms import PaperWindows
from ciqiao.flows.windows import Windows
from ciqiao.settings import Settings
from ciqiao.tasks.papers import choose_windows, iterate_em, match_exactly, start_em
from ciqiao.tasks.progress import step
from ciqiao.workspace import Workspace


def train_exact(workspace: Workspace, windows: Windows, settings: Settings) -> list[ExactMatches]:
    """The 2007 model has one iteration only."""
    return [_match(workspace, windows, settings)[1]]


def train_em(workspace: Workspace, windows: Windows, settings: Settings) -> list[EmRound]:
    """The 2009 model's iterations, from 0. It starts from the 2007 model's counts."""
    tables, exact = _match(workspace, windows, settings)
    options = settings.papers, settings.read
    with step("Training the 2009 EM"):
        course: list[EmRound] = [start_em(workspace, tables, exact, *options)]
        for number in range(1, settings.align.iterations + 1):
            course.append(iterate_em(workspace, tables, course[-1], number, *options))
            if course[-1].progress().converged:
                break
    return course


def _match(
    workspace: Workspace, windows: Windows, settings: Settings
) -> tuple[PaperWindows, ExactMatches]:
    most = None if windows.listed_sides else settings.papers.mined_terms
    with step("Matching windows"):
        tables = choose_windows(workspace, windows.tables, windows.verdicts, most)
        return tables, match_exactly(workspace, tables, settings.papers, settings.read)
