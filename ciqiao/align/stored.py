"""Reading the store by side. Its tables name their columns for regions, which SQL cannot bind."""

from typing import Any

from ciqiao.workspace import Workspace
from ciqiao.workspace.store import Store


def create_side_views(store: Store) -> None:
    """Let this connection read `side_pairs`, `side_vocabulary` and `side_contexts`."""
    store.run("results/side_views")


def side_values(store: Store, region: str) -> dict[str, Any]:
    """The `$side` and `$is_first` of a statement about one region's terms."""
    return {"side": region, "is_first": region == store.regions[0].name}


def parts_of(workspace: Workspace) -> list[Workspace]:
    """The workspaces that hold this one's pairs: itself, or one for each two of three regions."""
    summary = next((run["summary"] for run in workspace.runs() if "pairs" in run["summary"]), {})
    return [Workspace.existing(workspace.root / name) for name in summary.get("parts", ["."])]
