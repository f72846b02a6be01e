"""The outputs of the stages between the windows and the results. Terms are ids in all of them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ciqiao.align.weighted.prepare import Finalists
from ciqiao.align.weighted.traits import Traits
from ciqiao.learning.iterations import Iteration
from ciqiao.workspace.outputs import Output, Table


class Verdicts(Output):
    """The pairs that the user trusts, and those that the user has refused."""

    known = Table()
    rejected = Table()


class WindowMatches(Output):
    """The pairs of terms that fill the same windows."""

    pairs = Table()


class Shortlist(Output):
    """The pairs that the default model scores, with all their clues that never change."""

    pairs = Table()
    first_traits = Table()
    second_traits = Table()

    def save(self, finalists: Finalists) -> None:
        self.pairs.write(finalists.pairs)
        self.first_traits.write(finalists.traits["first"])
        self.second_traits.write(finalists.traits["second"])
        np.save(self._moments_file, finalists.moments)

    def finalists(self) -> Finalists:
        return Finalists(self.pairs.read(), self.traits(), np.load(self._moments_file))

    def traits(self) -> Traits:
        return {"first": self.first_traits.read(), "second": self.second_traits.read()}

    @property
    def _moments_file(self) -> Path:
        return self.folder / "moments.npy"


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


def history(course: Sequence[Trained]) -> list[Iteration]:
    return [each.progress() for each in course if not isinstance(each, EmStart)]


class Choice(Output):
    """The pairs to report, best first, and each term's best partners."""

    pairs = Table()
    candidates = Table()


class Evidence(Output):
    """The store's tables of these names, but with sides where the store has regions."""

    pairs = Table()
    shared_contexts = Table()
    examples = Table()
