"""What `run.memory_gb` allows. The sizes are peaks on news text, with the temporary server."""

from collections.abc import Sequence

from ciqiao.errors import InputError
from ciqiao.runtime.notices import notify
from ciqiao.runtime.threads import cores
from ciqiao.settings import Settings
from ciqiao.settings.run import RunSettings

# The libraries, the dictionary and the server.
IDLE_GB = 0.8
# The hungriest stage, for one corpus and for more. It stops growing once its samples are full.
STAGE_GB = {1: 0.8, 2: 1.05}
CHARACTERS_THAT_FILL = 12_000_000
# Counting contexts holds a side's token ids.
BYTES_HELD_A_CHARACTER = 2.5
BYTES_A_CHARACTER_OF_A_SHARD = 120


def tasks_at_once(settings: RunSettings) -> int:
    each = max(*STAGE_GB.values(), settings.shard_characters * BYTES_A_CHARACTER_OF_A_SHARD / 1e9)
    return max(1, min(cores(), int((settings.memory_gb - IDLE_GB) / each)))


def least_gb(characters: Sequence[int]) -> float:
    """What a job on corpora of these sizes needs, with one task at a time."""
    fill = min(1, max(characters) / CHARACTERS_THAT_FILL) ** 0.5
    held = BYTES_HELD_A_CHARACTER * max(characters) / 1e9
    return round(IDLE_GB + STAGE_GB[min(len(characters), 2)] * fill + held, 1)


def check_fits(settings: Settings, characters: Sequence[int]) -> None:
    """Refuse a job that cannot stay within its memory. Under lowered bounds, it may, so warn."""
    allowed, needed = settings.run.memory_gb, least_gb(characters)
    if needed <= allowed:
        return
    lack = f"this much text needs about {needed:g} GB, and run.memory_gb is {allowed:g}"
    if any(own < usual for own, usual in zip(_bounds(settings), _bounds(Settings()), strict=True)):
        notify(f"Warning: at the default bounds, {lack}.")
    else:
        raise InputError(
            f"{lack}. Raise it, or lower words.max_candidates, align.max_terms or "
            "align.occurrences."
        )


def _bounds(settings: Settings) -> tuple[int, ...]:
    return settings.words.max_candidates, settings.align.max_terms, settings.align.occurrences
