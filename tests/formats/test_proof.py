"""No result is given out that differs in more than its text, and what stays is told."""

import os
import re
import threading

import pytest
from format_samples import PACKAGES, SAMPLES, before, converted, revise, workbook, zipped

from ciqiao.errors import InputError
from ciqiao.formats import contents, limits, registry
from ciqiao.formats.documents import open_document, open_stream, open_text
from ciqiao.formats.encodings import streams
from ciqiao.formats.pieces import has_han
from ciqiao.formats.proof import UnsafeResultError
from ciqiao.formats.revisions import Revision
from ciqiao.regions import REGIONS

TW = REGIONS["tw"]
CUE = "1\n00:00:01,000 --> 00:00:02,000\n软件\n"


def glossary(term):
    def revise(pieces):
        starts = [piece.text.find("软件") for piece in pieces]
        return [
            Revision(piece.text, [(start, start + 2, term)] * (start >= 0))
            for piece, start in zip(pieces, starts, strict=True)
        ]

    return revise


@pytest.mark.parametrize(
    ("name", "content", "term"),
    [
        ("a.yml", "a: 软件", "null"),
        ("a.yml", "a: 软件", "1.5"),
        ("a.yml", "a: 软件", "*b"),
        ("a.yml", "a: [软件]", "甲, 乙"),
        ("a.yml", "a: 软件", "甲\u2028乙: 丙"),
        ("a.json", '{"a": "软件"}', "%s"),
        ("a.json", '{"a": "$NAME软件"}', "App"),
        ("a.arb", '{"a": "{n, plural, other {软件}}"}', "C#"),
        ("a.properties", "a=软件{0}", "it's"),
        ("a.properties", "a 软件", "=甲"),
        ("a.po", 'msgid "%d a"\nmsgstr "%d 软件"', "100%"),
        ("a.po", 'msgid "a"\nmsgstr "软件"', "甲\n"),
        ("a.csv", "id,text\n1,软件", "=A1"),
        ("a.srt", CUE, "360"),
        ("a.ftl", "a =\n  软件", ".b = c"),
        ("a.xlsx", workbook(a=[["text"], ["软件"]]), "甲\ufffe"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_a_term_that_would_change_the_structure_is_refused(save, name, content, term):
    path = save(name, content)
    assert converted(path, glossary("甲乙")) != path.read_bytes()
    with pytest.raises(InputError, match=name):
        converted(path, glossary(term))


def test_a_sign_that_is_harmless_in_its_place_is_written(save):
    assert converted(save("a.yml", "a: 用软件"), glossary("AT&T")).decode() == "a: 用AT&T"


def test_two_keys_do_not_become_one(save):
    path = save(
        "a.json", '{"zh-CN": "软件", "zh-Hans-CN": "软件", "zh_cn": "软件", "ZH_CN": "软件"}'
    )
    assert converted(path).decode().count("軟體") == 4
    path = save("a.jsonl", '{"zh-CN": "软件", "zh-cmn-Hans-CN": "软件"}')
    with pytest.raises(UnsafeResultError, match="2 different keys"):
        converted(path)


@pytest.mark.parametrize("name", ["a.json", "a.jsonl", "a.yml", "a.po", "a.properties", "a.ass"])
def test_a_fault_of_the_scanner_is_caught(save, monkeypatch, name):
    def too_wide(piece, revision):
        return [(piece.runs[0].start - 2, piece.runs[-1].end, "甲")]

    monkeypatch.setattr(contents, "source_edits", too_wide)
    with pytest.raises(UnsafeResultError, match=name):
        converted(save(name, before(SAMPLES[name])))


def test_every_parsed_format_has_a_skeleton():
    parsed = [form for form in registry.FORMATS if form.converts and form is not registry.PLAIN]
    assert [form.name for form in parsed if not hasattr(form.module, "skeleton")] == []


def left_of(path):
    document, places = open_document(path, TW), []
    document.on_left = places.append
    return b"".join(document.revised_bytes(revise)), sorted(places)


@pytest.mark.parametrize(
    ("name", "content", "reasons"),
    [
        (
            "a.txt",
            "软件 `甲` ~/乙 {丙}\n学校へ行く",
            {"`甲`": "code", "/乙": "a path", "{丙}": "a placeholder"}
            | {"学校へ行く": "another language"},
        ),
        (
            "a.json",
            '{"\\u7532": "软件", // 乙\n"b": {"message": "软件", "description": "丙"},'
            '"c": "丁.png"}',
            {"甲": "a key", "乙": "a comment", "丙": "a comment", "丁": "a path"},
        ),
        (
            "a.csv",
            "key,zh-CN,zh-TW,note\n甲,乙,软件,丙\n,,=丁,",
            {"甲": "a key", "乙": "another language", "丙": "a comment", "丁": "a formula"},
        ),
        ("a.po", '# 甲\nmsgid "乙"\nmsgstr "软件"', {"甲": "a comment", "乙": "a source string"}),
        (
            "a.xlsx",
            workbook(甲=[["key", "text"], ["乙", "软件"], ["b", '=A2&"丙"']]),
            {"甲": "a name", "乙": "a key", "丙": "a formula"},
        ),
    ],
    ids=lambda value: value[:6] if isinstance(value, str) else "",
)
def test_what_stays_is_told_with_its_reason(save, name, content, reasons):
    _, places = left_of(save(name, content))
    assert sorted((left.text, left.reason) for left in places) == sorted(reasons.items())


@pytest.mark.parametrize("name", SAMPLES)
def test_no_chinese_stays_unsaid(save, monkeypatch, name):
    monkeypatch.setattr(contents, "MOST_PIECES", 2)
    _, places = left_of(save(name, before(SAMPLES[name])))
    staying = re.sub("«[^»]*»", "", SAMPLES[name])
    assert sum(left.text.count("软") for left in places) == staying.count("软")
    assert all(has_han(left.text) for left in places)


def test_a_member_that_is_not_read_is_told(save):
    parts = {name: before(text) for name, text in PACKAGES["a.xlsx"].items()}
    _, places = left_of(save("a.xlsx", zipped({**parts, "xl/chart.xml": '<t f="宋体">图表</t>'})))
    assert [left.text for left in places if left.place.part == "xl/chart.xml"] == ["图表"]


@pytest.mark.parametrize("name", ["markdown", "md", ".md", "docs/unsaved.md"])
def test_a_string_opens_by_the_name_of_a_format_or_a_file(name):
    document = open_text("\ufeff软件\n\n    软件\n", name, TW)
    assert "".join(document.revised_text(revise)) == "\ufeff軟體\n\n    软件\n"


@pytest.mark.parametrize("name", ["markdwn", "a.docx"])
def test_a_string_is_not_opened_as_what_it_cannot_be(name):
    with pytest.raises(InputError, match=name):
        open_text("软件", name, TW)


def test_the_limit_counts_bytes(save, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_RECORD", 100)
    assert converted(save("a.json", f'["{"软" * 32}"]'))
    with pytest.raises(InputError, match="larger than"):
        converted(save("a.json", f'["{"软" * 33}"]'))


@pytest.mark.parametrize("encoding", ["utf-8", "gb18030"])
def test_each_line_of_a_pipe_is_answered_before_the_next_comes(monkeypatch, encoding):
    monkeypatch.setattr(streams, "PATIENCE_SECONDS", 0.01)
    reading, writing = os.pipe()
    # If an answer is held back, this ends the wait, and the next write fails.
    timer = threading.Timer(30, os.close, [writing])
    timer.start()
    with os.fdopen(reading, "rb") as pipe:
        answers = open_stream(pipe).revised_text(revise)
        for line in ["我们的问题已经解决，请安装软件\n", "乱\ufffd软件\n", "软件\n"]:
            os.write(writing, line.encode(encoding))
            assert next(answers).endswith("軟體\n")
        os.write(writing, b"\xff\xff\n")
        with pytest.raises(InputError, match="line 4: not valid"):
            next(answers)
    assert timer.is_alive()
    timer.cancel()
    os.close(writing)
