"""The command line. Commands import what they need when they run, so that `--help` stays quick."""

import atexit
import gc
from typing import Any

from typer import Typer
from typer.core import TyperGroup

from ciqiao.cli import (
    abbreviations,
    check,
    clean,
    convert,
    explain,
    export,
    lsp,
    pairs,
    papers,
    proofread,
    serve,
    synonyms,
    update,
    words,
)
from ciqiao.cli.output import standard_streams
from ciqiao.flows.signals import end_promptly
from ciqiao.runtime.editions import naming_what_to_install
from ciqiao.runtime.memory import own_process

PURPOSES = {
    "Convert and check your files": "convert check update proofread lsp",
    "Learn from your own text": "mine explain export synonyms demo",
    "Find new words and abbreviations": "words segment abbreviations expand abbreviate",
    "Pair lists of terms, and compare models": "align search terms compare evaluate course",
    "Run jobs": "serve clean",
}


class _ByPurpose(TyperGroup):
    def format_commands(self, context: Any, formatter: Any) -> None:
        for purpose, names in PURPOSES.items():
            commands = {name: self.commands[name] for name in names.split()}
            with formatter.section(purpose):
                formatter.write_dl(
                    [
                        (f"{name:13}", each.get_short_help_str(200))
                        for name, each in commands.items()
                    ]
                )


app = Typer(
    cls=_ByPurpose,
    help="Convert Chinese between the wordings of the Mainland (cn), Taiwan (tw) and Hong Kong "
    "(hk), and learn those wordings from your own text.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in (
    convert,
    check,
    update,
    proofread,
    lsp,
    pairs,
    explain,
    export,
    synonyms,
    words,
    abbreviations,
    papers,
    serve,
    clean,
):
    app.add_typer(module.commands)


def main() -> None:
    with standard_streams(), naming_what_to_install():
        end_promptly()
        own_process()
        # Else Python ends by searching every loaded library for garbage.
        atexit.register(gc.freeze)
        # Sources expand their own globs. Typer would do it on Windows, and turn one into many.
        app(prog_name="ciqiao", windows_expand_args=False)
