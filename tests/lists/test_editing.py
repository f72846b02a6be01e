"""A list that ciqiao edits reads back with the change, and keeps the rest."""

import pytest

from ciqiao import InputError
from ciqiao.formats.lists import read_pairs, read_terms
from ciqiao.formats.lists.editing import with_entry, without_entry
from ciqiao.settings.read import ReadSettings

MOUSE = {"cn": "鼠标", "tw": "滑鼠"}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", "cn\ttw\n鼠标\t滑鼠\n"),
        ("软件\t軟體", "软件\t軟體\n鼠标\t滑鼠\n"),
        ("cn\thk\n鼠标\t滑鼠仔\n", "cn\thk\ttw\n鼠标\t滑鼠仔\n鼠标\t\t滑鼠\n"),
        ("cn\ttw\thk\n鼠标\t甲\t乙\n", "cn\ttw\thk\n鼠标\t\t乙\n鼠标\t滑鼠\n"),
        ("cn\ttw\n鼠標\t老鼠\n", "cn\ttw\n鼠标\t滑鼠\n"),
        (
            "\ufeff# ours\r\nnote,台灣,大陸\r\nx,軟體,软件\r\n",
            "\ufeff# ours\r\nnote,台灣,大陸\r\nx,軟體,软件\r\n,滑鼠,鼠标\r\n",
        ),
    ],
)
def test_an_entry_is_added_in_the_lists_own_style(save, before, after):
    assert with_entry(save("list.tsv", before), MOUSE, replacing="cn").decode() == after


@pytest.mark.parametrize("term", ["=软件", '"软件"', "a,软件"])
def test_odd_terms_read_back(tmp_path, term):
    pairs, terms = tmp_path / "pairs.csv", tmp_path / "terms.txt"
    pairs.write_bytes(with_entry(pairs, {"cn": term, "tw": "軟體"}))
    assert read_pairs(pairs, ReadSettings()) == [(term, "軟體")]
    terms.write_bytes(with_entry(terms, {"term": "微软"}))
    assert read_terms(terms, ReadSettings()) == ["微软"]


def test_an_entry_is_removed_in_either_script(save):
    file = save("list.tsv", "cn\ttw\n鼠標\t滑鼠\n软件\t軟體\n")
    assert without_entry(file, MOUSE).decode() == "cn\ttw\n软件\t軟體\n"


def test_a_list_that_cannot_be_edited_is_named(save):
    with pytest.raises(InputError, match=r"old\.tsv: only a TSV or CSV file in UTF-8"):
        with_entry(save("old.tsv", "软件\t軟體\n", "gb18030"), MOUSE)
