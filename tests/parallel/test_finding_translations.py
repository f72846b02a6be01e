"""Noticing translations in files of every kind, and never in unrelated ones."""

import json

import polib
import pytest
from samples import planted_lines
from translated import table, traditional, translated

from ciqiao.regions import REGIONS
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.corpus import read_lines
from ciqiao.sources.translations.names import paired_files
from ciqiao.sources.translations.pairing import OPENING_LINES, find_translations
from ciqiao.text.script import converter

REGION_PAIR = REGIONS["cn"], REGIONS["tw"]
# No likeness of content could pair the last one.
STRINGS = [*translated(30), ("菜单", "功能表")]


def found(firsts, seconds, trusting=False):
    read = ReadSettings()
    openings = tuple(
        {str(p): next(read_lines(p, read, region))["text"][:OPENING_LINES].to_list() for p in paths}
        for paths, region in zip((firsts, seconds), REGION_PAIR, strict=True)
    )
    return find_translations(openings, REGION_PAIR, read, trusting=trusting)


def each(pattern, rows, before="", after=""):
    return before + "".join(pattern.format(*row) for row in rows) + after


ROWS = [(number, *pair) for number, pair in enumerate(STRINGS)]
TUV = '<tuv xml:lang="zh-{}"><seg>{}</seg></tuv>'
UNIT = '<trans-unit id="{}"><source>{}</source><target>{}</target></trans-unit>'
XLIFF = '<xliff version="1.2"><file source-language="zh-CN" target-language="zh-TW"><body>'
BOTH = {
    "a.tsv": table(STRINGS),
    "a.csv": each("{2},{1}\n", ROWS, "繁體中文,简体中文\n"),
    "a.jsonl": each('{{"zh-CN": "{1}", "zh-TW": "{2}"}}\n', ROWS),
    "a.json": json.dumps({f"k{n}": {"zh-CN": cn, "zh-TW": tw} for n, cn, tw in ROWS}),
    "a.xlf": each(UNIT, ROWS, XLIFF, "</body></file></xliff>"),
    "a.tmx": each(
        f"<tu>{TUV.format('CN', '{1}')}{TUV.format('TW', '{2}')}</tu>",
        ROWS,
        f"<tmx><body><tu>{TUV.format('TW', '只有一邊')}</tu>",
        "</body></tmx>",
    ),
}
CATALOGUES = {
    ".po": lambda rows: each('msgid "m{}"\nmsgstr "{}"\n\n', rows),
    ".mo": lambda rows: polib.pofile(CATALOGUES[".po"](rows)).to_binary(),
    ".tmx": lambda rows: each(
        '<tu><tuv xml:lang="en"><seg>m{}</seg></tuv><tuv xml:lang="zh"><seg>{}</seg></tuv></tu>',
        rows,
        "<tmx><body>",
        "</body></tmx>",
    ),
    ".properties": lambda rows: each("k{}={}\n", rows),
    ".json": lambda rows: json.dumps({"menu": {f"k{n}": text for n, text in rows}}),
    ".yml": lambda rows: each("k{}: {}\n", rows),
    ".ftl": lambda rows: each("k{} = {}\n", rows),
    ".strings": lambda rows: each('"k{}" = "{}";\n', rows),
    ".csv": lambda rows: each("k{},{}\n", rows, "key,text\n"),
    ".xml": lambda rows: each(
        '<string name="k{}">{}</string>', rows, "<resources>", "</resources>"
    ),
}


@pytest.mark.parametrize("name", BOTH)
def test_one_file_with_both_languages(save, name):
    path = save(name, BOTH[name])
    assert found([path], [path]).strings == STRINGS


@pytest.mark.parametrize("suffix", CATALOGUES)
def test_catalogues_are_paired_by_key_in_any_order(save, suffix):
    cn = save(f"zh_CN{suffix}", CATALOGUES[suffix]([(n, cn) for n, cn, _ in ROWS]))
    tw = save(f"zh_TW{suffix}", CATALOGUES[suffix]([(n, tw) for n, _, tw in ROWS[:4:-1]]))
    translations = found([cn], [tw])
    assert sorted(translations.strings) == sorted(STRINGS[5:])
    assert translations.remarks[0] == "The sides translate each other: paired 26 strings by key."


def test_unreviewed_entries_are_left_out(save):
    cn = save("cn.po", CATALOGUES[".po"]([(n, cn) for n, cn, _ in ROWS]))
    tw = save("tw.po", "#, fuzzy\n" + CATALOGUES[".po"]([(n, tw) for n, _, tw in ROWS]))
    translations = found([cn], [tw])
    assert translations.strings == STRINGS[1:]
    assert "Left out 1 unreviewed string." in translations.remarks


