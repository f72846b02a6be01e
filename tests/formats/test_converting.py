"""Converting changes the text and nothing else."""

import gzip
import io

import pytest
from format_samples import (
    PACKAGES,
    SAMPLES,
    after,
    before,
    converted,
    leave,
    members_of,
    paragraph,
    revise,
    shared_workbook,
    word_parts,
    zipped,
)
from openpyxl import Workbook, load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.worksheet.table import Table

from ciqiao.errors import InputError
from ciqiao.formats import plain
from ciqiao.formats.documents import open_document, open_stream
from ciqiao.formats.languages import retagged
from ciqiao.formats.registry import is_known
from ciqiao.formats.revisions import Revision
from ciqiao.regions import REGIONS


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
@pytest.mark.parametrize("name", SAMPLES)
def test_only_the_text_changes(save, name, encoding, line_end):
    sample = SAMPLES[name].replace("\n", line_end)
    result = converted(save(name, before(sample), encoding))
    assert result.decode(encoding) == after(sample)
    assert result == after(sample).encode(encoding)


@pytest.mark.parametrize("name", PACKAGES)
def test_only_the_text_of_a_zipped_document_changes(save, name):
    parts = PACKAGES[name]
    path = save(name, zipped({member: before(text) for member, text in parts.items()}))
    result = members_of(converted(path))
    assert {m[0]: m[3].decode() for m in result} == {m: after(t) for m, t in parts.items()}
    assert [m[:3] for m in result] == [m[:3] for m in members_of(path.read_bytes())]


def workbook(save, rows, change=lambda sheet: None):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file)
    return save("a.xlsx", file.getvalue())


def cells(data):
    return [list(row) for row in load_workbook(io.BytesIO(data)).active.values]


def test_cells_that_share_a_string_change_apart(save):
    rows = [["key", "zh-CN", "zh-TW"], ["软件"] * 3, ["b", "U盘", "软件"], ["c", "请", "U盘"]]
    data = converted(save("a.xlsx", zipped(shared_workbook(rows))))
    assert cells(data)[1:] == [
        ["软件", "软件", "軟體"],
        ["b", "U盘", "軟體"],
        ["c", "请", "隨身碟"],
    ]
    strings = members_of(data)[-1][3].decode()
    assert strings.count("<si>") == 10 and 'uniqueCount="10"' in strings


def test_a_workbook_keeps_its_formulas_and_what_they_refer_to(save):
    rich = CellRichText("软", TextBlock(InlineFont(b=True), "件"))
    rows = [["请", "说"], [rich, 1.5], ["U盘", '=COUNTIF(A:A,"U盘")']]

    def add_table(sheet):
        sheet.add_table(Table(displayName="T", ref="B1:B3"))

    data = converted(workbook(save, rows, add_table))
    assert cells(data) == [["請", "說"], ["軟體", 1.5], rows[2]]
    assert load_workbook(io.BytesIO(data), rich_text=True).active["A2"].value[1].font.b


def findings(path, word="软件"):
    return [
        (tuple(piece.place(offset)), piece.is_silenced(offset))
        for batch in open_document(path, REGIONS["tw"]).batches()
        for piece in batch
        for offset in range(len(piece.text))
        if piece.text.startswith(word, offset)
    ]


def test_places_are_those_of_the_file(save):
    assert findings(save("a.json", '{\r\n"a": "\\n\\u8f6f件"}')) == [((2, 9, ""), False)]
    assert findings(save("a.html", "<p>\n&lt;<b>软</b>件")) == [((2, 8, ""), False)]
    assert findings(workbook(save, [[], [1, "有软件"]])) == [((1, 2, "Sheet!B2"), False)]
    parts = word_parts(paragraph() + paragraph("有软", "件"), header=paragraph("软件"))
    assert [place for place, _ in findings(save("a.docx", zipped(parts)))] == [
        (1, 2, "paragraph 2"),
        (1, 1, "header1, paragraph 1"),
    ]


@pytest.mark.parametrize("size", [9, 20, 1000])
def test_plain_text_gives_the_same_in_blocks_of_any_size(save, monkeypatch, size):
    monkeypatch.setattr(plain, "LONGEST_BLOCK", size)
    path = save("a.txt", "软件\r\n" + "很长的，" * 9 + "软件\r软件\n\n有软件")
    places = [place[:2] for place, _ in findings(path)]
    assert places == [(1, 1), (2, 37), (3, 1), (5, 2)]
    assert converted(path, leave) == path.read_bytes()
    assert converted(path).decode().count("軟體") == 4


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "软件 ciqiao: ignore\n软件\n# ciqiao: ignore\n软件\n软件"),
        ("a.md", "软件 <!-- ciqiao: ignore -->\n软件\n<!-- ciqiao: ignore -->\n\n软件\n软件"),
        ("a.yml", "a: 软件 # ciqiao: ignore\nb: 软件\n# ciqiao: ignore\nc: 软件\nd: 软件"),
        ("a.po", '# ciqiao: ignore\nmsgid "a"\nmsgstr "软件"\nmsgid "b"\nmsgstr "软件"\n' * 2),
    ],
)
def test_a_comment_silences_its_line_or_the_next_text(save, name, content):
    assert [silenced for _, silenced in findings(save(name, content))] == [True, False] * 2


