"""The command that finds synonym sets."""

from typer import Typer

from ciqiao.cli import options
from ciqiao.cli.output import first_rows, show, show_files, show_rows
from ciqiao.cli.pairs import MinConfidence, Seeds
from ciqiao.runtime.notices import counted

commands = Typer()

SHOWN = 20


@commands.command()
def synonyms(
    sources: options.Sources,
    out: options.Out,
    min_confidence: MinConfidence = None,
    seeds: Seeds = None,
    dictionary: options.Dictionary = None,
    user_dictionary: options.UserDictionary = None,
    encoding: options.Encoding = None,
    text_field: options.TextField = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
) -> None:
    """Find synonym sets in one body of text, whichever regions' words are mixed in it."""
    from ciqiao.flows.server.launch import launch

    settings = options.settings_from(
        config,
        assignments,
        align=dict(min_confidence=min_confidence),
        text=dict(dictionary=dictionary, user_dictionary=user_dictionary),
        read=dict(encoding=encoding, text_field=text_field),
        search=dict(seeds=seeds),
    )
    summary = launch("synonyms.synonyms", settings, sources=sources, out=out)
    show_rows(first_rows(out, "synonyms.tsv", SHOWN), "word", "synonym", "confidence", "set")
    show(
        f"{counted(summary['synonyms'], 'pair')} of synonyms, in {counted(summary['sets'], 'set')}."
    )
    show_files(out, "synonyms.tsv", "report.html")
