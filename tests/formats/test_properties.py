"""Random text in every format, written and read back by other people's code where there is any."""

import csv
import html
import io
import json
import plistlib
import re
import shutil
import subprocess
from xml.etree import ElementTree

import polib
import pysubs2
import pytest
import yaml
from fluent.syntax import parse as parse_fluent
from format_samples import (
    PACKAGES,
    SAMPLES,
    before,
    book_parts,
    converted,
    leave,
    members_of,
    paragraph,
    revision,
    shared_workbook,
    word_parts,
    zipped,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from openpyxl import Workbook, load_workbook
from translate.storage import aresource, properties, resx, ts2, xliff, xliff2

from ciqiao.errors import InputError

SIGNS = ["软件", "U盘", "因特网", "𠮷野", "请", "好", "a", "，", *" ,;'\"&>=#", "< ", "\\好"]
MESSAGES = st.lists(
    st.lists(st.sampled_from(SIGNS), max_size=6).map(lambda parts: f"我们{''.join(parts)}问题"),
    min_size=1,
    max_size=4,
)


def keyed(texts):
    return {f"key{number}": text for number, text in enumerate(texts)}


def toolkit(store_class, *, is_bilingual=False, **options):
    def write(texts):
        store = store_class(**options)
        for key, text in keyed(texts).items():
            unit = store.UnitClass(key, **options)
            if not is_bilingual:
                unit.setid(key)
            unit.target = text
            store.addunit(unit)
        return bytes(store)

    def read(data):
        store = store_class(**options)
        store.parse(data)
        return [str(unit.target if is_bilingual else unit.source) for unit in store.units]

    return write, read


def as_text(write, read):
    return lambda texts: write(texts).encode(), lambda data: read(data.decode())


def table(delimiter):
    def write(texts):
        file = io.StringIO()
        csv.writer(file, delimiter=delimiter).writerows([("key", "text"), *keyed(texts).items()])
        return file.getvalue()

    def read(text):
        return [row["text"] for row in csv.DictReader(io.StringIO(text), delimiter=delimiter)]

    return as_text(write, read)


def in_yaml(**options):
    return as_text(
        lambda texts: yaml.safe_dump(keyed(texts), **options),
        lambda text: list(yaml.safe_load(text).values()),
    )


def in_json(**options):
    return as_text(
        lambda texts: json.dumps(keyed(texts), **options),
        lambda text: list(json.loads(text).values()),
    )


def subtitles(kind):
    def write(texts):
        file = pysubs2.SSAFile()
        file.extend(pysubs2.SSAEvent(n, n + 1, text=text) for n, text in enumerate(texts))
        return file.to_string(kind)

    return as_text(write, lambda text: [e.text for e in pysubs2.SSAFile.from_string(text, kind)])


def write_po(texts):
    catalogue = polib.POFile(wrapwidth=12)
    catalogue.extend(polib.POEntry(msgid=key, msgstr=text) for key, text in keyed(texts).items())
    return str(catalogue)


def write_xcstrings(texts):
    strings = {
        key: {"localizations": {"zh-Hant": {"stringUnit": {"value": text}}}}
        for key, text in keyed(texts).items()
    }
    return json.dumps({"sourceLanguage": "en", "strings": strings}, ensure_ascii=False)


def read_xcstrings(text):
    entries = json.loads(text)["strings"].values()
    return [entry["localizations"]["zh-Hant"]["stringUnit"]["value"] for entry in entries]


def write_workbook(texts):
    book, file = Workbook(), io.BytesIO()
    book.active.append(texts)
    book.save(file)
    return file.getvalue()


def first_row(data):
    return list(next(load_workbook(io.BytesIO(data)).active.values))


def paragraphs_of(markup):
    return ["".join(p.itertext()) for p in ElementTree.fromstring(markup).findall(".//{*}p")]


def in_member(name):
    return lambda data: paragraphs_of({m[0]: m[3] for m in members_of(data)}[name])


def as_page(texts):
    return "".join(f"<p>{'<b/>'.join(map(html.escape, text))}</p>" for text in texts)


FORMATS = {
    "a.txt": as_text("\r\n".join, str.splitlines),
    "a.md": as_text(
        lambda texts: "\n\n".join(re.sub(r"[\\<&#]", r"\\\g<0>", text) for text in texts),
        lambda text: paragraphs_of(f"<a>{MarkdownIt().render(text)}</a>"),
    ),
    "a.html": as_text(lambda texts: f"<html>{as_page(texts)}</html>", paragraphs_of),
    "a.csv": table(","),
    "a.tsv": table("\t"),
    "a.json": in_json(),
    "a.arb": in_json(ensure_ascii=False, indent=2),
    "a.jsonl": as_text(
        lambda texts: "\n".join(json.dumps({"text": text}) for text in texts),
        lambda text: [json.loads(line)["text"] for line in text.splitlines()],
    ),
    "escaped.yaml": in_yaml(width=20),
    "plain.yaml": in_yaml(allow_unicode=True),
    "block.yaml": in_yaml(allow_unicode=True, default_style="|"),
    "a.po": as_text(write_po, lambda text: [entry.msgstr for entry in polib.pofile(text)]),
    "a.xlf": toolkit(xliff.xlifffile, is_bilingual=True),
    "two.xlf": toolkit(xliff2.Xliff2File, is_bilingual=True),
    "a.properties": toolkit(properties.propfile, personality="java"),
    "a.strings": toolkit(properties.propfile, personality="strings"),
    "a.stringsdict": (
        lambda texts: plistlib.dumps(keyed(texts)),
        lambda data: list(plistlib.loads(data).values()),
    ),
    "a.xcstrings": as_text(write_xcstrings, read_xcstrings),
    "strings.xml": toolkit(aresource.AndroidResourceFile),
    "a.resx": toolkit(resx.RESXFile),
    "a.ts": toolkit(ts2.tsfile, is_bilingual=True),
    "a.ftl": as_text(
        lambda texts: "".join(f"{key} = {text}\n" for key, text in keyed(texts).items()),
        lambda text: [entry.value.elements[0].value for entry in parse_fluent(text).body],
    ),
    "a.srt": subtitles("srt"),
    "a.vtt": subtitles("vtt"),
    "a.ass": subtitles("ass"),
    "a.docx": (
        lambda texts: zipped(word_parts("".join(paragraph(*map(html.escape, t)) for t in texts))),
        in_member("word/document.xml"),
    ),
    "a.epub": (lambda texts: zipped(book_parts(as_page(texts))), in_member("书/a b.xhtml")),
    "a.xlsx": (write_workbook, first_row),
    "shared.xlsx": (lambda texts: zipped(shared_workbook([texts])), first_row),
}


def contents(data):
    return members_of(data) if data.startswith(b"PK") else data


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=20, derandomize=True, deadline=None)
@given(texts=MESSAGES)
def test_no_change_gives_the_same_bytes_and_a_change_reads_back(save, name, texts):
    write, read = FORMATS[name]
    data = write(texts)
    path = save(name, data)
    assert contents(converted(path, leave)) == contents(data)
    assert len(read(data)) == len(texts)
    assert read(converted(path)) == [revision(text).text for text in read(data)]


