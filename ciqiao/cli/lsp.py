"""The command that serves editors."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from ciqiao.cli import texts
from ciqiao.cli.choices import Choices, with_choices

commands = Typer()


@commands.command()
@with_choices
@texts.naming_files_harmlessly
def lsp(
    source: texts.Source = None,
    region: texts.For = None,
    # Many editors add it unasked.
    stdio: Annotated[bool, Option("--stdio", hidden=True)] = False,
    *,
    choices: Choices,
) -> None:
    """Check text as it is typed: a language server on standard input and output."""
    from ciqiao.editor.lsp.projects import Projects, Setup
    from ciqiao.editor.lsp.server import serve

    model = Path(source) if source else None

    def set_up(folder: Path) -> Setup:
        project, settings = choices.project(folder), choices.settings(folder)
        return Setup(
            project, settings, texts.consulted(model, project.file if project else None, settings)
        )

    serve(Projects(set_up, partial(texts.opened_converter, model), region, choices.config))
