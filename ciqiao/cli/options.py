"""Options that several commands share, and their way into the settings."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from ciqiao.errors import InputError
from ciqiao.regions import Region
from ciqiao.signatures import F, per_region
from ciqiao.sources.sides import CORPUS, TERMS

if TYPE_CHECKING:
    from ciqiao.settings import Settings

Sources = Annotated[list[str], Argument(metavar="SRC...", help="Files, folders or globs.")]
WorkspaceFolder = Annotated[Path, Argument(metavar="DIR", help="The --out folder of a job.")]
Out = Annotated[
    Path,
    Option(
        metavar="DIR",
        help="The workspace, for checkpoints and results.",
        callback=lambda out: Path(str(out).strip("\r\n")),
    ),
]
Config = Annotated[Path | None, Option(metavar="FILE", help="A TOML file of settings.")]
Assignments = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Any setting, such as align.iterations=6."),
]
Encoding = Annotated[str | None, Option(help="The files' encoding, if not to be detected.")]
TextField = Annotated[str | None, Option(help="The column or field that holds the text.")]
Dictionary = Annotated[Path | None, Option(metavar="FILE", help="Replaces jieba's dictionary.")]
UserDictionary = Annotated[Path | None, Option(metavar="FILE", help="Adds to the dictionary.")]
Model = Annotated[
    Literal["weighted", "em", "exact"] | None,
    Option(help="The default model, or that of the 2009 or the 2007 paper."),
]
Encoder = Annotated[
    str | None,
    Option(metavar="NAME", help="Rerank with this model, from Hugging Face or a folder."),
]
Known = Annotated[Path | None, Option(metavar="FILE", help="Pairs that you trust.")]
Rejected = Annotated[Path | None, Option(metavar="FILE", help="Pairs to keep out.")]
Gold = Annotated[Path | None, Option(metavar="FILE", help="Right pairs, to evaluate against.")]


def region_options(pattern: str, kind: object, metavar: str, text: str) -> Callable[[F], F]:
    """Give a command one option for each region, which it takes as `**keywords`."""

    def annotation(region: Region) -> object:
        return Annotated[kind, Option(metavar=metavar, help=text.format(region.label))]

    return per_region(pattern, annotation, leading=True)


corpora = region_options(CORPUS, list[str] | None, "SRC", "{} text. May be repeated.")
term_lists = region_options(TERMS, Path | None, "FILE", "The {} terms to pair.")


def settings_from(
    config: Path | None, assignments: list[str] | None, **flags: dict[str, object]
) -> "Settings":
    """Flags, given by section, outrank `--set`, which outranks the file. None means not given."""
    from ciqiao.localise.settings_file import load_settings

    overrides = dict(map(_parse_assignment, assignments or []))
    for section, values in flags.items():
        overrides |= {f"{section}.{key}": v for key, v in values.items() if v is not None}
    return load_settings(config, overrides)


def _parse_assignment(assignment: str) -> tuple[str, object]:
    name, equals, text = assignment.partition("=")
    if not equals:
        raise InputError(f"--set {assignment}: write it as NAME=VALUE")
    # Pydantic reads numbers and booleans from text; only lists and tables need TOML.
    if not text.startswith(("[", "{")):
        return name.strip(), text
    from ciqiao.localise.settings_file import parse_toml

    return name.strip(), parse_toml(f"value = {text}", f"--set {name}")["value"]
