"""The options that choose the converter and its lists, which several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ciqiao.cli.options import Assignments, Config, Encoding, Rejected, TextField, settings_from

if TYPE_CHECKING:
    from ciqiao.localise.project import Project
    from ciqiao.settings import Settings


@dataclass(frozen=True)
class Choices:
    """Each field is a flag."""

    layers: Annotated[
        list[Path] | None,
        Option("--with", metavar="DIR", help="One more workspace or model file, the last on top."),
    ] = None
    no_builtin: Annotated[bool, Option("--no-builtin", help="Leave out the built-in model.")] = (
        False
    )
    source_region: Annotated[
        str | None,
        Option("--from", metavar="REGION", help="Whose wording the text has. Default: any other."),
    ] = None
    field: Annotated[
        str | None,
        Option(metavar="NAME", help="What the text is about. Default: told from the text."),
    ] = None
    forms: Annotated[
        str | None, Option(metavar="TEXT", help="Variant characters to prefer, such as 臺裏.")
    ] = None
    quotes: Annotated[bool, Option("--quotes", help="Take in quotation marks too.")] = False
    code_comments: Annotated[
        bool, Option("--code-comments", help="Take in the comments in fenced code too.")
    ] = False
    min_confidence: Annotated[
        float | None, Option(min=0, max=1, help="Lower is bolder, higher more cautious.")
    ] = None
    known: Annotated[
        Path | None, Option(metavar="FILE", help="The glossary: pairs that always apply.")
    ] = None
    rejected: Rejected = None
    protected: Annotated[Path | None, Option(metavar="FILE", help="Terms to leave alone.")] = None
    text_field: TextField = None
    encoding: Encoding = None
    config: Config = None
    assignments: Assignments = None

    def project(self, folder: Path = Path()) -> "Project | None":
        from ciqiao.localise.project import find_project

        return find_project(folder, self.config)

    def settings(self, folder: Path = Path(), **more: dict[str, object]) -> "Settings":
        """The flags' on top of the project's. `more` has the command's own flags, by section."""
        convert: dict[str, object] = dict(
            layers=self.layers or None,
            builtin=False if self.no_builtin else None,
            source=self.source_region and self.source_region.lower(),
            field=self.field,
            forms=self.forms,
            quotes=self.quotes or None,
            code_comments=self.code_comments or None,
            min_confidence=self.min_confidence,
            known=self.known,
            rejected=self.rejected,
            protected=self.protected,
        )
        read: dict[str, object] = dict(encoding=self.encoding, text_field=self.text_field)
        given = settings_from(self.config, self.assignments, read=read, convert=convert, **more)
        return project.beneath(given) if (project := self.project(folder)) else given


def with_choices(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these flags, which it takes as its parameter `choices`."""

    @wraps(command)
    def run(**options: Any) -> None:
        choices = Choices(**{each.name: options.pop(each.name) for each in fields(Choices)})
        command(choices=choices, **options)

    own = [e for name, e in inspect.signature(command).parameters.items() if name != "choices"]
    parameters = [*own, *inspect.signature(Choices).parameters.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
