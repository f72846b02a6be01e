"""What each format's result looks like, to the byte."""

# ruff: noqa: E501
import json
import random
import re
import shutil
import subprocess
from functools import partial
from pathlib import Path

import openpyxl
import polib
import pytest
from lxml import etree

PO_HEADER = 'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=UTF-8\\n"\n"{}\\n"\n\n'
CN, TW = (
    PO_HEADER.format("Language: zh_CN"),
    PO_HEADER.format("Plural-Forms: nplurals=2; plural=n>1;"),
)

# A suffix, the source, the target, and what the target becomes.
CASES = {
    "JSON's comments, commas, joints and indentation": (
        ".json",
        '{\n  "a": "一",\n  // 注\n  "b": {\n    "c": ["软件"]\n  },\n  "d": "鼠标", "e": 1\n}',
        '{\n\t"a" : "壹", // 好\n\t"d" : null /* 空 */\n}\n',
        '{\n\t"a" : "壹", // 好\n\t// 注\n\t"b" : {\n\t\t"c" : ["軟體"]\n\t},\n'
        '\t"d" : "滑鼠", /* 空 */\n\t"e" : 1\n}\n',
    ),
    "an empty object": (".json", '{\n  "a": "软件"\n}', "{}\n", '{\n  "a": "軟體"\n}\n'),
    "the last of two equal keys": (
        ".json",
        '{"a": "一", "b": "一", "b": "软件"}',
        '{"a":"壹","a":"貳"}',
        '{"a":"壹","a":"貳","b":"軟體"}',
    ),
    "a menu of languages": (
        ".json",
        '{"languages": {"zh-CN": "简体中文", "zh-TW": "繁體中文"}, "a": "软件", "b": "鼠标"}',
        '{"languages": {"zh-CN": "简体中文", "zh-TW": "正體中文"}, "b": "滑鼠"}',
        '{"languages": {"zh-CN": "简体中文", "zh-TW": "正體中文"}, "a": "軟體", "b": "滑鼠"}',
    ),
    "a browser extension's notes": (
        ".json",
        '{"a": {"message": "一", "description": "A"}, "b": {"message": "软件", "description": "B"}}',
        '{"a": {"message": "壹"}}',
        '{"a": {"message": "壹"}, "b": {"message": "軟體", "description": "B"}}',
    ),
    "a list whose words share no character": (
        ".json",
        '{"list": ["鼠标", "软件", "内存", "U盘"]}',
        '{"list": ["記憶體"]}',
        '{"list": ["滑鼠", "軟體", "記憶體", "隨身碟"]}',
    ),
    "YAML's blocks, lists and blanks": (
        ".yml",
        "zh-CN:\n  a: 一\n  b: |\n    软件\n      鼠标\n  c: 软件\n  d:\n    e:\n    - 软件\n  f: [软件]\n",
        "# 頭\nzh-Hant:\n    a: 壹  # 好\n    c:   # 空\n    d: {}\n",
        "# 頭\nzh-Hant:\n    a: 壹  # 好\n    b: |\n      軟體\n        滑鼠\n    c: 軟體   # 空\n"
        "    d:\n      e:\n      - 軟體\n    f: [軟體]\n",
    ),
    "YAML with no entry yet": (".yml", "zh-CN:\n  a: 软件\n", "zh-TW:\n", "zh-TW:\n  a: 軟體\n"),
    "YAML with only a comment": (".yml", "a: 软件\n", "# 頭\n", "# 頭\n\na: 軟體\n"),
    "escaped properties with no last line end": (
        ".properties",
        "a = 一\n# 注\nb = 软件\\\n  鼠标\nc = 软件\n",
        "c\r\na=\\u58F9",
        "c=\\u8EDF\\u9AD4\r\na=\\u58F9\r\n# \\u6CE8\r\nb=\\u8EDF\\u9AD4\\\r\n  \\u6ED1\\u9F20",
    ),
    "gettext's flags, plurals and obsolete entries": (
        ".po",
        CN + '# 大陆\n#: a.c:1\n#, c-format\nmsgid "a"\nmsgid_plural "as"\nmsgstr[0] "%d 软件"\n\n'
        'msgid "b"\nmsgstr "鼠标"\n\nmsgid "c"\nmsgstr "软件"\n\n#~ msgid "d"\n#~ msgstr "软件"\n',
        TW + '# 台灣\nmsgid "b"\nmsgstr ""\n\n#~ msgid "c"\n#~ msgstr "舊"\n',
        TW + '#: a.c:1\n#, fuzzy, c-format\nmsgid "a"\nmsgid_plural "as"\nmsgstr[0] "%d 軟體"\n'
        'msgstr[1] "%d 軟體"\n\n# 台灣\n#, fuzzy\nmsgid "b"\nmsgstr "滑鼠"\n\n'
        '#~ msgid "c"\n#~ msgstr "舊"\n',
    ),
    "Android's arrays, plurals and what stays untranslated": (
        ".xml",
        '<resources>\n  <string name="id" translatable="false">软件</string>\n'
        '  <color name="c">#fff</color>\n  <string name="a">软件</string>\n'
        '  <string-array name="l">\n    <item>软件</item>\n  </string-array>\n'
        '  <plurals name="p"><item quantity="one">一</item><item quantity="other">多</item></plurals>'
        "\n</resources>",
        '<resources>\n    <string name="a" x="1"/>\n'
        '    <plurals name="p"><item quantity="other">些</item></plurals>\n</resources>',
        '<resources>\n    <string name="a" x="1">軟體</string>\n'
        '    <string-array name="l">\n        <item>軟體</item>\n    </string-array>\n'
        '    <plurals name="p"><item quantity="other">些</item></plurals>\n</resources>',
    ),
    "no resources yet": (
        ".xml",
        '<resources>\n  <string name="a">软件</string>\n</resources>',
        "<resources/>",
        '<resources>\n  <string name="a">軟體</string>\n</resources>',
    ),
    "Fluent's comments and attributes": (
        ".ftl",
        "## 节\n\n# 注\na = 软件\n    .title = 鼠标\nb = 一\n",
        "## 節\n\nb = 壹\n",
        "## 節\n\n# 注\na = 軟體\n    .title = 滑鼠\nb = 壹\n",
    ),
    "a page's lists, tables and links": (
        ".md",
        "# 软件\n\n见[这里](#内存的说明)。\n\n- 鼠标\n- 软件\n\n## 内存的说明\n\n| a |\n|---|\n| 一 |\n| 软件 |\n",
        "# 軟體\n\n- 滑鼠\n\n## 關於記憶體\n\n| a |\n|---|\n| 一 |\n",
        "# 軟體\n\n見[這裡](#關於記憶體)。\n\n- 滑鼠\n- 軟體\n\n## 關於記憶體\n\n| a |\n|---|\n| 一 |\n| 軟體 |\n",
    ),
    "paragraphs that a person joined": (
        ".md",
        "今天天气很好，我们出去走走。\n\n明天可能下雨，记得带上雨伞。\n\n软件\n",
        "今天天氣很好，我們出去走走；明天可能下雨，記得帶上雨傘。\n",
        "今天天氣很好，我們出去走走；明天可能下雨，記得帶上雨傘。\n\n軟體\n",
    ),
    "HTML that leaves out closing tags": (
        ".html",
        "<title>软件</title>\n<ul>\n <li>第一件事情\n <li>鼠标\n</ul>\n<p>软件",
        "<title>我的軟體</title>\n<ul>\n <li>第一件事\n</ul>\n",
        "<title>我的軟體</title>\n<ul>\n <li>第一件事\n <li>滑鼠\n</ul>\n<p>軟體\n",
    ),
    "subtitles that were timed anew": (
        ".vtt",
        "WEBVTT\n\n00:01.000 --> 00:02.000\n今天天气很好\n\n00:03.000 --> 00:04.000\n软件\n",
        "WEBVTT\n\n00:01.200 --> 00:02.500\n今天天氣真好\n",
        "WEBVTT\n\n00:01.200 --> 00:02.500\n今天天氣真好\n\n00:03.000 --> 00:04.000\n軟體\n",
    ),
    "SubStation Alpha": (
        ".ass",
        "[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text\n"
        "Dialogue: 0,0:00:01.00,0:00:02.00,D,,0,0,0,,软件\nDialogue: 0,0:00:03.00,0:00:04.00,D,,0,0,0,,一\n",
        "[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text\n"
        "Dialogue: 0,0:00:03.00,0:00:04.00,D,,0,0,0,,壹\n",
        "[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text\n"
        "Dialogue: 0,0:00:01.00,0:00:02.00,D,,0,0,0,,軟體\nDialogue: 0,0:00:03.00,0:00:04.00,D,,0,0,0,,壹\n",
    ),
    "a table with other columns and quoting": (
        ".csv",
        'key,zh-CN\na,一\nb,"软件,鼠标"\nc,软件\n',
        '"note";"key";"zh_TW"\n"好";"a";"壹"\n"";"c";""\n',
        '"note";"key";"zh_TW"\n"好";"a";"壹"\n"";"b";"軟體,滑鼠"\n"";"c";"軟體"\n',
    ),
}

