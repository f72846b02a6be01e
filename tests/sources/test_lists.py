import csv
import io

import pytest
from format_samples import workbook
from hypothesis import given
from hypothesis import strategies as st

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.lists import read_pairs, read_terms
from ciqiao.runtime.notices import held_notices
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.dictionary import read_dictionary

READ = ReadSettings()
CN_TW = ("cn", "tw")
TERMS = ["软件", "U盘", "𠮷野家"]
PAIRS = [("软件", "軟體"), ("U盘", "隨身碟")]


@pytest.mark.parametrize(
    "content",
    [
        "软件\nU盘\n𠮷野家",
        "\r\n\u3000软\u200b件 \r\n\r\nU盘\xa0\r\n软件\r\n𠮷野家\r\n\x1a",
        "# 注释, 一行\n软件\nU盘\n𠮷野家\n",
        "Term\n软件\nU盘\n𠮷野家\n",
        "术语\n软件\nU盘\n𠮷野家\n",
        "我的词表\n\nＣＮ\n软件\nU盘\n𠮷野家\n",
        '"软件",\n"U盘",\n,\n"𠮷野家",\n',
        "软件, U盘, 𠮷野家\n",
        "软件 120 n\nU盘 7\n𠮷野家 3 nz\n",
        "软件、U盘、𠮷野家",
        "1\t软件\n2\tU盘\n3\t𠮷野家\n",
        "no;name\n1;软件\n2;U盘\n3;𠮷野家\n",
        "tw,zh-CN\n軟體,软件\n隨身碟,U盘\n網路,\n吉野家,𠮷野家\n",
        "词表,,\n编号,词语,备注\n1,软件,常用\n2,U盘\n3,𠮷野家,店名\n",
        workbook(cn=[["软件"], [], ["U盘"], ["𠮷野家"]], tw=[["軟體"]]),
    ],
    ids=range(15),
)
def test_term_lists_as_people_save_them(save, content):
    assert read_terms(save("terms.txt", content), READ, "cn") == TERMS


@pytest.mark.parametrize(
    "terms",
    [
        ["大陆", "软件"],
        ["软件", "Word", "术语"],
        ["CPU", "软件"],
        ["C++", "USB 接口", "ＡＢ１", "#号"],
    ],
)
def test_terms_are_not_mistaken_for_headers_or_changed(save, terms):
    assert read_terms(save("terms.txt", "\n".join(terms)), READ, "cn") == terms


@pytest.mark.parametrize(
    "content",
    [
        "软件\t軟體\nU盘\t隨身碟",
        "软件 軟體\nU盘\u3000 隨身碟\n",
        "cn tw\n软件 軟體\nU盘 隨身碟\n",
        "软件，軟體\nU盘，隨身碟\n",
        "软件 => 軟體\nU盘 => 隨身碟\n",
        "# cn\ttw\n软件\t軟體\n# 注释\nU盘\t隨身碟\n",
        "| Chinese (Taiwan) | term_cn |\n|---|:-:|\n| 軟體 | 软件 |\n| 隨身碟 | U盘 |\n",
        "source,target\n软件,軟體\nU盘,隨身碟\n",
        "sep=;\nTW;CN\n軟體;软件\n;\n隨身碟;U盘\n軟體;软件\n",
        "两岸用语, 2024\n\n臺灣用語,大陸用語,备注\n軟體,软件,常用\n隨身碟,U盘,\n",
        "1,软件,軟體,0.9\n2,U盘,隨身碟,0.8\n",
        "cn\ttw\tscore\tkind\n软件\t軟體\t1.5\tdifferent word\nU盘\t隨身碟\t1.2\tdifferent word\n",
        "cn,tw\n软件,軟體\ncn,tw\nU盘,隨身碟\n",
        workbook(notes=[["说明"]], pairs=[["标题"], [None, "CN", "TW"], *([1, *p] for p in PAIRS)]),
    ],
    ids=range(14),
)
def test_pair_lists_as_people_save_them(save, content):
    assert read_pairs(save("pairs.csv", content), READ) == PAIRS


def test_other_columns_and_lists_with_no_pairs(save):
    path = save("train.tsv", "全称\t简称\n北京大学\t北大\n")
    assert read_pairs(path, READ, ("abbr", "full")) == [("北大", "北京大学")]
    assert read_terms(path, READ, "full") == ["北京大学"]
    assert read_pairs(save("none.tsv", "cn\ttw\n"), READ) == []
    assert read_pairs(save("none.tsv", ""), READ) == []


