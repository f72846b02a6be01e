"""The commands that pair terms."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option, Typer

from ciqiao.cli import options
from ciqiao.cli.output import first_rows, show, show_files, show_rows, show_table
from ciqiao.cli.papers import show_evaluation
from ciqiao.regions import pair_columns
from ciqiao.runtime.notices import counted
from ciqiao.sources.sides import Sides, parameters_of

if TYPE_CHECKING:
    from ciqiao.settings import Settings

commands = Typer()

SHOWN_PAIRS = 20
MinConfidence = Annotated[float | None, Option(metavar="0..1", help="Where the list ends.")]
Seeds = Annotated[
    Path | None, Option(metavar="FILE", help="Words to start from, for search sources.")
]


@commands.command()
def demo(
    out: options.Out = Path("ciqiao-demo"),
    config: options.Config = None,
    assignments: options.Assignments = None,
) -> None:
    """Convert a paragraph, then learn from some software's translations. Needs the demo extra."""
    from ciqiao.cli.showcase import show_builtin, show_mined
    from ciqiao.sources.demo import catalogues, write_reference

    sources = {side: catalogues(side) for side in ("cn", "tw")}
    settings = options.settings_from(config, assignments, align={"gold": write_reference(out)})
    show_builtin(settings)
    _run("mine", out, settings, sources)
    show_mined(out, settings)


@commands.command()
@options.corpora
def mine(
    out: options.Out,
    model: options.Model = None,
    encoder: options.Encoder = None,
    min_confidence: MinConfidence = None,
    seeds: Seeds = None,
    known: options.Known = None,
    rejected: options.Rejected = None,
    gold: options.Gold = None,
    dictionary: options.Dictionary = None,
    user_dictionary: options.UserDictionary = None,
    encoding: options.Encoding = None,
    text_field: options.TextField = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
    **sides: Any,
) -> None:
    """Find the terms that differ between two or three regions' corpora, with no term lists."""
    settings = options.settings_from(
        config,
        assignments,
        align=dict(
            model=model,
            encoder=encoder,
            min_confidence=min_confidence,
            known=known,
            rejected=rejected,
            gold=gold,
        ),
        text=dict(dictionary=dictionary, user_dictionary=user_dictionary),
        read=dict(encoding=encoding, text_field=text_field),
        search=dict(seeds=seeds),
    )
    _run("mine", out, settings, sides)


@commands.command()
@options.corpora
@options.term_lists
def align(
    out: options.Out,
    model: options.Model = None,
    encoder: options.Encoder = None,
    known: options.Known = None,
    rejected: options.Rejected = None,
    gold: options.Gold = None,
    dictionary: options.Dictionary = None,
    user_dictionary: options.UserDictionary = None,
    encoding: options.Encoding = None,
    text_field: options.TextField = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
    **sides: Any,
) -> None:
    """Pair listed terms: with the other side's list or, without one, with any of its words."""
    settings = options.settings_from(
        config,
        assignments,
        align=dict(model=model, encoder=encoder, known=known, rejected=rejected, gold=gold),
        text=dict(dictionary=dictionary, user_dictionary=user_dictionary),
        read=dict(encoding=encoding, text_field=text_field),
    )
    _run("align", out, settings, sides)


def _run(job: str, out: Path, settings: "Settings", given: dict[str, Any]) -> None:
    from ciqiao.flows.server.launch import launch

    each_two = [Sides.given(given, listed=True)] if job == "align" else Sides.each_two(given)
    summary = launch(f"pairs.{job}", settings, out=out, **parameters_of(each_two))
    if "parts" in summary:
        _show_concepts(out, summary)
    else:
        _show_results(out, pair_columns(each_two[0].regions), summary, settings)


def _show_concepts(out: Path, summary: dict[str, Any]) -> None:
    show()
    show_rows(first_rows(out, "pairs.tsv", SHOWN_PAIRS))
    show(f"{counted(summary['pairs'], 'concept')}. Each two regions' pairs have a folder.")
    parts = (f"{part}/{name}" for part in summary["parts"] for name in ("pairs.tsv", "report.html"))
    show_files(out, "pairs.tsv", "words.tsv", "report.html", *parts)


def _show_results(
    out: Path, columns: tuple[str, str], summary: dict[str, Any], settings: "Settings"
) -> None:
    if "evaluation" in summary:
        show()
        show_evaluation(summary["evaluation"])
    best = first_rows(out, "pairs.tsv", SHOWN_PAIRS)
    show()
    if best:
        show_table([*columns, "confidence", "kind"], (_shown(pair, columns) for pair in best))
        show()
    is_cut = "candidates" not in summary and settings.align.model == "weighted"
    cut = f" with a confidence of {settings.align.min_confidence:g} or more" * is_cut
    show(f"{summary['pairs']:,} pair{'s' * (summary['pairs'] != 1)}{cut}.")
    if summary.get("unmatched"):
        show(f"Listed terms left unpaired: {summary['unmatched']:,}. unmatched.tsv says why.")
    show_files(out, "pairs.tsv", "candidates.tsv", "unmatched.tsv", "words.tsv", "report.html")


def _shown(pair: dict[str, str], columns: tuple[str, str]) -> list[object]:
    confidence = "known" if pair["known"] == "true" else pair["confidence"][:5]
    return [*map(pair.get, columns), confidence, pair["kind"]]