# A suffix, a file with both languages, and what it becomes.
BOTH = {
    "a table": (
        ".csv",
        "key,en,zh-CN,zh-TW\na,A,一,壹\nb,B,软件\n",
        "key,en,zh-CN,zh-TW\na,A,一,壹\nb,B,软件,軟體\n",
    ),
    "a table with no column yet": (
        ".tsv",
        "en\t简体中文\nA\t软件\n",
        "en\t简体中文\t繁體中文\nA\t软件\t軟體\n",
    ),
    "a cell with only a space": (".csv", "zh-CN, zh-TW\n软件, \n", "zh-CN, zh-TW\n软件,軟體\n"),
    "source and target": (
        ".csv",
        "source,target\n软件,\n一,壹\n",
        "source,target\n软件,軟體\n一,壹\n",
    ),
    "languages at the top": (
        ".yml",
        "en:\n  a: A\nzh-CN:\n  a: 一\n  b: 软件\nzh-TW:\n  a: 壹\n",
        "en:\n  a: A\nzh-CN:\n  a: 一\n  b: 软件\nzh-TW:\n  a: 壹\n  b: 軟體\n",
    ),
    "languages under each key": (
        ".json",
        '{"a": {"zh_CN": "一个", "zh_TW": "壹個"}, "b": {"en": "B", "zh_CN": "软件"}}',
        '{"a": {"zh_CN": "一个", "zh_TW": "壹個"}, "b": {"en": "B", "zh_CN": "软件", "zh_TW": "軟體"}}',
    ),
    "records": (
        ".jsonl",
        '{"title_zh_CN": "软件", "title_zh_TW": ""}\n{"title_zh_CN": "鼠标"}\n',
        '{"title_zh_CN": "软件", "title_zh_TW": "軟體"}\n{"title_zh_CN": "鼠标", "title_zh_TW": "滑鼠"}\n',
    ),
    "gettext": (
        ".po",
        TW + 'msgid "软件"\nmsgstr ""\n\nmsgid "一"\nmsgstr "壹"\n',
        TW + '#, fuzzy\nmsgid "软件"\nmsgstr "軟體"\n\nmsgid "一"\nmsgstr "壹"\n',
    ),
    "XLIFF 1.2": (
        ".xlf",
        '<xliff version="1.2"><file source-language="zh-CN" target-language="zh-TW"><body>\n'
        '<trans-unit id="1">\n <source>软件<x id="1"/></source>\n <note>注</note>\n</trans-unit>\n'
        '<trans-unit id="2" translate="no"><source>软件</source></trans-unit></body></file></xliff>',
        '<xliff version="1.2"><file source-language="zh-CN" target-language="zh-TW"><body>\n'
        '<trans-unit id="1">\n <source>软件<x id="1"/></source>\n'
        ' <target state="needs-review-translation">軟體<x id="1"/></target>\n <note>注</note>\n</trans-unit>\n'
        '<trans-unit id="2" translate="no"><source>软件</source></trans-unit></body></file></xliff>',
    ),
    "XLIFF 2": (
        ".xlf",
        '<xliff version="2.0" srcLang="zh-CN" trgLang="zh-TW"><file id="f"><unit id="1">'
        "<segment><source>软件</source></segment></unit></file></xliff>",
        '<xliff version="2.0" srcLang="zh-CN" trgLang="zh-TW"><file id="f"><unit id="1">'
        '<segment state="initial"><source>软件</source><target>軟體</target></segment></unit></file></xliff>',
    ),
    "Qt": (
        ".ts",
        '<TS language="zh_TW"><context><name>A</name><message numerus="yes"><source>%n 软件</source>'
        '<translation type="unfinished"><numerusform/></translation></message></context></TS>',
        '<TS language="zh_TW"><context><name>A</name><message numerus="yes"><source>%n 软件</source>'
        '<translation type="unfinished"><numerusform>%n 軟體</numerusform></translation></message>'
        "</context></TS>",
    ),
}


