"""The commands that evaluate, compare and search alignments."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option, Typer

from ciqiao.cli import options
from ciqiao.cli.options import Encoding, WorkspaceFolder
from ciqiao.cli.output import show, show_files, show_table
from ciqiao.errors import InputError
from ciqiao.regions import RegionName, pair_columns
from ciqiao.sources.sides import Sides, two_regions

if TYPE_CHECKING:
    from ciqiao.workspace import Workspace

commands = Typer()

Gold = Annotated[Path, Option(metavar="FILE", help="The right pairs; a term may have several.")]
DICTIONARY = "{}_dictionary"
HEADINGS = {"arr": "ARR", "ar": "AR"}


@commands.command()
def search(
    folder: WorkspaceFolder,
    term: Annotated[str, Argument(metavar="TERM", help="A term of either side.")],
    left: Annotated[str | None, Option(metavar="WORD", help="The word before it.")] = None,
    right: Annotated[str | None, Option(metavar="WORD", help="The word after it.")] = None,
    side: Annotated[
        RegionName | None, Option(help="The term's side, if both sides have it.")
    ] = None,
    top: Annotated[int, Option(min=1, help="How many answers to show.")] = 5,
) -> None:
    """Find the other side's word for a term, in the sense that its neighbours choose."""
    from ciqiao.align.search import search_all
    from ciqiao.workspace import Workspace

    found = search_all(Workspace.existing(folder), term, left, right, side)
    places = {"left": f"after {left}" if left else "", "right": f"before {right}" if right else ""}
    places = {end: label for end, label in places.items() if label}
    for number, (own, other, answers) in enumerate(found):
        if number:
            show()
        show_table(
            [f"{own} -> {other}", "probability", *places.values()],
            ([a.word, a.probability, *(getattr(a, end) for end in places)] for a in answers[:top]),
        )


@commands.command()
def evaluate(folder: WorkspaceFolder, gold: Gold, encoding: Encoding = None) -> None:
    """Score a workspace's pairs and candidates against right answers."""
    from ciqiao.align import evaluation
    from ciqiao.settings.read import ReadSettings

    workspace = _two_regions(folder)
    with workspace.store() as store:
        answers = evaluation.read_gold(gold, store.regions, ReadSettings(encoding=encoding))
        if not store.rows("evaluation/has_terms"):
            raise InputError(f"{folder}: holds no aligned terms. Run mine or align first.")
        show_evaluation(evaluation.evaluate(store, answers))


@commands.command()
@options.corpora
@options.term_lists
def compare(
    gold: Gold,
    out: options.Out,
    encoding: Encoding = None,
    text_field: options.TextField = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
    **given: Any,
) -> None:
    """Score the exact, em and weighted models on the same windows."""
    from ciqiao.flows.server.launch import launch

    read: dict[str, object] = {"encoding": encoding, "text_field": text_field}
    settings = options.settings_from(config, assignments, read=read)
    sides = Sides.given(given, listed=True)
    summary = launch("compare.compare", settings, out=out, gold=gold, **sides.parameters())
    _show_measures(summary["comparison"])
    show_files(out, "comparison.tsv")


def _two_regions(folder: Path) -> "Workspace":
    from ciqiao.align.stored import parts_of
    from ciqiao.workspace import Workspace

    first, *others = parts_of(Workspace.existing(folder))
    if others:
        raise InputError(f"{folder}: has three regions. Give two's folder, such as {first.root}.")
    return first


def show_evaluation(directions: Mapping[str, Mapping[str, object]]) -> None:
    _show_measures([{"direction": name, **measures} for name, measures in directions.items()])


def _show_measures(rows: Sequence[Mapping[str, object]]) -> None:
    header = [HEADINGS.get(name, name.capitalize()) for name in rows[0]]
    show_table(header, (list(row.values()) for row in rows))


@commands.command()
def course(
    folder: WorkspaceFolder,
    first: Annotated[
        str, Argument(metavar="WORD", help="A term or context word of the first region.")
    ],
    second: Annotated[str, Argument(metavar="PARTNER", help="One of the second region.")],
) -> None:
    """Show a pair's probability in each iteration of --model em."""
    from ciqiao.align.papers.history import pair_history

    workspace = _two_regions(folder)
    rows = pair_history(workspace, first, second)
    with workspace.store() as store:
        one, other = pair_columns(store.regions)
    header = ["iteration", f"ln P({one},{other})", f"P({other}|{one})", f"P({one}|{other})", "rank"]
    show_table(header, (list(row.values()) for row in rows))


@commands.command()
@options.region_options(DICTIONARY, Path | None, "FILE", "A {} dictionary.")
def terms(
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the lists.")],
    encoding: Encoding = None,
    **given: Any,
) -> None:
    """Split two regions' dictionaries into each one's own terms and the common ones, for align."""
    from ciqiao.align.papers.vocabularies import split_vocabularies, write_vocabularies
    from ciqiao.settings.read import ReadSettings
    from ciqiao.sources.dictionary import read_dictionary

    regions = two_regions(given, DICTIONARY, "--{}-dictionary")
    files = {region.name: given[DICTIONARY.format(region.name)] for region in regions}
    read = ReadSettings(encoding=encoding)
    words = {name: read_dictionary(file, read)["word"] for name, file in files.items()}
    vocabularies = split_vocabularies(words)
    names = write_vocabularies(vocabularies, out, files.values())
    show_table(["vocabulary", "words"], ([name, len(v)] for name, v in vocabularies.items()))
    show_files(out, *names)