def test_a_catalogue_that_is_all_unreviewed_teaches_nothing(save):
    cn = save("cn.po", CATALOGUES[".po"]([(n, cn) for n, cn, _ in ROWS]))
    tw = save("tw.po", each('#, fuzzy\nmsgid "m{0}"\nmsgstr "{2}"\n\n', ROWS))
    assert found([cn], [tw], trusting=True).strings == []


def test_plain_files_are_paired_line_for_line_unless_they_slip(save):
    cn, tw = (save(f"{at}.txt", each(f"{{{at}}}\n", ROWS)) for at in (1, 2))
    assert found([cn], [tw]).strings == STRINGS
    slipped = save("slipped.txt", each("{2}\n", ROWS[:15] + ROWS[16:]))
    assert found([cn], [slipped]).strings == STRINGS[:15] + STRINGS[16:]


@pytest.mark.parametrize(("suffix", "pattern"), [(".md", "{}\n\n"), (".html", "<p>{}</p>")])
def test_twin_pages_are_paired_by_paragraph(save, suffix, pattern):
    cn = save(f"cn{suffix}", each(pattern, [[cn] for cn, _ in STRINGS]))
    tw = save(f"tw{suffix}", each(pattern, [["譯者的話"], *([tw] for _, tw in STRINGS)]))
    assert found([cn], [tw]).strings == STRINGS


@pytest.mark.parametrize(
    ("suffix", "pattern"), [(".txt", "{1}\n"), (".md", "{1}\n\n"), (".properties", "k{}={}\n")]
)
@pytest.mark.parametrize("count", [3, 400])
def test_unrelated_text_is_no_translation_however_alike(save, suffix, pattern, count):
    cn, tw = (
        save(f"{side}{suffix}", each(pattern, enumerate(planted_lines(side, count))))
        for side in ("cn", "tw")
    )
    assert found([cn], [tw]).strings == found([cn], [tw]).remarks == []


def test_a_list_of_unlike_terms_is_paired_only_on_trust(save):
    terms = [("激光", "雷射"), ("土豆", "馬鈴薯"), ("悉尼", "雪梨")]
    cn, tw = (save(f"terms{at}.txt", each(f"{{{at}}}\n", terms)) for at in (0, 1))
    assert found([cn], [tw]).strings == []
    assert found([cn], [tw], trusting=True).strings == terms


@pytest.mark.parametrize(("config", "teaches"), [("s2tw", False), ("s2twp", True)])
def test_a_converted_side_is_warned_of(save, config, teaches):
    lines = [f"{cn}{cn}软件" for cn, _ in STRINGS]
    path = save("converted.tsv", table([(cn, converter(config).convert(cn)) for cn in lines]))
    translations = found([path], [path])
    assert "machine-converted" in translations.remarks[-1]
    assert bool(translations.strings) == teaches


@pytest.mark.parametrize(
    ("cn", "tw"),
    [
        ("{}/locale/zh_CN/LC_MESSAGES/app.po", "{}/locale/zh_TW/LC_MESSAGES/app.po"),
        ("/a/zh_Hans/{}.po", "/b/deep/zh_Hant/{}.po"),
        ("{}/values-zh-rCN/strings.xml", "{}/values-b+zh+Hant/strings.xml"),
        ("{}/zh-Hans.lproj/Main.strings", "{}/zh-Hant.lproj/Main.strings"),
        ("{}_zh.properties", "{}_zh_TW.properties"),
        ("docs/{}.md", "docs/{}.zh-tw.md"),
        ("{}/zhCN.json", "{}/zhTW.json"),
        ("简体/{}说明.txt", "繁體/{}說明.txt"),
    ],
)
def test_files_are_paired_by_their_paths(cn, tw):
    firsts, seconds = ({p.format(name): ["一"] for name in "abc"} for p in (cn, tw))
    del firsts[cn.format("c")]
    pairs = paired_files(firsts, dict(reversed(seconds.items())))
    assert sorted(pairs) == [(cn.format(name), tw.format(name)) for name in "ab"]


def test_files_with_translated_names_are_paired_by_their_text():
    firsts = {"鼠标.md": ["学生参观工厂"], "网络.md": ["政府保护森林"]}
    seconds = {"網路.md": [traditional("政府保护森林")], "滑鼠.md": [traditional("学生参观工厂")]}
    assert paired_files(firsts, seconds) == [("鼠标.md", "滑鼠.md"), ("网络.md", "網路.md")]
