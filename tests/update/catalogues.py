"""Each format as a program would write it, and as an independent reader sees it.

A catalogue is a mapping from keys such as `menu.k3` to texts.
"""

import csv
import io
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from xml.sax.saxutils import escape

import openpyxl
import polib
import yaml
from fluent.syntax import FluentParser, ast
from lxml import etree
from translate.storage import properties, ts2, xliff

TAGS = {"cn": "zh-CN", "tw": "zh-TW"}


@dataclass(frozen=True)
class Catalogue:
    suffix: str
    write: Callable  # (entries, region) -> text
    read: Callable  # text -> entries
    has_empty: bool = True


def quoted(text):
    return json.dumps(text, ensure_ascii=False)


def nested(entries):
    tree = {}
    for key, text in entries.items():
        group, name = key.split(".")
        tree.setdefault(group, {})[name] = text
    return tree


def flat(tree):
    return {
        f"{g}.{name}": text or "" for g, own in tree.items() for name, text in (own or {}).items()
    }


def no_duplicates(pairs):
    pairs = list(pairs)
    assert len(dict(pairs)) == len(pairs), pairs
    return dict(pairs)


def write_json(entries, region):
    is_source = region == "cn"
    return json.dumps(nested(entries), ensure_ascii=not is_source, indent=2 if is_source else "\t")


def write_yaml(entries, region):
    tree, indent = {TAGS[region]: nested(entries)}, 2 if region == "cn" else 4
    return "# 注释\n" + yaml.safe_dump(tree, allow_unicode=True, sort_keys=False, indent=indent)


def write_po(entries, region):
    catalogue = polib.POFile(wrapwidth=30)
    catalogue.metadata = {
        "Content-Type": "text/plain; charset=UTF-8",
        "Language": TAGS[region].replace("-", "_"),
    }
    for key, text in entries.items():
        catalogue.append(polib.POEntry(msgid=key, msgstr=text, occurrences=[("app.py", "1")]))
    return str(catalogue)


def lines(pattern, before="", after="", spell=str):
    def write(entries, region):
        rows = (pattern.format(key=key, text=spell(text)) for key, text in entries.items())
        return before.format(tag=TAGS[region]) + "".join(rows) + after

    return write


def by_path(units, key, value):
    def read(text):
        found = etree.fromstring(text.encode()).iterfind(units)
        return no_duplicates((unit.get(key), unit.findtext(value) or "") for unit in found)

    return read


def by_toolkit(
    kind,
    key=lambda unit: unit.getid(),
):
    def read(text):
        units, is_alone = (
            kind(io.BytesIO(text.encode())).units,
            issubclass(kind, properties.propfile),
        )
        return no_duplicates(
            (key(unit), str((unit.source if is_alone else unit.target) or ""))
            for unit in units
            if key(unit)
        )

    return read


def read_fluent(text):
    body = FluentParser().parse(text).body
    assert not any(isinstance(each, ast.Junk) for each in body)
    messages = (each for each in body if isinstance(each, ast.Message))
    return no_duplicates((e.id.name.replace("-", "."), e.value.elements[0].value) for e in messages)


def write_qt(entries, region):
    text = f'<?xml version="1.0" encoding="utf-8"?>\n<TS language="{TAGS[region]}">\n'
    message = "    <message>\n        <source>{}</source>\n        <translation>{}</translation>\n"
    for group, own in nested(entries).items():
        text += f"<context>\n    <name>{group}</name>\n"
        text += "".join(message.format(k, escape(v)) + "    </message>\n" for k, v in own.items())
        text += "</context>\n"
    return text + "</TS>\n"


def write_csv(entries, region):
    text = io.StringIO()
    rows = [("key", TAGS[region]), *entries.items()]
    csv.writer(text).writerows(rows if region == "cn" else (row[::-1] for row in rows))
    return text.getvalue()


