"""A model as saved after each round of its training. Terms are ids."""

from collections.abc import Sequence

from ciqiao.learning.iterations import Iteration
from ciqiao.workspace.tables import Output, Table


class Trained(Output):
    """A model after one iteration: its scores of term pairs, and how far it moved."""

    scores = Table()

    def save_progress(self, progress: Iteration) -> None:
        progress.save(self.folder)

    def progress(self) -> Iteration:
        return Iteration.load(self.folder)


class WeightedRound(Trained):
    anchors = Table()


class ExactMatches(Trained):
    """The 2007 model's counts, from which the 2009 model starts."""

    counts = Table()


class EmRound(Trained):
    """The 2009 model's parameters have the pairs of context words too."""

    parameters = Table()


class EmStart(EmRound):
    """Iteration 0, which has made no progress yet."""


def history(rounds: Sequence[Trained]) -> list[Iteration]:
    return [each.progress() for each in rounds if not isinstance(each, EmStart)]
