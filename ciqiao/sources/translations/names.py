"""Which of the two sides' files might translate each other."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ciqiao.formats.twins import features_of, likely_partners
from ciqiao.text.script import fold

# A file's first lines, by its path.
Openings = Mapping[str, Sequence[str]]
Steps = tuple[str, ...]

# Files whose names have no counterpart are compared by their text, if a side has no more of them.
MOST_COMPARED = 300
COMPARED_CHARACTERS = 2000

_SUBTAG = "han[st]|r?(?:cn|tw|hk|sg|mo)|ch[st]|[st]c|simplified|traditional"
_LANGUAGE = re.compile(
    rf"[-_.+ ]?(?:(?<![a-z])(?:b\+)?(?:zh|chinese|{_SUBTAG})(?:[-_+ ]?(?:{_SUBTAG}))*(?![a-z])"
    "|[简繁正][体中](?:中文)?)"
)


def paired_files(firsts: Openings, seconds: Openings) -> list[tuple[str, str]]:
    """A file of both sides; then paths that end alike but for a language; then like openings."""
    pairs = [(path, path) for path in firsts if path in seconds]
    steps = [
        _steps([path for path in own if path not in other])
        for own, other in ((firsts, seconds), (seconds, firsts))
    ]
    deepest = max(map(len, steps[0].values()), default=0)
    for depth in range(deepest, 0, -1):
        ones, others = (_by_ending(side, depth) for side in steps)
        for ending, paths in ones.items():
            if len(paths) == len(others.get(ending, ())) == 1:
                pairs.append((paths[0], others[ending][0]))
                del steps[0][paths[0]], steps[1][others[ending][0]]
    left, right = map(list, steps)
    if len(left) == len(right) == 1:
        return [*pairs, (left[0], right[0])]
    if left and right and max(len(left), len(right)) <= MOST_COMPARED:
        features = (
            features_of([" ".join(openings[path])[:COMPARED_CHARACTERS] for path in paths])
            for openings, paths in ((firsts, left), (seconds, right))
        )
        pairs += ((left[row], right[column]) for row, column in likely_partners(*features))
    return pairs


def _steps(paths: Sequence[str]) -> dict[str, Steps]:
    folded = fold("\0".join(paths)).split("\0")
    return {
        path: tuple(filter(None, re.split(r"[/\\]", _LANGUAGE.sub("", name))))
        for path, name in zip(paths, folded, strict=False)
    }


def _by_ending(steps: Mapping[str, Steps], depth: int) -> dict[Steps, list[str]]:
    paths = defaultdict(list)
    for path, own in steps.items():
        paths[own[-depth:]].append(path)
    return paths