def write_xcstrings(entries, region):
    unit = lambda text: {"stringUnit": {"state": "translated", "value": text}}  # noqa: E731
    strings = {key: {"localizations": {TAGS[region]: unit(text)}} for key, text in entries.items()}
    catalogue = {"sourceLanguage": "en", "strings": strings, "version": "1.0"}
    return json.dumps(catalogue, ensure_ascii=False, indent=2, separators=(",", " : "))


def read_xcstrings(text):
    strings = json.loads(text)["strings"]
    own = {key: each.get("localizations", {}).get("zh-TW") for key, each in strings.items()}
    return {key: unit["stringUnit"]["value"] for key, unit in own.items() if unit}


def read_plist(text):
    import plistlib

    return {key: own["other"] for key, own in plistlib.loads(text.encode()).items()}


XLIFF_1 = lines(
    '  <trans-unit id="{key}">\n   <source>Text</source>\n'
    "   <target>{text}</target>\n  </trans-unit>\n",
    '<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">\n'
    '<file original="app" datatype="x" source-language="en" target-language="{tag}">\n <body>\n',
    " </body>\n</file>\n</xliff>\n",
    escape,
)
XLIFF_2 = lines(
    '<unit id="{key}"><segment><source>Text</source><target>{text}</target></segment></unit>\n',
    '<xliff version="2.0" srcLang="en" trgLang="{tag}"><file id="f">\n',
    "</file></xliff>\n",
    escape,
)
CATALOGUES = {
    "json": Catalogue(
        ".json", write_json, lambda t: flat(json.loads(t, object_pairs_hook=no_duplicates))
    ),
    "json-one-line": Catalogue(".json", lambda e, _: quoted(e), json.loads),
    "json-records": Catalogue(
        ".json",
        lambda e, _: json.dumps([dict(id=k, text=v) for k, v in e.items()], indent=1),
        lambda text: no_duplicates((each["id"], each["text"]) for each in json.loads(text)),
    ),
    "jsonl": Catalogue(
        ".jsonl",
        lines('{{"id": "{key}", "text": {text}}}\n', spell=quoted),
        lambda t: no_duplicates((e["id"], e["text"]) for e in map(json.loads, t.splitlines())),
    ),
    "arb": Catalogue(
        ".arb",
        lambda e, region: json.dumps({"@@locale": TAGS[region], **e}, ensure_ascii=False, indent=2),
        lambda text: {key: value for key, value in json.loads(text).items() if key[0] != "@"},
    ),
    "xcstrings": Catalogue(".xcstrings", write_xcstrings, read_xcstrings),
    "yaml": Catalogue(".yml", write_yaml, lambda text: flat(yaml.safe_load(text)["zh-TW"] or {})),
    "po": Catalogue(
        ".po", write_po, lambda t: no_duplicates((e.msgid, e.msgstr) for e in polib.pofile(t))
    ),
    "properties": Catalogue(
        ".properties",
        lines("# {key}\n{key} = {text}\n", "# 许可\n\n"),
        by_toolkit(properties.javautf8file, lambda unit: unit.name),
    ),
    "strings": Catalogue(
        ".strings",
        lines('/* {key} */\n"{key}" = {text};\n\n', spell=quoted),
        by_toolkit(properties.stringsutf8file, lambda unit: unit.name),
    ),
    "stringsdict": Catalogue(
        ".stringsdict",
        lines(
            "\t<key>{key}</key>\n\t<dict>\n\t\t<key>other</key>\n\t\t<string>{text}</string>\n\t</dict>\n",
            '<?xml version="1.0" encoding="UTF-8"?>\n<plist version="1.0">\n<dict>\n',
            "</dict>\n</plist>\n",
            escape,
        ),
        read_plist,
    ),
    "fluent": Catalogue(
        ".ftl",
        lambda e, _: "".join(f"{key.replace('.', '-')} = {text}\n" for key, text in e.items()),
        read_fluent,
        has_empty=False,
    ),
    "android": Catalogue(
        ".xml",
        lines(
            '    <string name="{key}">{text}</string>\n', "<resources>\n", "</resources>\n", escape
        ),
        by_path("string", "name", "."),
    ),
    "resx": Catalogue(
        ".resx",
        lines(
            '  <data name="{key}">\n    <value>{text}</value>\n  </data>\n',
            '<root>\n  <resheader name="version"><value>2.0</value></resheader>\n',
            "</root>\n",
            escape,
        ),
        by_path("data", "name", "value"),
    ),
    "xml": Catalogue(
        ".xml",
        lines(' <text id="{key}">{text}</text>\n', "<texts>\n <about/>\n", "</texts>\n", escape),
        by_path("text", "id", "."),
    ),
    "qt": Catalogue(
        ".ts", write_qt, by_toolkit(ts2.tsfile, lambda e: f"{e.getcontextname()}.{e.source}")
    ),
    "xliff-1": Catalogue(
        ".xlf", XLIFF_1, by_toolkit(xliff.xlifffile, lambda e: e.xmlelement.get("id"))
    ),
    "xliff-2": Catalogue(".xlf", XLIFF_2, by_path("file/unit", "id", "segment/target")),
    "csv": Catalogue(
        ".csv",
        write_csv,
        lambda t: no_duplicates((e["key"], e["zh-TW"]) for e in csv.DictReader(io.StringIO(t))),
    ),
}


