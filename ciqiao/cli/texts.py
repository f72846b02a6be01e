"""What the commands that work on people's files share: their arguments, start and end."""

import sys
from collections.abc import Callable, Iterable
from functools import cache, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, ParamSpec

from typer import Argument, Option

from ciqiao.cli.output import one_line, say
from ciqiao.errors import InputError
from ciqiao.runtime.disk import user_path
from ciqiao.runtime.ledger import DATABASE
from ciqiao.runtime.memory import collector_paused
from ciqiao.runtime.notices import notices_to

if TYPE_CHECKING:
    from ciqiao.convert.converter import Converter
    from ciqiao.convert.reviser import Reviser
    from ciqiao.localise.files import Round
    from ciqiao.localise.finding import Skipped
    from ciqiao.localise.update.job import Job
    from ciqiao.settings import Settings

P = ParamSpec("P")

Source = Annotated[
    str | None,
    Argument(metavar="DIR", help="A workspace or a model file. Default: the built-in model."),
]
Files = Annotated[
    list[str] | None,
    Argument(metavar="FILE", help="Files, folders or globs. Default: standard input."),
]
For = Annotated[
    str | None,
    Option("--for", metavar="REGION", help="Whose text it should be. Default: the second region."),
]


class _SeveralErrors(InputError):
    """Each has a line of its own."""


def naming_files_harmlessly(command: Callable[P, None]) -> Callable[P, None]:
    """A file's name may hold a line end, or codes that would drive the terminal."""

    @wraps(command)
    def run(*arguments: P.args, **options: P.kwargs) -> None:
        try:
            # A file that is read twice would else be remarked on twice.
            with notices_to(cache(say)):
                try:
                    command(*arguments, **options)
                finally:
                    sys.stdout.flush()
        except InputError as error:
            if not isinstance(error, _SeveralErrors):
                error.args = (one_line(str(error)),)
            raise

    return run


def model_and_files(first: str | None, rest: list[str] | None) -> tuple[Path | None, list[str]]:
    from ciqiao.localise.models import names_model

    if first is None:
        return None, []
    if names_model(first, is_alone=not rest):
        return Path(first), rest or []
    return None, [first, *(rest or [])]


def consulted(model: Path | None, config: Path | None, settings: "Settings") -> list[Path]:
    """What a command reads besides its texts."""
    values = [model, config, *(value for _, value in (*settings.convert, *settings.check))]
    every = (
        each for value in values for each in (value if isinstance(value, list | tuple) else [value])
    )
    paths = [user_path(each) for each in every if isinstance(each, Path)]
    return [*paths, *(path / DATABASE for path in paths)]


@collector_paused()
def opened_converter(source: Path | None, settings: "Settings") -> "Converter":
    from ciqiao.loading import load_converter

    converter = load_converter(source, settings=settings)
    if source and user_path(source).is_dir():
        add_samples_to_report(source)
    return converter


def add_samples_to_report(folder: Path) -> None:
    """The report shows sample changes once a converter has been built."""
    from ciqiao.training.cache import is_built_since
    from ciqiao.workspace import Workspace

    workspace = Workspace(user_path(folder).resolve())
    if is_built_since(workspace, workspace.root / "report.html"):
        from ciqiao.report.page import refresh_page

        refresh_page(workspace)


def opened_reviser(source: Path | None, region: str | None, settings: "Settings") -> "Reviser":
    from ciqiao.convert.converter import reviser_of

    return reviser_of(opened_converter(source, settings), region)


def say_skipped(skipped: Iterable["Skipped"]) -> None:
    from ciqiao.localise.finding import describe_skipped

    for line in describe_skipped(list(dict.fromkeys(skipped))):
        say(line)


def fail_if_any_failed(*rounds: "Round | Job") -> None:
    if errors := dict.fromkeys(one_line(str(error)) for each in rounds for error in each.errors):
        raise _SeveralErrors("\nciqiao: ".join(errors))
