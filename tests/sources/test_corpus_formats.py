import csv
import gzip
import html
import io
import json
import re

import polars as pl
import polib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from ciqiao.errors import InputError
from ciqiao.formats.limits import LONGEST_LINE
from ciqiao.sources.lines import plain_batches

LINES = ["请先安装软件,再重启。", '他说"网络 很慢"。', "𠮷野家; U盘<3"]


def as_table(rows, delimiter=","):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(rows)
    return file.getvalue()


def as_parquet(columns):
    file = io.BytesIO()
    pl.DataFrame(columns).write_parquet(file)
    return file.getvalue()


def as_workbook(lines):
    book, file = Workbook(), io.BytesIO()
    for row in [["id", "內容"], *enumerate(lines)]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def as_catalogue(lines):
    catalogue = polib.POFile()
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Language-Team": "团队"}
    catalogue.extend(polib.POEntry(msgid=f"原文{n}", msgstr=line) for n, line in enumerate(lines))
    return catalogue


def as_json_lines(lines):
    return "\n".join(json.dumps({"id": 1, "title": "标题", "text": line}) for line in lines)


WRITERS = {
    "a.txt": "\r\n\r\n".join,
    "a.jsonl": as_json_lines,
    "wiki_00": as_json_lines,
    "lines.json": as_json_lines,
    "nested.jsonl": lambda lines: "\n".join(json.dumps({"a": {"b": [line]}}) for line in lines),
    "array.json": lambda lines: json.dumps([{"review": line} for line in lines], indent=1),
    "messages.json": lambda lines: json.dumps(dict(enumerate(lines)), indent=1),
    "a.csv": lambda lines: as_table([["id", "Text"], *enumerate(lines)]),
    "titled.csv": lambda lines: as_table(
        [["评论汇总"], [], ["编号", "内容"], *enumerate(lines)], ";"
    ),
    "unknown.csv": lambda lines: as_table([["id", "review"], *enumerate(lines)]),
    "bare.CSV": lambda lines: as_table(enumerate(lines)),
    "hinted.csv": lambda lines: "sep=|\n" + as_table([["id", "text"], *enumerate(lines)], "|"),
    "a.tsv": lambda lines: as_table([["id", "text"], *enumerate(lines)], "\t"),
    "a.parquet": lambda lines: as_parquet({"id": range(len(lines)), "review": lines}),
    "a.xlsx": as_workbook,
    "a.po": lambda lines: str(as_catalogue(lines)),
    "a.mo": lambda lines: as_catalogue(lines).to_binary(),
    "a.html": lambda lines: "".join(f"<p>{html.escape(line)}" for line in lines),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_lines_plain_or_packed(save, texts, name):
    path = save(name, WRITERS[name](LINES))
    assert texts(path) == LINES
    assert texts(save(f"{name}.gz", gzip.compress(path.read_bytes()))) == LINES


@settings(max_examples=150)
@given(
    st.sampled_from(sorted(WRITERS.keys() - {"a.mo", "a.xlsx", "a.parquet"})),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "gb18030"]),
    st.lists(st.text("软體𠮷a1，,;'\"<>&\\", max_size=8), min_size=2, max_size=6),
)
def test_any_text_survives_any_format(save, texts, name, encoding, middles):
    lines = [f"我们的问题{middle}已经解决" for middle in middles]
    assert texts(save(name, WRITERS[name](lines), encoding)) == lines


@settings(max_examples=400)
@given(
    st.sampled_from([*WRITERS, "a.md", "a.srt"]),
    st.lists(st.tuples(st.floats(0, 1), st.binary(max_size=3)), max_size=3),
)
def test_damaged_files_give_clean_lines_or_a_message(save, texts, name, damage):
    data = bytearray(save(name, WRITERS.get(name, "\n".join)(LINES)).read_bytes())
    for share, replacement in damage:
        start = int(share * len(data))
        data[start : start + 2] = replacement
    try:
        lines = texts(save(name, bytes(data)))
    except InputError as error:
        assert name in str(error)
    else:
        assert all(line and not re.search("[\0-\x1f]", line) for line in lines)


def test_lines_are_cleaned_and_keep_their_numbers(save, numbered):
    text = "\u3000\u3000软\u200b件\x00 ＡＢ１\n\n分词 之后\t的  句子\u2028下一句\x1a"
    expected = [(1, "软件 ＡＢ１"), (3, "分词 之后 的 句子"), (3, "下一句")]
    assert numbered(save("a.txt", text)) == expected


def test_equivalent_spellings_are_read_alike(save, texts):
    assert texts(save("a.txt", "cafe\u0301 \uf900")) == ["caf\xe9 \u8c48"]


@pytest.mark.parametrize("name", ["a.txt", "a.md", "a.html"])
@pytest.mark.parametrize("character", "啊<`[*_& ")
def test_one_character_repeated_gives_bounded_lines(save, texts, name, character):
    lines = texts(save(name, "好" + character * 500_000))
    assert lines[0].startswith("好") and max(map(len, lines)) <= LONGEST_LINE


def test_long_lines_are_split_at_sentence_ends(save, numbered):
    line = "他说：“这是一个句子，不算很长。”" * 1000
    *pieces, last = numbered(save("a.txt", f"{line}\n结束"))
    assert "".join(text for _, text in pieces) == line
    assert all(n == 1 and text.endswith("。”") and len(text) <= LONGEST_LINE for n, text in pieces)
    assert last == (2, "结束")


