"""The command line. Commands import what they need when they run, so that `--help` stays quick."""

import sys
from io import TextIOWrapper

from typer import Typer

from ciqiao.cli import abbreviations, evidence, export, pairs, papers, serve, words
from ciqiao.errors import CiqiaoError
from ciqiao.workspace.memory import configure_allocator

app = Typer(
    help="Find the words that differ between Mainland (cn) and Taiwan (tw) Chinese.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in (pairs, words, abbreviations, evidence, export, papers, serve):
    app.add_typer(module.commands)


def main() -> None:
    # A terminal or pipe in a legacy code page cannot show every character.
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    configure_allocator()
    try:
        app(prog_name="ciqiao")
    except CiqiaoError as error:
        print(f"ciqiao: {error}", file=sys.stderr)
        sys.exit(2)
