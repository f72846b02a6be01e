"""Reading stored pairs: by side, since SQL cannot bind a region's columns, and by part."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ciqiao.errors import InputError
from ciqiao.workspace import Workspace
from ciqiao.workspace.store import Store

T = TypeVar("T")


def create_side_views(store: Store) -> None:
    """Let this connection read `side_pairs`, `side_vocabulary` and `side_contexts`."""
    store.run("results/side_views")


def side_values(store: Store, region: str) -> dict[str, Any]:
    """The `$side` and `$is_first` of a statement about one region's terms."""
    return {"side": region, "is_first": region == store.regions[0].name}


def parts_of(workspace: Workspace) -> list[Workspace]:
    """The workspaces that hold this one's pairs: itself, or one for each two of three regions."""
    names = pairing_summary(workspace).get("parts", ["."])
    return [Workspace.existing(workspace.root / name) for name in names]


def pairing_summary(workspace: Workspace) -> dict[str, Any]:
    """That of the last job that paired terms, if any has."""
    return next((run["summary"] for run in workspace.runs() if "pairs" in run["summary"]), {})


def from_each(parts: Sequence[Workspace], ask: Callable[[Workspace], T]) -> list[T]:
    """The answers of those parts that know a term. If none does, the first one's error."""
    answers, errors = [], []
    for part in parts:
        try:
            answers.append(ask(part))
        except InputError as error:
            errors.append(error)
    if not answers:
        raise errors[0]
    return answers
