"""The command that serves editors."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from ciqiao.cli import texts
from ciqiao.cli.choices import Choices, with_choices

commands = Typer()


@commands.command()
@with_choices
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

    def set_up() -> Setup:
        settings = choices.settings()
        reviser = texts.opened_reviser(model, region, settings)
        return Setup(settings, reviser, texts.consulted(model, choices.config, settings))

    serve(Projects(set_up))
