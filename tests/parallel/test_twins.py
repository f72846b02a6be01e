"""Pairing the paragraphs of twin pages."""

import random

import pytest
from translated import translated

from ciqiao.formats.twins import twin_paragraphs


@pytest.mark.parametrize("count", [8, 60, 2000])
def test_twins_are_found_among_added_and_dropped_paragraphs(count):
    draw, strings = random.Random(count), translated(count)
    rows, columns = ([at for at in range(count) if draw.random() < 0.85] for _ in range(2))
    twins = twin_paragraphs([strings[at][0] for at in rows], [strings[at][1] for at in columns])
    found = [(rows[row], columns[column]) for row, column in twins]
    right = {(at, at) for at in rows if at in columns}
    assert len(right.intersection(found)) >= 0.99 * len(right)
    assert len(set(found) - right) <= 0.015 * count
    assert all(sorted(set(side)) == list(side) for side in zip(*twins, strict=True))


def test_a_heading_is_paired_by_its_place_but_a_rewritten_paragraph_is_not():
    firsts = [
        "先安装这个软件。",
        "菜单",
        "然后重新启动电脑。",
        "旧的说明写在这里，现在已经不再适用。",
    ]
    seconds = [
        "先安裝這個軟體。",
        "功能表",
        "然後重新啟動電腦。",
        "歡迎來信告訴我們任何想法與建議事項。",
    ]
    assert twin_paragraphs(firsts, seconds) == [(0, 0), (1, 1), (2, 2)]


def test_a_moved_paragraph_has_no_twin():
    firsts, seconds = zip(*translated(4), strict=True)
    assert twin_paragraphs(firsts, [*seconds[1:], seconds[0]]) == [(1, 0), (2, 1), (3, 2)]


@pytest.mark.parametrize("sides", [([], []), (["一"], []), (["", "…"], ["", "—"])])
def test_pages_without_text_have_no_twins(sides):
    assert twin_paragraphs(*sides) == []