def settled(update, line, file):
    done = update(line)
    assert done.code == 0, done.err
    result = file.read_bytes()
    assert update(f"{line} --check").code == update(line).code == 0
    assert file.read_bytes() == result
    return result


@pytest.mark.parametrize("name", CASES)
def test_entries_are_added_in_their_places_and_in_the_files_style(name, make, update):
    suffix, source, target, expected = CASES[name]
    make(f"a{suffix}", source)
    file = make(f"b{suffix}", target)
    assert settled(update, f"a{suffix} b{suffix}", file).decode() == expected


@pytest.mark.parametrize("name", BOTH)
def test_one_file_may_hold_both_languages(name, make, update):
    suffix, text, expected = BOTH[name]
    file = make(f"a{suffix}", text)
    assert settled(update, f"a{suffix} a{suffix}", file).decode() == expected
    # The source is edited where it stands.
    if suffix != ".po":
        make(file, expected.replace("软件", "内存"))
        changed = expected.replace("软件", "内存").replace("軟體", "記憶體")
        assert settled(update, f"a{suffix}", file).decode() == changed


def test_a_string_catalogue_serves_both_regions(make, update):
    strings = {"软件": {}, "鼠标": {"shouldTranslate": False}}
    catalogue = {"sourceLanguage": "zh-Hans", "strings": strings, "version": "1.0"}
    as_xcode = partial(json.dumps, ensure_ascii=False, indent=2, separators=(",", " : "))
    file = make("a.xcstrings", as_xcode(catalogue))
    make("ciqiao.toml", '[project]\nto = ["tw", "hk"]\nsources = ["a.xcstrings"]')
    strings["软件"]["localizations"] = {
        language: {"stringUnit": {"state": "needs_review", "value": value}}
        for language, value in (("zh-Hant", "軟體"), ("zh-HK", "軟件"))
    }
    assert settled(update, "", file).decode() == as_xcode(catalogue)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "big5"])
