"""The workspace: its folder and lock, its store, checkpoints, result files and history."""

from ciqiao.workspace.folder import Workspace

__all__ = ["Workspace"]
