"""The command that serves the proofreading page."""

import webbrowser
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Annotated

from typer import Argument, Option, Typer

from ciqiao.cli import texts
from ciqiao.cli.choices import Choices, with_choices
from ciqiao.errors import InputError
from ciqiao.flows.signals import end_in_own_time

commands = Typer()


@commands.command()
@texts.naming_files_harmlessly
@with_choices
def proofread(
    source: texts.Source = None,
    files: Annotated[
        list[str] | None,
        Argument(metavar="[FILE]...", help="Files, folders or globs. The page can open more."),
    ] = None,
    to: Annotated[str | None, Option(metavar="REGION", help="Convert for this region.")] = None,
    region: Annotated[
        str | None, Option("--for", metavar="REGION", help="Check a translation for this region.")
    ] = None,
    port: Annotated[
        int | None, Option(min=0, max=65535, help="On 127.0.0.1. Default: 4230, or any if taken.")
    ] = None,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    *,
    choices: Choices,
) -> None:
    """Review a document's changes in the browser, and keep your decisions."""
    from ciqiao.editor.proofread.desk import Desk
    from ciqiao.editor.proofread.live import LiveConverter
    from ciqiao.editor.proofread.records import Task
    from ciqiao.editor.proofread.server import ADDRESS, listening, server_of

    if to and region:
        raise InputError("give --to to convert, or --for to check, but not both")
    model, named = texts.model_and_files(source, files)
    documents = _documents(named)
    with listening(port) as listener:
        load = partial(texts.opened_converter, model)
        live = LiveConverter(choices.settings, load, choices.config)
        task = Task(mode="check" if region else "convert", region=live.target(to or region))
        desk = Desk(live, documents, task if to or region else None)
        if documents:
            desk.prepare(documents[0])
        address = f"http://{ADDRESS}:{listener.getsockname()[1]}/"
        print(f"Proofreading at {address} (Ctrl-C ends it)", flush=True)
        if not no_browser:
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        end_in_own_time()
        with suppress(KeyboardInterrupt):
            server_of(desk, listener).run([listener])


def _documents(named: list[str]) -> list[Path]:
    from ciqiao.formats.registry import is_known
    from ciqiao.localise.inputs import find_inputs

    if not named:
        return []
    inputs = find_inputs(named, obey_git=True)
    texts.say_skipped(inputs.skipped)
    for each in inputs.files:
        if each.is_stream:
            raise InputError(f"{each.name}: is not a file. Paste its text into the page.")
    return [each.path for each in inputs.files if each.is_named or is_known(each.path)]