@pytest.mark.parametrize("size", [7, 1999, 2000, 2001, 5000])
def test_blocks_of_any_size_give_the_same_lines(size):
    text = "短行\n" + "啊" * 4500 + "\n\n" + "一句话。" * 1300 + "\n末行"
    blocks = [text[start : start + size] for start in range(0, len(text), size)]
    assert pl.concat(plain_batches(blocks)).equals(pl.concat(plain_batches([text])))


def test_html_loses_its_markup(save, numbered):
    page = """<!DOCTYPE html><title>标题</title><style>p { content: "样式" }</style>
<script>if (a < b) alert("脚本")</script><!-- 注释 --><![if IE]><![x[y]]>
<p title="属性>">安装<b>软</b>件&amp;驱动<br>第二行
<ruby>漢<rp>(</rp><rt>han</rt><rp>)</rp></ruby>字<td>甲<td>乙 &lt;b&gt; <a href="未完"""
    expected = [
        (1, "标题"),
        (3, "安装软件&驱动"),
        (3, "第二行"),
        (4, "漢字"),
        (4, "甲"),
        (4, "乙 <b>"),
    ]
    assert numbered(save("page.html", page)) == expected
    assert numbered(save("page", page)) == expected


def test_markdown_loses_its_markup(save, texts):
    page = """---
title: 元数据
---
# 标题 #
> - **注意：**请用[软件](http://x/a_(b))的 `a*b*c` 和 snake_case_name![图](a.png)[^1]
1. *强调*与__粗体__，2 * 3 \\* 4 &amp; <kbd>C#</kbd>

````python
```
print("代码")
````
<!--
注释
-->
| 甲 | 乙 |
|---|:-:|

[链接]: http://x "题"
"""
    assert texts(save("page.md", page)) == [
        "标题",
        "注意：请用软件的 a*b*c 和 snake_case_name",
        "强调与粗体，2 * 3 * 4 & C#",
        "甲",
        "乙",
    ]


def test_subtitles_keep_only_what_is_said(save, numbered):
    srt = (
        "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}<i>你好</i>\n再见\n\n2\n00:00:03,000 --> 0\n好\n"
    )
    vtt = (
        "WEBVTT\n\nNOTE 注释\n\n片头\n00:01.000 --> 00:02.000 line:0\n<v 甲>你<00:01.500>好&amp;\n"
    )
    assert numbered(save("a.srt", srt)) == [(3, "你好"), (4, "再见"), (8, "好")]
    assert numbered(save("a.vtt", vtt)) == [(7, "你好&")]


def test_catalogues_give_plurals_but_no_ids_comments_or_obsolete_entries(save, numbered):
    po = """# 注释
msgid ""
msgstr "Content-Type: text/plain; charset=GBK\\n"

msgctxt "语境"
msgid "原文"
msgid_plural "原文们"
msgstr[0] "一个"
"文件\\n第二行"

msgid "未译"
msgstr ""

#~ msgid "old"
#~ msgstr "过时"
"""
    assert numbered(save("a.po", po, "gbk")) == [(5, "一个文件"), (5, "第二行")]


def test_the_text_field_is_named_where_it_is_in_doubt(save, texts):
    path = save("a.csv", "id,question,answer\n1,问题,回答\n")
    with pytest.raises(InputError, match=r"\(question, answer\).*--text-field"):
        texts(path)
    with pytest.raises(InputError, match=r"no text field 'reply'.*id, question, answer"):
        texts(path, text_field="reply")
    assert texts(path, text_field="Answer") == texts(path, text_field="3") == ["回答"]
    assert texts(path, text_field="question, answer") == ["问题", "回答"]


def test_records_that_change_shape_late_are_still_read(save, texts):
    path = save("a.jsonl", '{"text": "甲"}\n' * 300 + '{"text": null}\n{"content": "乙\\ud83d"}')
    assert texts(path) == ["甲"] * 300 + ["乙"]


def test_a_stray_quote_swallows_no_rows(save, numbered):
    path = save("a.tsv", 'id\ttext\n1\t"没有结尾\n2\t他说"好"\n3\t"两\n行"\n')
    assert numbered(path) == [(2, '"没有结尾'), (3, '他说"好"'), (4, "两"), (4, "行")]


def test_unquoted_commas_in_the_last_column_are_text(save, texts):
    assert texts(save("a.csv", "id,text\n1,你好,世界\n2,再见\n")) == ["你好,世界", "再见"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.jsonl", '{"text": "好"}\n{"text": "坏\n', "line 2: not valid JSON"),
        ("a.jsonl", "[" * 200 + "]" * 200, "line 1: nested more than 100"),
        ("a.json", "[" * 100_000, "line 1: nested more than 100"),
        ("a.csv", 'id,text\n1,好\n2,"坏\n3,好\n', "line 3: a quotation mark"),
        ("a.csv", "text,id\n好,1\n好,2\n你好,世界,3\n", "line 4: has 3 cells"),
        ("a.csv", "好" + "," * 200_000, "line 1: has more than 100,000 cells"),
        ("a.po", 'msgid "a"\nmsgstr "好"\n坏\n', "line 3: not valid gettext"),
        ("a.parquet", b"PAR1\x15 cut short", "not valid Parquet"),
    ],
    ids=range(8),
)
def test_broken_files_are_named_with_line_and_cause(save, texts, name, content, message):
    with pytest.raises(InputError, match=f"{name}.* {message}"):
        texts(save(name, content))


def test_broken_json_lines_can_be_skipped(save, texts):
    assert texts(save("a.jsonl", '{"text": "坏\n{"text": "好"}'), lenient=True) == ["好"]
