"""The record that each iteration of a training loop leaves beside its parameters."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from ciqiao.workspace.store import Store


@dataclass(frozen=True)
class Iteration:
    objective: float | None
    change: float | None
    converged: bool

    def save(self, folder: Path) -> None:
        (folder / "iteration.json").write_text(json.dumps(asdict(self)))

    @classmethod
    def load(cls, folder: Path) -> "Iteration":
        return cls(**json.loads((folder / "iteration.json").read_text()))


def outcome(history: Sequence[Iteration]) -> str:
    """Say how a loop ended: reaching the cap is not converging."""
    ending = "converged after" if history[-1].converged else "stopped at the cap of"
    return f"{ending} {len(history)} iteration{'s' * (len(history) > 1)}"


def store_history(store: Store, model: str, history: Sequence[Iteration]) -> None:
    store.run("iterations/delete", model=model)
    for number, iteration in enumerate(history, 1):
        store.run("iterations/insert", model=model, iteration=number, **asdict(iteration))
