"""The command that exports results."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from ciqiao.cli.options import Assignments, Config, Encoding, WorkspaceFolder, settings_from
from ciqiao.cli.output import show
from ciqiao.cli.texts import add_samples_to_report

commands = Typer()


@commands.command()
def export(
    folder: WorkspaceFolder,
    formats: Annotated[
        list[str] | None,
        Option(
            "--format",
            metavar="NAME",
            help="opencc, solr, jieba, tbx, csv or model. Default: all but model.",
        ),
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
    all_pairs: Annotated[
        bool, Option("--all", help="Every pair, even those that are unsafe in OpenCC or indirect.")
    ] = False,
    language_tags: Annotated[
        str | None,
        Option(metavar="TAG,TAG", help="The two regions' tags in TBX, such as zh-Hans,zh-Hant."),
    ] = None,
    encoding: Encoding = None,
    config: Config = None,
    assignments: Assignments = None,
) -> None:
    """Write the results for OpenCC, Solr or Elasticsearch, jieba, translation tools and Excel."""
    from ciqiao.exports import writing
    from ciqiao.formats.lists import read_verdicts
    from ciqiao.runtime.disk import user_path
    from ciqiao.workspace import Workspace

    settings = settings_from(config, assignments, read={"encoding": encoding})
    workspace = Workspace.existing(folder)
    with workspace.store() as store:
        names = [region.name for region in store.regions]
    lists = [user_path(file) if file else None for file in (known, rejected)]
    trusted, refused = read_verdicts(lists[0], lists[1], settings.read, names)
    written = writing.export(
        workspace,
        out,
        [name.strip().lower() for names in formats or [] for name in names.split(",")],
        min_confidence=min_confidence,
        known=trusted,
        rejected=refused,
        only_known=only_known,
        all_pairs=all_pairs,
        language_tags=[tag.strip() for tag in language_tags.split(",")] if language_tags else (),
        settings=settings,
        inputs=[known, rejected, config],
    )
    add_samples_to_report(folder)
    if written.pairs:
        show(f"Exported {written.pairs:,} pair{'s' * (written.pairs > 1)}.")
    for file in written.files:
        if file.suffix != ".ocd2":
            show(f"Wrote {file}")
    for remark in written.remarks:
        show(remark)