def write_markdown(texts, region):
    """Paragraphs, headings and tight lists, by each text's first digit."""
    blocks = []
    for kind, own in groupby(texts, lambda text: int(re.search(r"\d+", text)[0]) % 4):
        marked = [["", "- ", "- ", "## "][kind] + text for text in own]
        blocks += ["\n".join(marked)] if kind in (1, 2) else marked
    return "\n\n".join(blocks) + "\n"


def read_markdown(text):
    from markdown_it import MarkdownIt

    return [token.content for token in MarkdownIt().parse(text) if token.type == "inline"]


def write_subtitles(texts, region):
    cues = []
    for number, text in enumerate(texts, 1):
        at = "00:{:02}:{:02}".format(*divmod(int(re.search(r"\d+", text)[0]), 60))
        cues.append(f"{number}\n{at},000 --> {at},900\n{text}\n")
    return "\n".join(cues)


def read_subtitles(text):
    import pysubs2

    return [cue.text for cue in pysubs2.SSAFile.from_string(text, "srt")]


def write_html(texts, region):
    body = "".join(f"  <p>{escape(text)}</p>\n" for text in texts)
    return f'<!doctype html>\n<html lang="{TAGS[region]}">\n<body>\n{body}</body>\n</html>\n'


def read_html(text):
    import html5lib

    page = html5lib.parse(text, namespaceHTMLElements=False)
    return [each.text for each in page.iter("p")]


# These hold a list of texts, with no keys.
PAGES = {
    "markdown": Catalogue(".md", write_markdown, read_markdown),
    "text": Catalogue(".txt", lambda texts, _: "\n".join(texts) + "\n", str.splitlines),
    "subtitles": Catalogue(".srt", write_subtitles, read_subtitles),
    "html": Catalogue(".html", write_html, read_html),
    "json-list": Catalogue(
        ".json",
        lambda texts, _: json.dumps({"tips": texts}, ensure_ascii=False, indent=2),
        lambda text: json.loads(text)["tips"],
    ),
    "yaml-list": Catalogue(
        ".yaml",
        lambda texts, _: yaml.safe_dump({"tips": [{"text": e} for e in texts]}, allow_unicode=True),
        lambda text: [each["text"] for each in yaml.safe_load(text)["tips"]],
    ),
    "tsv": Catalogue(
        ".tsv", lambda texts, _: "\n".join(["text", *texts, ""]), lambda t: t.splitlines()[1:]
    ),
}


def write_workbook(entries, region):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("key", TAGS[region]), *entries.items()]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def read_workbook(data):
    _, *rows = openpyxl.load_workbook(io.BytesIO(data)).active.values
    return no_duplicates(row for row in rows if row[1])


CATALOGUES["xlsx"] = Catalogue(".xlsx", write_workbook, read_workbook)
