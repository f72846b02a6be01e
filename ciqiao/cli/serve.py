"""The command that brings up the server, a worker and the deployments."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from ciqiao.cli.options import Assignments, Config, region_options, settings_from
from ciqiao.errors import InputError
from ciqiao.flows.signals import end_in_own_time
from ciqiao.sources.sides import CORPUS, Sides

commands = Typer()

corpora = region_options(CORPUS, list[str] | None, "SRC", "{} text, for the scheduled refresh.")


@commands.command()
@corpora
def serve(
    out: Annotated[Path | None, Option(metavar="DIR", help="The refresh's workspace.")] = None,
    cron: Annotated[str | None, Option(help="When to refresh. By default daily at 03:00.")] = None,
    timezone: Annotated[str | None, Option(help="For --cron. By default Asia/Taipei.")] = None,
    port: Annotated[int, Option(min=1, max=65535, help="The server's port on 127.0.0.1.")] = 4200,
    config: Config = None,
    assignments: Assignments = None,
    **sources: list[str] | None,
) -> None:
    """Run jobs from a web page, and refresh pairs on a schedule."""
    from ciqiao.flows.preflight import check_inputs
    from ciqiao.flows.server.environment import configure_prefect

    settings = settings_from(config, assignments)
    schedule = {name: value for name, value in [("cron", cron), ("timezone", timezone)] if value}
    inputs: dict[str, object] = {}
    if out and any(sources.values()):
        inputs = {**Sides.given(sources).parameters(), "out": str(out)}
        check_inputs(settings, inputs)
    elif out or any(sources.values()) or schedule:
        raise InputError("a scheduled refresh needs --out and the text of two regions")
    configure_prefect(settings, {})

    from ciqiao.flows.server import serve as serving

    end_in_own_time()
    with suppress(KeyboardInterrupt):
        serving.serve(serving.project(settings, inputs, schedule), port)