def test_the_target_keeps_its_encoding(encoding, make, update):
    make("a.strings", '"a" = "一";\n"b" = "软件";\n', "gbk")
    people = '"a" = "這是我們自己寫的翻譯，請不要修改它";\n'
    file = make("b.strings", people, encoding)
    assert settled(update, "a.strings b.strings", file) == f'{people}"b" = "軟體";\n'.encode(
        encoding
    )


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="needs gettext")
def test_gettexts_own_tools_take_the_result(make, update):
    template = (
        PO_HEADER.format("Language: ").replace("UTF-8", "CHARSET")
        + 'msgid "打开软件包"\nmsgstr ""\n'
    )
    make("a.pot", template)
    assert update("a.pot b.po").code == 0
    subprocess.run(["msgfmt", "--check", "--use-fuzzy", "b.po"], check=True)
    # msgmerge carries the old text over to the new message, which leaves it ciqiao's.
    make("a.pot", template.replace("打开软件包", "打开软件包里的鼠标"))
    subprocess.run(["msgmerge", "--update", "--previous", "b.po", "a.pot"], check=True)
    assert "changed" in update("a.pot b.po").out
    subprocess.run(["msgfmt", "--check", "--use-fuzzy", "b.po"], check=True)
    assert "滑鼠" in Path("b.po").read_text("utf-8")


