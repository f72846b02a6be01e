"""Reading the sides as translations of each other, where they are."""

from ciqiao.align.parallel import em
from ciqiao.align.parallel.stages import AlignmentRound, Confirmed, Linked
from ciqiao.align.results import Evidence
from ciqiao.align.selection import Choice
from ciqiao.flows.windows import Windows
from ciqiao.learning.iterations import outcome
from ciqiao.localise.finding import find_files
from ciqiao.regions import SIDES
from ciqiao.runtime.notices import counted
from ciqiao.settings import Settings
from ciqiao.sources.search import is_search_source
from ciqiao.sources.sides import Sides
from ciqiao.tasks import parallel as tasks
from ciqiao.tasks.progress import say, step
from ciqiao.workspace import Workspace


def align_translations(
    workspace: Workspace, sides: Sides, windows: Windows, settings: Settings
) -> Linked | None:
    """None if the sides do not translate each other."""
    sources = [each for side in SIDES for each in sides.sources[side] if not is_search_source(each)]
    if settings.align.translations == "no" or not sources:
        return None
    files, trusting = list(map(str, find_files(sources))), settings.align.translations == "yes"
    with step("Looking for translations"):
        given = windows.shards, files, sides.regions, settings.read, trusting
        paired = tasks.pair_strings(workspace, *given)
    remarks, strings, plausible = paired.remarks()
    for remark in remarks:
        say(remark)
    if not plausible:
        return None
    with step("Aligning translations"):
        matrices = tasks.join_tokens(workspace, paired)
        rounds: list[AlignmentRound] = []
        while len(rounds) < em.MOST_ITERATIONS and not (rounds and rounds[-1].progress().converged):
            rounds.append(
                tasks.iterate_alignment(workspace, matrices, rounds[-1] if rounds else None)
            )
        linked = tasks.link_phrases(workspace, paired, matrices, rounds)
    fit = len(linked.strings.read("first"))
    unfit = f"; left out {strings - fit:,} as copied, stale or misaligned" * (fit < strings)
    say(f"Aligned {counted(fit, 'string')}{unfit}: {outcome(linked.history())}")
    return linked if fit else None


def confirmed(
    workspace: Workspace,
    linked: Linked,
    windows: Windows,
    choice: Choice,
    evidence: Evidence,
    settings: Settings,
) -> Confirmed:
    """The papers' models and listed terms keep their pairs: only a mined list is revised."""
    options = settings.align
    is_mined = options.model == "weighted" and not windows.listed_sides
    results, verdicts = (windows.tables, choice, evidence), (options.known, options.rejected)
    given = results, windows.regions, verdicts, settings.read
    return tasks.confirm_pairs(
        workspace, linked, *given, options.min_confidence if is_mined else None
    )
