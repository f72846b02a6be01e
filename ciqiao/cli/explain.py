"""The command that explains a result."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Typer

from ciqiao.cli.options import WorkspaceFolder
from ciqiao.cli.output import show, show_table
from ciqiao.regions import OTHER_SIDE, pair_columns

if TYPE_CHECKING:
    from ciqiao.report.explain import Explanation, Term

commands = Typer()

POSITIONS = {"left": "before", "right": "after", "near": "nearby"}


@commands.command()
def explain(
    folder: WorkspaceFolder,
    first: Annotated[
        str, Argument(metavar="TERM", help="A term. Alone, it may be of either side.")
    ],
    second: Annotated[
        str | None,
        Argument(metavar="[PARTNER]", help="The partner to weigh, if not the one found."),
    ] = None,
) -> None:
    """Show the evidence for a term or a pair: sentences, shared contexts and runners-up."""
    from ciqiao.report.explain import explain_all
    from ciqiao.workspace import Workspace

    for number, found in enumerate(explain_all(Workspace.existing(folder), first, second)):
        if number:
            show("\n" + "-" * 20)
        _show_explanation(found, is_lone=second is None)


def _show_explanation(found: "Explanation", *, is_lone: bool) -> None:
    from ciqiao.report.explain import runners_up

    _show_verdict(found, is_lone=is_lone)
    if found.aligned:
        strings, firsts, seconds, examples = found.aligned
        show(
            f"\nTranslated strings that link them: {strings:,}, of {firsts:,} / {seconds:,} in all"
        )
        for example in examples:
            show("  {}\n  {}".format(*example))
    for term in found.terms:
        _show_use(term, is_cut=found.has_vocabulary)
    if found.contexts:
        names = pair_columns(found.regions)
        show("\nShared contexts (times seen with the {} term / with the {} term)".format(*names))
        for position, label in POSITIONS.items():
            shared = [context for context in found.contexts if context["position"] == position]
            if shared:
                words = (f"{c['first']} {c['first_count']}/{c['second_count']}" for c in shared)
                show(f"  {label:7}{'  '.join(words)}")
    for term in found.terms:
        other = next((other for other in found.terms if other is not term), None)
        if candidates := runners_up(term, other):
            show(f"\nCandidates for {term.spelling} ({term.region.name})")
            show_table(
                ["  #", "term", "score", "paired with another"],
                ([f"{c['rank']:3}", c["spelling"], c["score"], c["taken_by"]] for c in candidates),
            )
    for name, row in found.listings:
        show(f"\nIn {name}: " + ", ".join(f"{key} {value}" for key, value in row.items()))


def _show_verdict(found: "Explanation", *, is_lone: bool) -> None:
    if found.pair:
        show(_pair_line(found.pair))
    else:
        terms = found.terms[:1] if is_lone else found.terms
        show(f"{' / '.join(term.spelling for term in terms)}: not paired")
    for pair in found.other_pairs:
        show(f"{'Also' if found.pair else 'Instead'}: {_pair_line(pair)}")


def _pair_line(pair: dict[str, Any]) -> str:
    facts: list[Any] = [
        f"rank {pair['rank']}",
        pair["confidence"] is not None and f"confidence {pair['confidence']:.2f}",
        f"score {pair['score']:.2f}",
        pair["kind"],
        pair["known"] and "given as known",
        pair["via"] and "by way of {} / {}".format(*pair["via"]),
    ]
    return f"{pair['first']} / {pair['second']}: {', '.join(filter(None, facts))}"


def _show_use(term: "Term", *, is_cut: bool) -> None:
    from ciqiao.report.examples import short_source

    if term.word and term.word[f"{term.side}_count"]:
        counts = (term.word[f"{side}_count"] for side in (term.side, OTHER_SIDE[term.side]))
        use = "seen {:,}×, and {:,}× on the other side".format(*counts)
    elif term.lines:
        use = f"in {term.lines:,} lines"
        use += ", but never cut as a word (see --user-dictionary)" * is_cut
    else:
        use = "not in the corpus"
    show(f"\n{term.spelling} ({term.region.name}): {use}")
    if term.renderings:
        show(
            "  translated as " + "  ".join(f"{word} {count:,}×" for word, count in term.renderings)
        )
    for before, word, after, source, line in term.examples:
        show(f"  {before}【{word}】{after}  ({short_source(source)}:{line})")
