"""The workspace: its folder and lock, its store, checkpoints, result files and history."""

from ciqiao.workspace.disk import replacing, user_path
from ciqiao.workspace.folder import Workspace

__all__ = ["Workspace", "replacing", "user_path"]
