"""Catalogues, tables and subtitles: which strings change, and what each entry is called."""

import json

import pytest
import yaml
from format_samples import S, after, before, converted, revise
from hypothesis import given, settings
from hypothesis import strategies as st

from ciqiao.formats import contents
from ciqiao.formats.documents import open_document, open_text
from ciqiao.formats.json import tree
from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.registry import text_format
from ciqiao.formats.trees import Mapping, Scalar
from ciqiao.formats.yaml import documents
from ciqiao.regions import REGIONS

EVENTS = "[Events]\n"
LINE = "Dialogue: 0,0:00:01.00,0:00:02.00,{},,0,0,0,,{}\n"
CUE = "00:00:01.000 --> 00:00:02.000\n"
CASES = {
    "keys that only look like languages": [
        ("a.json", f'{{"cn": "{S}", "ou": "{S}"}}'),
        ("a.json", f'{{"title": "{S}", "tc": {{"accept": "{S}", "read": "{S}"}}}}'),
        ("a.json", f'{{"tc": {{"accept": "{S}"}}}}'),
        ("a.json", f'{{"mo": "一«个|個»", "tu": "{S}", "sc": "{S}"}}'),
        ("a.json", f'{{"title": "{S}", "zh-CN": "«请|請»用中文{S}"}}'),
        ("a.json", f'[{{"cn": "{S}", "ou": "{S}"}}]'),
        ("a.json", f'{{"cn": "{S}", "us": "{S}", "en": "EN"}}'),
        ("a.json", f'{{"lang": {{"zh": "{S}用中文", "en": "{S}用英文"}}}}'),
        ("a.json", f'{{"traditional": {{"a": "{S}"}}, "simplified": {{"a": "«请|請»"}}}}'),
        ("a.jsonl", f'{{"cn": "{S}"}}'),
        ("a.yml", f"simplified: {S}\ntraditional: «请|請»\ntitle: {S}"),
        ("a.csv", f"cn,ou\n{S},{S}\n"),
    ],
    "keys that are languages": [
        ("a.json", f'{{"a": {{"«cn|tw»": "{S}", "en": "a"}}, "b": {{"«cn|tw»": "中文"}}}}'),
        ("a.json", f'{{"a": {{"«cn|tw»": "{S}", "en": "Software"}}}}'),
        ("a.json", f'{{"cn": {{"a": "软件"}}, "tw": {{"a": "{S}"}}}}'),
        ("a.json", f'{{"id": 1, "«zh-CN|zh-TW»": {{"a": "{S}"}}}}'),
        ("a.json", f'{{"a": "{S}", "b": "{S}", "c": {{"zh-CN": "软件", "zh-TW": "軟體"}}}}'),
        ("a.json", f'{{"a": "{S}", "locale": "«zh_CN|zh_TW»"}}'),
    ],
    "values that a program reads": [
        ("a.json", f'{{"icon": "软件.png", "a": "«请|請»下载{S}.zip"}}'),
        ("a.json", f'{{"type": "object", "properties": {{"软件": "{S}"}}, "required": ["软件"]}}'),
        ("a.yml", f"a: !include 软件\nb: !!str {S}"),
        ("a.csv", 'id,text\n1,=软件!A1\n2,"=""软件""&A1"\n3,+软件!A1\n4,@SUM(软件)\n5,=软件\n'),
        ("a.csv", f"id,text\n1,=== {S} ===\n2,- {S}\n3,=> {S}\n4,+{S}\n"),
    ],
    "valid YAML 1.2": [
        ("a.yml", f"a: [{S}?, b?{S}]"),
        ("a.yml", f"a:\t{S}\t# 软件\n\t\nb:\n  -\t{S}\t{S}\n"),
        ("a.yml", f"a: &软件 {S}\nb: *软件\nc: &a.b {S}"),
        ("a.yml", f'{{\n\t"a": "{S}"\n}}'),
    ],
    "escapes": [("a.json", '["«\\u8f6f|\\u8edf»\\/\\n", "«\\u8f6f|\\u8edf»«请|請»\\u0041"]')],
    "Japanese": [
        ("a.json", f'{{"a": "{S}", "b": "学校へ行く"}}'),
        ("a.ass", EVENTS + LINE.format("Dial-JP", "学校") + LINE.format("a", "«学|學»校")),
        ("a.ass", EVENTS + LINE.format("a", "«学|學»校\\N学校へ行く")),
        ("a.srt", f"1\n{CUE}«学|學»校{S}\n学校へ行く\n\n" * 2 + f"3\n{CUE}«学|學»校\n学校\n"),
        ("a.vtt", f"WEBVTT\n\n{CUE}<lang ja>学校\n学校</lang>«学|學»校<c.jp>学校</c>"),
        ("a.csv", f"a,b\n{S},学校へ行く\n{S},学校に行く\n«学|學»校,学校\n"),
        ("a.yml", "a: 学校へ行く\nb: 学校に行く\nc: 学校\n"),
    ],
    "subtitles": [
        ("a.vtt", f"WEBVTT\n\n{CUE} \n{S}\n\nNOTE 软件\n"),
        ("a.ass", EVENTS + LINE.format("a", "«软|軟»\\N«件|體»，«软|軟»{\\i1}\\n«件|體»")),
        ("a.srt", f"1\n{CUE}«软|軟»\n«件|體»\n"),
    ],
}


def with_school(pieces):
    return [new._replace(respelled=new.respelled.replace("学", "學")) for new in revise(pieces)]