cell = st.text("软體𠮷aＡ1,;\"'=+", max_size=4).map("电脑{}".format)


@given(
    st.lists(st.tuples(cell, cell), min_size=1, max_size=6, unique=True),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([[], [["cn", "tw"]], [["Title"], [], [" CN", "Tw "]]]),
)
def test_any_pairs_survive_a_spreadsheet(save, pairs, delimiter, quoting, encoding, top):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, quoting=quoting).writerows([*top, *pairs, *PAIRS * 4])
    assert read_pairs(save("pairs.csv", file.getvalue(), encoding), READ) == pairs + PAIRS


@given(st.text("软體a1 \t\n,;，\"#'=-cntw", max_size=25))
def test_any_text_gives_entries_or_a_message(save, text):
    for read in (read_terms, read_pairs, read_dictionary):
        try:
            entries = read(save("any.txt", text), READ)
        except InputError as error:
            assert "any.txt" in str(error)
        else:
            assert all(entries["word"] if read is read_dictionary else entries)


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_terms, "\n \n", "holds no terms"),
        (read_terms, "软件\n网络\t網路\n内存\n", "line 2: has several columns"),
        (read_terms, "软件\n" + "长" * 201, "line 2: .* longer than 200"),
        (read_terms, 'term,n\n"软\n件",1\n', "line 2: .* line break"),
        (read_terms, workbook(a=[["软件"]], b=[["网络"]]), r"several sheets \(a, b\)"),
        (read_terms, b"PK\x03\x04 not a workbook", "cannot be read as an .xlsx"),
        (read_pairs, "软件\t軟體\n网络\n内存\t記憶體\n", "line 2: '网络' has no partner"),
        (read_pairs, "软件\n网络\n", "line 1: '软件' has no partner"),
        (read_pairs, "软件,軟體,常用\n", "line 1: has more than two columns"),
        (read_pairs, "cn,tw\n软件,軟體,軟件\n", "line 2: has more cells"),
        (read_pairs, "軟體,软件\n網路,网络\n記憶體,计算机\n", "first column is in Traditional"),
        (read_dictionary, "软件 3\n网络 内存\n", "line 2: '网络 内存' is not one word"),
        (read_dictionary, "软件 -3 n\n", "line 1: '-3' is not a count"),
        (read_dictionary, "软件 2,5\n", "line 1: '2,5' is not a count"),
        (read_dictionary, "软件 12%\n", "line 1: '12%' is not a count"),
        (read_dictionary, "软件 3 名词\n", "line 1: .* is not one word"),
        (read_dictionary, "\n", "holds no entries"),
    ],
    ids=range(17),
)
def test_doubtful_lists_are_refused_with_line_and_cause(save, read, content, message):
    with pytest.raises(InputError, match=f"list.txt.*{message}"):
        read(save("list.txt", content), READ)


def test_the_other_sides_list_is_refused(save):
    with pytest.raises(InputError, match="lists tw terms, not cn terms"):
        read_terms(save("terms.txt", "tw\n軟體\n"), READ, "cn")


def test_too_many_terms_are_refused(save, monkeypatch):
    monkeypatch.setattr(limits, "MOST_TERMS", 2)
    with pytest.raises(InputError, match="more than 2 entries"):
        read_terms(save("terms.txt", "\n".join(TERMS)), READ)


def test_dictionary_entries_in_every_form(save):
    entries = {
        "云计算 5 n": ("云计算", 5),
        "区块链": ("区块链", None),
        "U盘 nz": ("U盘", None),
        "C++ nz 3": ("C++", 3),
        "台中\t１２\tns": ("台中", 12),
        "  7 网红": ("网红", 7),
        "元宇宙\u30001,200": ("元宇宙", 1200),
        "Edu Trust认证 2000": ("Edu Trust认证", 2000),
        "big data": ("big data", None),
        "删除 0": ("删除", 0),
        "# 4 x": ("#", 4),
        **{word: (word, None) for word in [")", "+", "#", '"', "１９９８年", "42", "１,６８２"]},
    }
    path = save("user.dict", "\r\n".join(["# 我的词典", *entries]), "utf-8-sig")
    assert read_dictionary(path, READ).rows() == list(entries.values())