def test_marks_can_be_left_out(make, update):
    for name, mark in (("gettext", "fuzzy"), ("XLIFF 1.2", "needs-"), ("Qt", "unfinished")):
        suffix, text, _ = BOTH[name]
        file = make(f"a{suffix}", text)
        result = settled(update, f"a{suffix} --no-marks", file).decode()
        assert "軟體" in result and mark not in result


def test_a_unit_that_moved_to_another_group_is_not_doubled(make, update):
    unit = '<trans-unit id="1"><source>A</source><target>{}</target></trans-unit>'
    text = '<xliff version="1.2"><file><body><group id="{}">{}</group></body></file></xliff>'
    make("a.xlf", text.format("new", unit.format("软件")))
    file = make("b.xlf", text.format("old", unit.format("我的")))
    assert len(etree.fromstring(settled(update, "a.xlf b.xlf", file)).findall(".//trans-unit")) == 1


def test_an_android_string_in_another_file_is_not_doubled(make, update):
    text = "<resources>\n{}</resources>\n"
    string = '  <string name="{}">{}</string>\n'
    make("values/strings.xml", text.format(string.format("a", "一") + string.format("b", "软件")))
    make("values/colors.xml", text.format('  <color name="c">#fff</color>\n'))
    make("values-zh-rTW/old.xml", text.format(string.format("a", "壹")))
    file = Path("values-zh-rTW/strings.xml")
    assert settled(update, "values values-zh-rTW", file).decode() == text.format(
        string.format("b", "軟體")
    )
    assert not Path("values-zh-rTW/colors.xml").exists()


def save_rows(name, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["B2"].font = openpyxl.styles.Font(bold=True)
    book.save(name)


def rows_of(name):
    return list(openpyxl.load_workbook(name).active.values)


def test_a_workbook_may_hold_both_languages(update):
    rows = [("zh-CN", "zh-TW"), ("软件", None), ("一", "壹"), ("鼠标", "=A4")]
    save_rows("a.xlsx", *rows)
    (
        settled(update, "a.xlsx --to tw", Path("a.xlsx")),
        settled(update, "a.xlsx --to hk", Path("a.xlsx")),
    )
    assert rows_of("a.xlsx") == [
        ("zh-CN", "zh-TW", "zh-HK"),
        ("软件", "軟體", "軟件"),
        ("一", "壹", "一"),
        ("鼠标", "=A4", "滑鼠"),
    ]
    book = openpyxl.load_workbook("a.xlsx")
    assert book.active["B2"].font.bold
    book.active.insert_rows(2)
    book.active["A2"], book.active["A3"], book.active["A4"] = "软件", "内存", "一个"
    book.save("a.xlsx")
    assert update("a.xlsx --to tw").out.count("review") == 1
    assert [row[1] for row in rows_of("a.xlsx")] == ["zh-TW", "軟體", "記憶體", "壹", "=A4"]


def test_a_real_catalogue_fills_again_with_its_placeholders(update):
    locales = Path(pytest.importorskip("django").__file__).parent / "conf" / "locale"
    source, target = (locales / name / "LC_MESSAGES/django.po" for name in ("zh_Hans", "zh_Hant"))
    people, draw = polib.pofile(str(target)), random.Random(0)
    people[:] = [entry for entry in people if entry.translated() and draw.random() > 0.4]
    people.save("b.po")
    assert update(f"{shutil.copy(source, 'a.po')} b.po").code == 0
    result = polib.pofile("b.po")
    assert [str(entry) for entry in result if not entry.fuzzy] == list(map(str, people))

    def placeholders(entry):
        return re.findall(r"%(?:\(\w+\))?\w|\{\w*\}", entry.msgstr or entry.msgstr_plural[0])

    filled = {(entry.msgctxt, entry.msgid): placeholders(entry) for entry in result if entry.fuzzy}
    wanted = {(e.msgctxt, e.msgid): placeholders(e) for e in polib.pofile("a.po") if e.translated()}
    assert wanted.keys() <= {(entry.msgctxt, entry.msgid) for entry in result}
    assert sum(map(bool, filled.values())) > 10 and filled.items() <= wanted.items()
