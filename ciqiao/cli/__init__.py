"""The command line. Commands import what they need when they run, so that `--help` stays quick."""

import atexit
import gc
import sys

from typer import Typer

from ciqiao.cli import abbreviations, clean, convert, explain, export, pairs, papers, serve, words
from ciqiao.cli.output import write_utf8
from ciqiao.errors import CiqiaoError
from ciqiao.flows.signals import end_promptly
from ciqiao.runtime.memory import own_process

app = Typer(
    help="Find the words that differ between Mainland (cn) and Taiwan (tw) Chinese.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in (pairs, convert, words, abbreviations, explain, export, papers, clean, serve):
    app.add_typer(module.commands)


def main() -> None:
    write_utf8()
    end_promptly()
    own_process()
    # Else Python ends by searching every loaded library for garbage.
    atexit.register(gc.freeze)
    try:
        # Sources expand their own globs. Typer would do it on Windows, and turn one into many.
        app(prog_name="ciqiao", windows_expand_args=False)
    except CiqiaoError as error:
        print(f"ciqiao: {error}", file=sys.stderr)
        sys.exit(2)
