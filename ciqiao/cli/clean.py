"""The command that frees disk space."""

from typing import Annotated

from typer import Option, Typer

from ciqiao.cli.options import WorkspaceFolder
from ciqiao.cli.output import show

commands = Typer()


@commands.command()
def clean(
    folder: WorkspaceFolder,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say what would be freed.")] = False,
) -> None:
    """Free what a workspace can make again. Results and every quick command keep working."""
    from ciqiao.workspace import Workspace, cleaning

    spares = cleaning.clean(Workspace.existing(folder), dry_run=dry_run)
    for spare in spares:
        show(f"{_size(spare.size):>10}  {spare.what} ({len(spare.folders):,})")
    if not spares:
        show("Nothing to free.")
    else:
        total = _size(sum(spare.size for spare in spares))
        show(f"Would free {total}." if dry_run else f"Freed {total}. The next job starts over.")


def _size(size: int) -> str:
    return f"{size / 1e6:,.1f} MB" if size >= 100_000 else f"{size / 1e3:.1f} kB"