@pytest.mark.parametrize(("name", "sample"), [case for kind in CASES.values() for case in kind])
def test_only_shown_chinese_changes(save, monkeypatch, name, sample):
    monkeypatch.setattr(contents, "MOST_PIECES", 2)
    assert converted(save(name, before(sample)), with_school).decode() == after(sample)


def texts(text, name="json"):
    return [
        piece.text for batch in open_text(text, name, REGIONS["tw"]).batches() for piece in batch
    ]


def test_the_names_of_languages_are_text_unless_each_is_in_its_own():
    names = {"en": "英语", "fr": "法语", "ja": "日语", "ko": "韩语", "zh-CN": "简体中文"}
    assert texts(json.dumps({"languages": names})) == [*names.values()]
    names = {"en": "English", "ja": "日本語", "zh-CN": "简体中文", "zh-TW": "繁體中文"}
    assert texts(json.dumps({"a": "软件", "languages": names})) == ["软件"]
    names = {"cn": "中国大陆", "tw": "台湾", "hk": "香港"}
    assert texts(json.dumps(names)) == [*names.values()]


def unit(value, state="translated"):
    return {"stringUnit": {"state": state, "value": value}}


PLURAL = {"variations": {"plural": {"other": unit("好", "needs_review")}}}
XCODE = {
    "a": {"localizations": {"zh-Hans": unit("好")}},
    "b": {"localizations": {"zh-Hans": PLURAL}},
}


@pytest.mark.parametrize(
    ("name", "text", "keys"),
    [
        ("a.json", '{"a": {"b/c": ["好", {"id": 7, "d": "好"}]}}', ["/a/b~1c/0", "/a/b~1c/id=7/d"]),
        ("a.json", '{"a": {"zh-CN": "好", "en": "ok"}}', ["/a"]),
        ("a.jsonl", '{"key": "k", "title_zh_CN": "好"}', ["/id=k/title"]),
        ("a.yml", "zh-CN:\n  a: 好\n  b: [好]", ["/a", "/b/0"]),
        ("a.yml", "a: 好\n---\na: 好", ["/a", "1:/a"]),
        ("a.csv", "key,zh-CN\nk,好\n,好", ["/id=k", "/1"]),
        ("a.arb", '{"a": "好"}', ["a"]),
        ("a.xcstrings", json.dumps({"strings": XCODE}), ["a", "b[plural][other]?"]),
        ("a.properties", "a\\ b=好", ["a b"]),
        ("a.ftl", "-a = 好\nb =\n  .c = { $n ->\n *[one] 好\n}", ["-a", "b.c[one]"]),
        ("a.srt", f"1\n{CUE}好", ["00:00:01.000-00:00:02.000[0]"]),
        (
            "a.po",
            '#, c-format, fuzzy\nmsgctxt "c"\nmsgid "a"\nmsgstr "好"\n\n#, fuzzy\n#~ msgid "x"\n\n'
            'msgid "b"\nmsgid_plural "bs"\nmsgstr[0] "好"',
            ["c\x04a?", "b[0]"],
        ),
    ],
)
def test_an_entry_has_a_key_and_says_if_it_is_unreviewed(save, name, text, keys):
    pieces = [
        p for batch in open_document(save(name, text), REGIONS["tw"]).batches() for p in batch
    ]
    assert [piece.key + "?" * piece.is_unreviewed for piece in pieces] == keys


@pytest.mark.parametrize(
    ("name", "frame", "entry"),
    [
        ("a.json", '{{"z": 1, {} }}', '"a" : "好"'),
        ("a.yml", "z: 1\n{} # c\n", "a: '好'"),
        ("a.po", "\n{}\n\n# end", '#. note\nmsgid "a"\nmsgstr ""\n"好"'),
        ("a.properties", "# c\n  {}\n", "a = \\\n  好"),
    ],
)
def test_a_piece_knows_the_extent_of_its_entry(tmp_path, name, frame, entry):
    source = Source(tmp_path / name, frame.format(entry))
    found = text_format(source.path, source.text).scan(source)
    (piece,) = (one for one in found if isinstance(one, Piece) and one.text == "好")
    assert source.text[slice(*piece.extent)] == entry


WORDS = st.text(st.sampled_from("软件a \"'\\/{}[],:#\n\t𠮷é"), max_size=5)
VALUES = st.recursive(
    WORDS | st.none(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=8,
)


def plain(node, text_of):
    if isinstance(node, Mapping):
        return {text_of(key): plain(value, text_of) for key, value in node.entries}
    if isinstance(node, list):
        return [plain(item, text_of) for item in node]
    return text_of(node) if isinstance(node, Scalar) else None


@settings(max_examples=150, derandomize=True, deadline=None)
@given(VALUES, st.booleans(), st.sampled_from([None, 1]))
def test_the_trees_are_those_that_json_and_yaml_load(tmp_path_factory, value, in_ascii, indent):
    path = tmp_path_factory.getbasetemp()
    root = tree(Source(path, json.dumps(value, ensure_ascii=in_ascii, indent=indent))).node(1)
    assert plain(root, lambda scalar: scalar.text) == value
    assert plain(root, lambda scalar: "".join(run.text for run in scalar.piece().runs)) == value
    written = yaml.safe_dump(value, allow_unicode=not in_ascii, default_flow_style=bool(indent))
    (root,) = documents(Source(path, written))
    assert plain(root, lambda scalar: scalar.text) == yaml.load(written, yaml.BaseLoader)