@pytest.mark.parametrize(
    "content",
    [
        "云计算 5 n\nC++ 3\n",
        "云计算,5,n\nC++,3,nz\n",
        "Word Freq Tag\n云计算 5 n\nC++ 3 nz\n",
        "word\tscore\tcount\n云计算\t0.9\t5\nC++\t0.5\t3\n",
        workbook(words=[["词性", "词语", "词频"], ["n", "云计算", 5], [None, "C++", 3]]),
    ],
    ids=range(5),
)
def test_dictionaries_as_tables(save, content):
    assert read_dictionary(save("user.dict", content), READ).rows() == [("云计算", 5), ("C++", 3)]


@pytest.mark.parametrize(
    ("columns", "content"),
    [
        (("cn", "hk"), "香港用語,台灣用語,内地用语\n的士,計程車,出租车\n"),
        (("cn", "hk"), "zh-Hant-HK\tzh-Hans\n的士\t出租车\n"),
        (("cn", "hk"), "Traditional Chinese,Mainland China\n的士,出租车\n"),
        (("tw", "hk"), "Hong Kong,cn,Taiwan\n的士,出租车,計程車\n"),
        (("tw", "hk"), "繁體中文（中國香港）,繁體中文（台灣）\n的士,計程車\n"),
        (("tw", "hk"), "計程車 的士\n"),
    ],
    ids=range(6),
)
def test_pair_lists_of_any_two_regions(save, capsys, columns, content):
    terms = {"cn": "出租车", "tw": "計程車", "hk": "的士"}
    assert read_pairs(save("pairs.csv", content), READ, columns) == [tuple(map(terms.get, columns))]
    assert not capsys.readouterr().err


def test_a_list_for_other_regions_is_refused(save):
    with pytest.raises(InputError, match="lists cn and tw terms, not cn and hk terms"):
        read_pairs(save("pairs.tsv", "cn\ttw\n软件\t軟體\n"), READ, ("cn", "hk"))


HEADING_WORDS = ["大陆", "台湾", "简体中文", "繁体", "术语", "Word", "Taiwan", "中国大陆", "简称"]


@given(st.sampled_from(HEADING_WORDS), st.integers(0, 4), st.sampled_from(["cn", "tw", "term"]))
def test_a_term_is_never_dropped_unsaid(save, word, place, column):
    terms = ["软件", "打印机", "鼠标", "网络"]
    terms.insert(place, word)
    with held_notices() as said:
        try:
            read = read_terms(save("terms.txt", "\n".join(terms)), READ, column)
        except InputError as error:
            said.append(str(error))
            read = []
    assert read == terms or (place == 0 and f"line 1: {word!r}" in said[0])


@pytest.mark.parametrize("pair", [("大陆", "台灣"), ("简体中文", "正體中文"), ("中国大陆", "繁體")])
@pytest.mark.parametrize("place", range(3))
def test_a_pair_is_never_dropped_unsaid(save, capsys, pair, place):
    pairs = [*PAIRS[:place], pair, *PAIRS[place:]]
    read = read_pairs(save("pairs.csv", "\n".join(map(",".join, pairs))), READ, CN_TW)
    assert read == (pairs if place else PAIRS)
    assert ("is taken for the header" in capsys.readouterr().err) == (place == 0)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("硬件术语表（第二版）\n\n软件\nU盘\n𠮷野家", "passed over '硬件术语表（第二版）'"),
        ("硬件术语表（第二版）\n词语\n软件\nU盘\n𠮷野家", "passed over '硬件术语表（第二版）'"),
        ("待查：\n软件\nU盘\n𠮷野家", "passed over '待查：'"),
        ("1. 软件\n2. U盘\n3. 𠮷野家", ""),
        ("（1）软件\n（2）U盘\n（3）𠮷野家", ""),
        ("```text\n- 软件\n- U盘\n- 𠮷野家\n```", ""),
        (workbook(a=[["term"], *zip(TERMS)], notes=[["说明"]]), "passed over notes"),
        ("word\taccepted\n软件\ttrue\n他说\tfalse\nU盘\ttrue\n𠮷野家\ttrue", "passed over 1 row"),
    ],
    ids=range(8),
)
def test_what_is_no_term_is_left_out(save, capsys, content, warning):
    assert read_terms(save("terms.txt", content), READ, "hk") == TERMS
    said = capsys.readouterr().err
    assert warning in said and bool(said) == bool(warning)


def test_a_first_line_that_may_be_a_title_is_kept_with_a_warning(save, capsys):
    assert read_terms(save("terms.txt", "电脑\n\n软件\nU盘\n𠮷野家"), READ) == ["电脑", *TERMS]
    assert "line 1: '电脑' is taken for an entry" in capsys.readouterr().err


