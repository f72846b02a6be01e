"""The commands that evaluate, compare and search alignments."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option, Typer

from ciqiao.cli import options
from ciqiao.cli.options import Encoding, WorkspaceFolder
from ciqiao.cli.output import show, show_files, show_table
from ciqiao.errors import InputError

commands = Typer()

Gold = Annotated[Path, Option(metavar="FILE", help="The right pairs; a term may have several.")]
HEADINGS = {"arr": "ARR", "ar": "AR"}


@commands.command()
def search(
    folder: WorkspaceFolder,
    term: Annotated[str, Argument(metavar="TERM", help="A term of either side.")],
    left: Annotated[str | None, Option(metavar="WORD", help="The word before it.")] = None,
    right: Annotated[str | None, Option(metavar="WORD", help="The word after it.")] = None,
    side: Annotated[
        Literal["cn", "tw"] | None, Option(help="The term's side, if both sides have it.")
    ] = None,
    top: Annotated[int, Option(min=1, help="How many answers to show.")] = 5,
) -> None:
    """Find the other side's word for a term, in the sense that its neighbours choose."""
    from ciqiao.align import search as contexts
    from ciqiao.workspace import Workspace

    with Workspace.existing(folder).store() as store:
        found = contexts.search(store, term, left, right, side)
    places = {"left": f"after {left}" if left else "", "right": f"before {right}" if right else ""}
    places = {end: label for end, label in places.items() if label}
    for number, (own, answers) in enumerate(found.items()):
        if number:
            show()
        show_table(
            [f"{own} -> {contexts.OTHER_SIDE[own]}", "probability", *places.values()],
            ([a.word, a.probability, *(getattr(a, end) for end in places)] for a in answers[:top]),
        )


@commands.command()
def evaluate(folder: WorkspaceFolder, gold: Gold, encoding: Encoding = None) -> None:
    """Score a workspace's pairs and candidates against right answers."""
    from ciqiao.align import evaluation
    from ciqiao.settings.read import ReadSettings
    from ciqiao.workspace import Workspace

    workspace = Workspace.existing(folder)
    answers = evaluation.read_gold(gold, ReadSettings(encoding=encoding))
    with workspace.store() as store:
        if not store.rows("evaluation/has_terms"):
            raise InputError(f"{folder}: holds no aligned terms. Run mine or align first.")
        show_evaluation(evaluation.evaluate(store, answers))


@commands.command()
def compare(
    cn: options.Cn,
    tw: options.Tw,
    gold: Gold,
    out: options.Out,
    cn_terms: options.CnTerms = None,
    tw_terms: options.TwTerms = None,
    encoding: Encoding = None,
    text_field: options.TextField = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
) -> None:
    """Score the exact, em and weighted models on the same windows."""
    from ciqiao.flows.server.launch import launch

    read: dict[str, object] = {"encoding": encoding, "text_field": text_field}
    settings = options.settings_from(config, assignments, read=read)
    files = {"cn_terms": cn_terms, "tw_terms": tw_terms, "gold": gold}
    summary = launch("compare.compare", settings, cn=cn, tw=tw, out=out, **files)
    _show_measures(summary["comparison"])
    show_files(out, "comparison.tsv")


def show_evaluation(directions: Mapping[str, Mapping[str, object]]) -> None:
    _show_measures([{"direction": name, **measures} for name, measures in directions.items()])


def _show_measures(rows: Sequence[Mapping[str, object]]) -> None:
    header = [HEADINGS.get(name, name.capitalize()) for name in rows[0]]
    show_table(header, (list(row.values()) for row in rows))


@commands.command()
def course(
    folder: WorkspaceFolder,
    cn: Annotated[str, Argument(metavar="CN", help="A Mainland term or context word.")],
    tw: Annotated[str, Argument(metavar="TW", help="A Taiwan term or context word.")],
) -> None:
    """Show a pair's probability in each iteration of --model em."""
    from ciqiao.align.papers.course import pair_course
    from ciqiao.workspace import Workspace

    rows = pair_course(Workspace.existing(folder), cn, tw)
    header = ["iteration", "ln P(cn,tw)", "P(tw|cn)", "P(cn|tw)", "rank"]
    show_table(header, (list(row.values()) for row in rows))


@commands.command()
def terms(
    cn_dictionary: Annotated[Path, Option(metavar="FILE", help="A Mainland dictionary.")],
    tw_dictionary: Annotated[Path, Option(metavar="FILE", help="A Taiwan dictionary.")],
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the lists.")],
    encoding: Encoding = None,
) -> None:
    """Split two dictionaries into cn-only, tw-only and common term lists, for align."""
    from ciqiao.align.papers.vocabularies import split_vocabularies, write_vocabularies
    from ciqiao.settings.read import ReadSettings
    from ciqiao.sources.lists.dictionary import read_dictionary

    read = ReadSettings(encoding=encoding)
    cn, tw = (read_dictionary(path, read)["word"] for path in (cn_dictionary, tw_dictionary))
    vocabularies = split_vocabularies(cn, tw)
    names = write_vocabularies(vocabularies, out)
    show_table(["vocabulary", "words"], ([name, len(v)] for name, v in vocabularies.items()))
    show_files(out, *names)
