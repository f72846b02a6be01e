"""The workspace: its folder and lock, its store, checkpoints, result files and history."""

from ciqiao.workspace.folder import Workspace, replacing

__all__ = ["Workspace", "replacing"]
