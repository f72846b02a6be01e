"""The commands for abbreviations."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ciqiao.cli import options
from ciqiao.cli.output import first_rows, show, show_files, show_rows, show_table

commands = Typer()

RESULT, SHOWN = "abbreviations.tsv", 10
Train = Annotated[Path | None, Option(metavar="FILE", help="Pairs (abbr, full) to learn from.")]
Submodels = Annotated[
    str | None,
    Option(metavar="LIST", help="Any of characters, pattern and length, with commas between."),
]


@commands.command()
def abbreviations(
    sources: options.Sources,
    out: options.Out,
    segmented: Annotated[
        bool, Option("--segmented", help="Spaces already part the words.")
    ] = False,
    train: Train = None,
    submodels: Submodels = None,
    min_score: Annotated[float | None, Option(help="The cut-off for accepted pairs.")] = None,
    dictionary: options.Dictionary = None,
    user_dictionary: options.UserDictionary = None,
    encoding: options.Encoding = None,
    text_field: options.TextField = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
) -> None:
    """Mine abbreviations and their full forms from text."""
    from ciqiao.abbreviations.lists import read_training_pairs
    from ciqiao.flows.server.launch import launch

    settings = options.settings_from(
        config,
        assignments,
        abbreviations={"train": train, "submodels": _split(submodels), "min_score": min_score},
        text={"dictionary": dictionary, "user_dictionary": user_dictionary},
        read={"encoding": encoding, "text_field": text_field},
    )
    read_training_pairs(settings.abbreviations.train, settings.read)
    summary = launch(
        "abbreviations.abbreviations", settings, sources=sources, out=out, segmented=segmented
    )
    show(f"Single character recovery {summary['recovery']}.")
    show(f"{summary['accepted']:,} of {summary['pairs']:,} pairs are accepted.")
    _show_result(out)


@commands.command()
def expand(
    folder: options.WorkspaceFolder,
    text: Annotated[str, Argument(metavar="TEXT", help="A sentence, in either script.")],
) -> None:
    """Cut a sentence into words and restore its abbreviations."""
    from ciqiao.workspace import Workspace

    workspace = Workspace.existing(folder)

    from ciqiao.abbreviations.expanding.expander import Expander

    words = Expander.load(workspace).expand(text)
    restored = " ".join(full or word for word, full in words.iter_rows() if word.strip(" "))
    show("\n".join(line.strip() for line in restored.split("\n")))
    if rows := words.drop_nulls().unique(maintain_order=True).rows():
        show()
        show_table(["abbr", "full"], rows)


@commands.command()
def abbreviate(
    file: Annotated[Path, Argument(metavar="FILE", help="Full forms, one to a line.")],
    out: options.Out,
    train: Train = None,
    submodels: Submodels = None,
    dictionary: options.Dictionary = None,
    user_dictionary: options.UserDictionary = None,
    encoding: options.Encoding = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
) -> None:
    """Make abbreviations for a list of full forms."""
    from ciqiao.abbreviations.lists import read_forms, read_training_pairs
    from ciqiao.flows.server.launch import launch

    settings = options.settings_from(
        config,
        assignments,
        abbreviations={"train": train, "submodels": _split(submodels)},
        text={"dictionary": dictionary, "user_dictionary": user_dictionary},
        read={"encoding": encoding},
    )
    read_forms(file, settings.read)
    read_training_pairs(settings.abbreviations.train, settings.read)
    summary = launch("abbreviations.abbreviate", settings, file=file, out=out)
    show(f"Abbreviated {summary['abbreviated']:,} of {summary['forms']:,} full forms.")
    _show_result(out)


def _split(names: str | None) -> list[str] | None:
    return None if names is None else [name.strip() for name in names.split(",")]


def _show_result(out: Path) -> None:
    show_rows(first_rows(out, RESULT, SHOWN), "abbr", "full", "score")
    show_files(out, RESULT)