@pytest.mark.parametrize("name", [*SAMPLES, *PACKAGES])
@settings(max_examples=12, derandomize=True, deadline=None)
@given(random=st.randoms(use_true_random=True))
def test_a_damaged_file_is_converted_or_named(save, side, name, random):
    def damaged(sample):
        text = before(sample)
        for _ in range(random.randint(1, 3)):
            start = random.randrange(len(text))
            new = random.choice(["", "", *"<>\"'\\&{}[]`\n\r,:#软"])
            text = text[:start] + new + text[start + random.choice([0, 1, 5]) :]
        return text

    if name in PACKAGES:
        parts = {member: before(text) for member, text in PACKAGES[name].items()}
        member = random.choice(sorted(parts))
        path = save(name, zipped({**parts, member: damaged(parts[member])}))
    else:
        path = save(name, damaged(SAMPLES[name]))
    for use in (converted, lambda path: side(path, "cn")):
        try:
            use(path)
        except InputError as error:
            assert name in str(error)


BLOCKS = [
    *("软件", "# 软件", "- 软件", "> 软件", "软件\n===", "1. a\n\n    软件", "<div>\n软件\n</div>"),
    *("```\n软件\n\n软件\n```", "> ~~~\n> 软件\n> ~~~", "- a\n  ```\n  软件\n  ```"),
    *("    软件", ">     软件", "- a\n\n      软件", "软件 `a\n软件`", "``软件`软件``", "*`软件`*"),
    *("[软件]", "[软件]: /软件", "[软件]:\n  软件", '[a](软件\n"软件")', "[`a]`](软件)"),
    *("[![软件](软件)](软件)", "[a [b [c]] d](a(b(软件)))", "<https://a.b/软件>"),
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(BLOCKS), min_size=1, max_size=3))
def test_markdown_keeps_its_structure_code_and_addresses(save, blocks):
    def skeleton(tokens):
        return [
            (token.type, token.attrs.get("href"), token.attrs.get("src"))
            + ((token.content,) if token.tag == "code" else tuple(skeleton(token.children or [])))
            for token in tokens
        ]

    text = "\n\n".join(blocks)
    result = converted(save("a.md", text)).decode()
    assert skeleton(MarkdownIt().parse(result)) == skeleton(MarkdownIt().parse(text))


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="needs gettext")
def test_gettext_compiles_a_converted_catalogue(save):
    result = converted(save("a.po", before(SAMPLES["a.po"])))
    command = ["msgfmt", "--check-format", "-o", "-", "-"]
    compiled = subprocess.run(command, input=result, capture_output=True, check=True).stdout
    assert polib.mofile(compiled)[0].msgstr_plural == {0: '%d 個"軟體"\t軟體'}


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_opens_converted_documents(save, tmp_path):
    def export(kind, path):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", tmp_path]
        subprocess.run([*command, path], capture_output=True, check=True, timeout=300)
        return (tmp_path / f"a.{kind[:3]}").read_text("utf-8-sig").split()

    document = save("a.docx", zipped(word_parts(paragraph("请插U", "盘", "电话公司"))))
    document.write_bytes(converted(document))
    assert export("txt:Text (encoded):UTF8", document) == ["請插隨身碟AT&T"]
    sheet = save("a.xlsx", zipped(shared_workbook([["key", "zh-CN", "zh-TW"], ["软件"] * 3])))
    sheet.write_bytes(converted(sheet))
    assert export("csv:Text - txt - csv (StarCalc):44,34,76", sheet)[1] == "软件,软件,軟體"