def test_a_title_may_stand_apart_above_pairs(save, capsys):
    assert read_pairs(save("pairs.tsv", "电脑\n\n软件\t軟體\nU盘\t隨身碟"), READ, CN_TW) == PAIRS
    assert "passed over '电脑'" in capsys.readouterr().err


@pytest.mark.parametrize("content", ["軟體,软件", "cn,tw\n軟體,软件\n網路,网络\n記憶體,计算机"])
def test_columns_that_look_swapped_get_a_warning(save, capsys, content):
    assert read_pairs(save("pairs.csv", content), READ, CN_TW)[0] == ("軟體", "软件")
    assert "the columns look swapped" in capsys.readouterr().err


@pytest.mark.parametrize("kept", [[], [("云计算", 5)]])
def test_words_that_were_turned_down_stay_out_of_a_dictionary(save, kept):
    rows = ["word\tcount\taccepted", "他说\t9\tfalse", *(f"{w}\t{n}\ttrue" for w, n in kept)]
    assert read_dictionary(save("words.tsv", "\n".join(rows)), READ).rows() == kept


@pytest.mark.parametrize("cell", ["a", '"a"', '"a,""b"'])
def test_a_row_past_the_limit_is_refused_however_it_is_quoted(save, texts, cell):
    path = save("wide.csv", "text,a\n软件" + f",{cell}" * limits.MOST_COLUMNS)
    for read in (texts, lambda path: read_pairs(path, READ)):
        with pytest.raises(InputError, match="line 2: has more than 100,000 cells"):
            read(path)


def test_delimiters_in_a_quoted_cell_are_no_cells(save, texts):
    text = "软," * limits.MOST_COLUMNS
    assert "".join(texts(save("long.csv", f'id,text\n1,"{text}"\n'))) == text


def test_workbooks_past_the_limits_are_refused(save, monkeypatch):
    monkeypatch.setattr(limits, "MOST_WORKBOOK_CELLS", 2000)
    monkeypatch.setattr(limits, "MOST_TERMS", 3)
    assert read_terms(save("far.xlsx", workbook(a=[{"ALL": term} for term in TERMS[:2]])), READ)
    for rows in ([{"ALL": term} for term in TERMS], [["软件"]] * 4):
        with pytest.raises(InputError, match="more than 3 rows or 2,000 cells"):
            read_terms(save("far.xlsx", workbook(a=rows)), READ)


@pytest.mark.parametrize(
    ("typed", "counts", "is_doubtful"),
    [
        (["1.200", "35"], [1200, 35], True),
        (["１２.０００", "1.200.000"], [12_000, 1_200_000], True),
        (["1.200.000", "35"], [1_200_000, 35], False),
        (["1.200", "0.125"], [1.2, 0.125], False),
        (["1.200", "2.5"], [1.2, 2.5], False),
        (["1.200", "3,400"], [1.2, 3400], False),
        (["1,200", "3,400"], [1200, 3400], False),
        (["1.2000", "35"], [1.2, 35], False),
    ],
)
@pytest.mark.parametrize("form", ["软件 {} n\n网络 {}", "word;count\n软件;{}\n网络;{}"])
def test_a_dot_in_a_count(save, capsys, form, typed, counts, is_doubtful):
    assert [*read_dictionary(save("user.dict", form.format(*typed)), READ)["count"]] == counts
    assert ("taken to mark thousands" in capsys.readouterr().err) == is_doubtful


@pytest.mark.parametrize(
    "content",
    [
        "软件 5\n网络 3\nTotal 8",
        "软件 5 n\n小计 5\n网络 3\n小计 3\n總計： 8",
        "word,count\nGrand Total,8\n软件,5\n网络,3",
        workbook(a=[["软件", 5], ["合计", 5]], b=[["网络", 3], ["合计", 3]]),
    ],
    ids=range(4),
)
def test_a_total_is_no_entry(save, capsys, content):
    assert read_dictionary(save("user.dict", content), READ).rows() == [("软件", 5), ("网络", 3)]
    assert "as the total of other counts" in capsys.readouterr().err


def test_a_word_for_a_total_is_an_entry_if_it_sums_nothing(save, capsys):
    assert len(read_dictionary(save("a.dict", "软件 5\n合计 4\n网络 3"), READ)) == 3
    assert not capsys.readouterr().err
    last = save("b.dict", "软件 5\n网络 3\n合计 4")
    assert len(read_dictionary(last, READ)) == len(read_terms(last, READ)) == 3
    assert "the last row, '合计', is taken for an entry" in capsys.readouterr().err
