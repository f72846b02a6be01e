"""The command that exports results."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from ciqiao.cli.options import Encoding, WorkspaceFolder
from ciqiao.cli.output import show

commands = Typer()


@commands.command()
def export(
    folder: WorkspaceFolder,
    formats: Annotated[
        list[str] | None,
        Option("--format", metavar="NAME", help="opencc, solr, jieba, tbx or csv. Default: all."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FOLDER", help="Where to write, if not DIR/exports.")
    ] = None,
    min_confidence: Annotated[
        float, Option(min=0, max=1, help="Leave out pairs below this, unless they are known.")
    ] = 0,
    known: Annotated[
        Path | None, Option(metavar="FILE", help="Pairs to include, whether found or not.")
    ] = None,
    rejected: Annotated[Path | None, Option(metavar="FILE", help="Pairs to leave out.")] = None,
    only_known: Annotated[
        bool, Option("--only-known", help="Export nothing but known pairs.")
    ] = False,
    encoding: Encoding = None,
) -> None:
    """Write the results for OpenCC, Solr or Elasticsearch, jieba, translation tools and Excel."""
    from ciqiao.exports import writing
    from ciqiao.workspace import Workspace

    written = writing.export(
        Workspace.existing(folder),
        out,
        [name.strip().lower() for names in formats or [] for name in names.split(",")],
        min_confidence=min_confidence,
        known=_pairs_in(known, encoding),
        rejected=_pairs_in(rejected, encoding),
        only_known=only_known,
    )
    if written.pairs:
        show(f"Exported {written.pairs:,} pair{'s' * (written.pairs > 1)}.")
    for file in written.files:
        if file.suffix != ".ocd2":
            show(f"Wrote {file}")


def _pairs_in(file: Path | None, encoding: str | None) -> list[tuple[str, str]]:
    if file is None:
        return []
    from ciqiao.sources.lists import read_pairs
    from ciqiao.sources.settings_file import load_settings

    return read_pairs(file, load_settings(overrides={"read.encoding": encoding}).read)