def test_standard_input_is_passed_on_line_by_line():
    class Pipe:
        read = None

        def __init__(self):
            self.lines = ["软件\n".encode(), "请\n".encode(), b""]

        def read1(self, size):
            return self.lines.pop(0)

    pipe = Pipe()
    texts = open_stream(pipe).revised_text(revise)
    assert (next(texts), len(pipe.lines)) == ("軟體\n", 2)
    assert list(texts) == ["請\n"]


def test_shown_text_keeps_a_utf8_mark_and_has_no_zipped_markup(save):
    def shown(path):
        return "".join(open_document(path, REGIONS["tw"]).revised_text(revise))

    for name in ("a.txt", "a.md"):
        assert shown(save(name, "软件\r\n", "utf-8-sig")) == "\ufeff軟體\r\n"
        assert shown(save(name, "软件", "utf-16")) == "軟體"
    assert shown(save("a.docx", zipped(word_parts(paragraph("软", "件") * 2)))) == "軟體\n軟體\n"


def test_a_packed_file_stays_packed(save):
    path = save("a.csv.gz", gzip.compress("id,text\n1,软件\n".encode()))
    assert gzip.decompress(converted(path)).decode() == "id,text\n1,軟體\n"


def test_the_text_field_limits_what_changes(save):
    path = save("a.jsonl", '{"a": "软件", "b": {"c": "软件"}}')
    assert converted(path, text_field="b.c").decode() == '{"a": "软件", "b": {"c": "軟體"}}'


def test_an_encoding_that_cannot_hold_the_result_is_named(save):
    def simplify(pieces):
        return [Revision(piece.text.replace("體", "体").replace("軟", "软")) for piece in pieces]

    for name in ("a.txt", "a.md"):
        with pytest.raises(InputError, match=f"{name}, line 2: .*cp950, cannot hold '软'.*UTF-8"):
            converted(save(name, "我們的問題已經解決\n請安裝軟體", "big5"), simplify, "cn")
    po = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=%s\\n"\n'
    po += 'msgid "a"\nmsgstr "我们的软件"'
    assert converted(save("a.po", po % "GBK", "gbk")).decode("gbk").endswith('们的軟體"')
    with pytest.raises(InputError, match="line 4: its encoding, GB2312, cannot hold '軟'"):
        converted(save("a.po", po % "GB2312", "gbk"))


def test_a_word_that_would_break_the_syntax_is_refused(save):
    def with_comma(pieces):
        return [Revision(piece.text, [(0, 2, 'a,"b')]) for piece in pieces]

    assert converted(save("a.csv", 'id,text\n1,"软件"'), with_comma) == b'id,text\n1,"a,""b"'
    with pytest.raises(InputError, match=r"a\.csv, line 2: .* cannot be written there"):
        converted(save("a.csv", "id,text\n1,软件"), with_comma)


def test_of_two_other_regions_the_source_is_converted(save):
    path = save("a.csv", "zh-CN,zh-HK\n软件,软件\n")
    assert converted(path, source=REGIONS["cn"]).decode() == "zh-TW,zh-HK\n軟體,软件\n"
    with pytest.raises(InputError, match="holds zh-CN, zh-HK, and none is zh-TW"):
        converted(path)


@pytest.mark.parametrize(
    ("old", "region", "new"),
    [
        ("zh_TW", "cn", "zh_CN"),
        ("zh-tw", "hk", "zh-hk"),
        ("zh_Hans", "hk", "zh_Hant_HK"),
        ("zh-Hant", "hk", "zh-Hant"),
        ("zh-cmn-Hans", "tw", "zh-TW"),
        ("zh", "tw", "zh-TW"),
        ("繁體中文", "cn", "简体中文"),
        ("en-US", "tw", "en-US"),
    ],
)
def test_a_tag_keeps_its_manner(old, region, new):
    assert retagged(old, REGIONS[region]) == new


def test_programs_are_no_documents(save):
    assert is_known(save("a.ts", SAMPLES["a.ts"])) and is_known(save("a.PO", ""))
    assert not is_known(save("b.ts", "let a = '软件'")) and not is_known(save("a.py", ""))
