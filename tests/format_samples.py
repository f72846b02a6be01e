"""A small file of each format, a converter of a few words, and writers of zipped documents.

In a sample, «a|b» is text that says `a` and should come to say `b`. Everything else must stay.
"""

import html
import io
import re
import zipfile

from openpyxl import Workbook

from ciqiao.formats.documents import open_document
from ciqiao.formats.revisions import Revision
from ciqiao.regions import REGIONS

CHARACTERS = str.maketrans("软个开请说", "軟個開請說")
WORDS = {"软件": "軟體", "U盘": "隨身碟", "因特网": "網路", "电话公司": "AT&T", "𠮷野": "吉𡘙"}
_WORD = re.compile("|".join(WORDS))


def revision(text):
    words = [(*match.span(), WORDS[match[0]]) for match in _WORD.finditer(text)]
    return Revision(text.translate(CHARACTERS), words)


def revise(pieces):
    return [revision(piece.text) for piece in pieces]


def leave(pieces):
    return [Revision(piece.text) for piece in pieces]


def converted(path, how=revise, to="tw", **options):
    return b"".join(open_document(path, REGIONS[to], **options).revised_bytes(how))


def before(sample):
    return re.sub(r"«([^|«]*)\|([^»]*)»", r"\1", sample)


def after(sample):
    return re.sub(r"«([^|«]*)\|([^»]*)»", r"\2", sample)


S = "«软件|軟體»"
SAMPLES = {
    "a.txt": f"""{S} %U盘 %(软件)s {{软件}} ${{软件}} {{{{ 软件 }}}} `软件` <a title="软件">{S}</a>
https://example.com/软件?q=软件，example.com{S} C:\\软件\\软件.exe ~/软件 软件/软件.md，{S}/{S}
50%«U盘|隨身碟» <{S}> {{n, plural, =0 {{{S}}} other {{# «个|個»{{软件}}}}}}{S}
{{g, select, 软件 {{{S}}} other {{{S}}}}}""",
    "a.md": f"""---
title: "{S}" # 软件
slug: 软件
lang: «zh-CN|zh-TW»
---
# {S} {{#软件}}

> - **«软|軟»**«件|體»[{S}](软件.md "{S}")、`软件`、``a ` 软件``、![{S}](软件.png)
[{S}]、[{S}][]、[{S}][{S}]、[«请|請»]、[[请]]、<code>软件</code> <img
src="软件"> `a
软件` <!-- 软件
软件 -->{S} _{S}_ «&#x8f6f;&#x4ef6;|&#x8edf;&#x9ad4;»

- {S}

    {S}

{S}

    软件 = 1

1. ```sh
   软件
   ```
~~~
软件
```
~~~
<!-- 软件 -->{S}
<pre>

软件
</pre>

| {S} | `软件` |
|---|---|

[{S}]: <软件 a> "{S}"
""",
    "a.html": f"""<!DOCTYPE html><html lang=«zh-Hans|zh-Hant»><title>{S}</title>
<meta name="description" content="{S}"><meta name=id content="软件">
<style>p {{ font-family: 软件 }}</style><script>a = "</p>软件"</script><!-- 软件 -->
<p id="软件" title='{S}'><b>«软|軟»</b>«件|體»&nbsp;«&#36719;&#20214;|&#36575;&#39636;»
<a href="软件" hreflang="zh-CN">«因|網»<i>«特网|路»</i></a><code>软件</code>«电话公司|AT&amp;T»
<p lang="ja">软件<p>{S}<span translate="no"><span>软件</span>软件</span>{S}
<a lang="zh-HK">软件</a><pre>软件
软件</pre><input value="软件"><input type=submit value={S}><?php echo "<b>软件" ?></html>""",
    "a.csv": f'''软件清单
key,en,«zh_CN|zh_TW»,ja,备注
软件,软件,{S},软件,软件
b,"x,
y","«说|說»""{S}""
{S}",,
c,, {S},"软件",
''',
    "both.tsv": f"key\t简体中文\t繁體中文\n软件\t软件\t{S}\n",
    "named.csv": f"id;«Chinese (Simplified)|Chinese (Traditional)»\n1;{S}\n",
    "pairs.csv": f"key,source,target,comment\n软件,软件,{S},软件\n",
    "bare.csv": f'{S},"=IF(A1=""软件"",1,2)"\n«U盘|隨身碟»,{S}\n',
    "a.json": f"""{{
  // 软件
  "软件": ["{S}\\n\\"{S}\\/", 1, null, {{"id": "软件", "comment": "{S}"}}],
  "b": "«\\u8F6F\\u4EF6|\\u8EDF\\u9AD4» «U\\u76D8|\\u96A8\\u8EAB\\u789F»",
  "c": "«\\ud842\\udfb7\\u91ce|\\u5409\\ud845\\ude19»",
  "d": {{"message": "{S}", "description": "软件"}},
  "languages": {{"zh-CN": "简体中文", "zh-TW": "繁體中文"}},
}}""",
    "both.json": f'{{"a": {{"zh-CN": "软件", "zh-TW": "{S}", "ja": "软件", "note": "软件"}}}}',
    "a.jsonl": f'{{"id": "软件", "lang": "«zh-CN|zh-TW»", "title": "{S}", "text": "{S}"}}\n\n'
    '{"lang": "ja", "text": "软件"}\n',
    "a.yml": f"""# 软件
«zh-CN|zh-TW»:
  软件: &a {S} # 软件
  b: *a
  c: !!str '𠮷{S}''s'
  d: "«\\u8f6f|\\u8edf»\\
    «\\u4ef6|\\u9ad4» %{{软件}} «\\U00020bb7\\u91ce|\\u5409\\U00021619»"
  e: |- # 软件
    {S}
    # {S}
  f: [{S}, {{软件: {S}}}]
""",
    "a.po": f"""# 软件
msgid ""
msgstr ""
"Language-Team: 软件\\n"
"Language: «zh_CN|zh_TW»\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=1; plural=0;\\n"

#, c-format
#| msgid "软件"
msgctxt "软件"
msgid "软件 %d"
msgid_plural "软件 %d"
msgstr[0] "%d «个|個»\\"«软|軟»"
"«件|體»\\"\\t{S}"

#~ msgid "old"
#~ msgstr "软件"
""",
    "a.xlf": f"""<?xml version="1.0"?>
<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">
<file original="软件" source-language="zh-CN" target-language="«zh-Hans-CN|zh-Hant-TW»"><body>
<trans-unit id="软件"><source>软件</source><note>软件</note>
<target xml:lang='«zh-CN|zh-TW»'>«软|軟»<g id="1">«件|體»</g><ph id="2">软件</ph>&amp;<mrk
 mtype="protected">软件</mrk><![CDATA[<{S}>]]>«软|軟»<x id="3"/>件</target>
<alt-trans><target>软件</target></alt-trans></trans-unit>
<group translate="no"><trans-unit id="b"><source>b</source><target>软件</target></trans-unit>
</group></body></file></xliff>""",
    "two.xliff": f"""<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0"
 srcLang="en" trgLang="«zh-CN|zh-TW»"><file id="f"><unit id="a"><notes><note>软件</note></notes>
<originalData><data id="d">软件</data></originalData>
<segment><source>a</source><target><pc id="1">{S}</pc><ph id="2" disp="软件"/></target></segment>
</unit></file></xliff>""",
    "a.properties": f"""# 软件\\
软件\\ 软件 = {S} {{0}}
  ! 软件
b:«\\u8f6f|\\u8edf»\\
   «\\u4ef6|\\u9ad4»\\n\\\\
c {S}""",
    "strings.xml": f"""<!DOCTYPE resources [<!ENTITY app "软件 ]>">]><!-- 软件 -->
<resources xmlns:xliff="urn:x" xmlns:tools="urn:t" tools:locale="«zh-rCN|zh-rTW»">
<string name="软件">"&app;{S}\\n<xliff:g example="软件">软件</xliff:g>\\'%1$s"</string>
<string name="b" translatable="false">软件</string><string name="r">@string/软件</string>
<string name="c">«\\u8f6f\\u4ef6|\\u8edf\\u9ad4»</string><string name="e"/>
<string name="d"><![CDATA[<b>«软|軟»</b>«件|體»<a href=\\"软件\\">{S}</a>]]></string>
<plurals name="p"><item quantity="other">%d «个|個»«电话公司|AT&amp;T»</item></plurals>
<string-array name="a"><item>{S}</item></string-array></resources>""",
    "a.strings": f"""/* "软件" = "软件"; */
"软件" = "{S} %@ \\"{S}\\""; // 软件
b = "«\\U8F6F\\U4EF6|\\U8EDF\\U9AD4»";
"软件";
""",
    "a.stringsdict": f"<plist><dict><key>软件</key><string>%#@n@{S}</string></dict></plist>",
    "a.xcstrings": f"""{{"sourceLanguage": "en", "strings": {{"软件": {{"comment": "软件",
"localizations": {{"ja": {{"stringUnit": {{"value": "软件"}}}}, "«zh-Hans|zh-Hant»": {{"variations":
{{"plural": {{"other": {{"stringUnit": {{"state": "new", "value": "%lld {S}"}}}}}}}}}}}}}}}}}}""",
    "both.xcstrings": f"""{{"sourceLanguage": "zh-Hans", "strings": {{"软件": {{"localizations": {{
"zh-Hans": {{"stringUnit": {{"value": "软件"}}}},
"zh-Hant": {{"stringUnit": {{"value": "{S}"}}}}}}}}}}}}""",
    "a.arb": f"""{{"@@locale": "«zh|zh_TW»", "text": "{{n, plural, one{{{S}}} other{{{{n}}{S}}}}}",
"@text": {{"description": "软件"}}}}""",
    "a.resx": f"""<root><resheader name="a"><value>软件</value></resheader>
<data name="软件"><value>{S} {{0:N2}}</value><comment>软件</comment></data>
<data name="f" type="System.Drawing.Font"><value>软件, 9pt</value></data>
<data name="&gt;&gt;b.Name"><value>软件</value></data></root>""",
    "a.ts": f"""<?xml version="1.0"?><!DOCTYPE TS><TS version="2.1" language="«zh_CN|zh_TW»">
<context><name>软件</name><message><source>软件</source><comment>软件</comment>
<translation>{S}(&amp;F) %1</translation></message>
<message numerus="yes"><source>%n</source><translation><numerusform>%n {S}</numerusform>
</translation></message>
<message><source>a</source><translation type="vanished">软件</translation></message>
</context></TS>""",
    "a.ftl": f"""# 软件
-brand = {S}
    .kind = 软件
a = {S} {{ -brand(case: "软件") }}
    {S}
    .title = {{ $n ->
        [one] {S}
       *[other] {{ $n }} «个|個»{S}
    }}
""",
    "a.srt": f"""1
00:00:01,000 --> 00:00:02,000
{{\\fn软件}}<font face="软件">«软|軟»</font>«件|體»
{S}

2
00:00:03,000 --> 00:00:04,000
«U盘|隨身碟»
""",
    "a.vtt": """WEBVTT 软件
Language: «zh-CN|zh-TW»

NOTE 软件

软件
00:01.000 --> 00:02.000 line:0
<v 软件>«软|軟»<00:01.500>«件|體»&amp;«电话公司|AT&amp;T»
""",
    "a.ass": f"""[Script Info]
; 软件
ScriptType: v4.00+

[V4+ Styles]
Format: Name, Fontname
Style: 软件,软件

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Comment: 0,0:00:01.00,0:00:02.00,软件,,0,0,0,,软件
Dialogue: 0,0:00:01.00,0:00:02.00,软件,软件,0,0,0,,{{\\fn软件}}«软|軟»{{\\b0}}«件|體»,\\N{S}
""",
}


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content, zipfile.ZIP_STORED if name == "mimetype" else None)
    return file.getvalue()


def members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return [
            (member.filename, member.date_time, member.compress_type, archive.read(member))
            for member in archive.infolist()
        ]


_OFFICE = "http://schemas.openxmlformats.org"
_W = f'xmlns:w="{_OFFICE}/wordprocessingml/2006/main"'


def _links(**targets):
    links = "".join(
        f'<Relationship Id="{kind}" Type="{_OFFICE}/officeDocument/2006/relationships/{kind}" '
        f'Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{_OFFICE}/package/2006/relationships">{links}</Relationships>'


def _types(overrides):
    return (
        f'<Types xmlns="{_OFFICE}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
    )


def word_parts(body, header="", comment=""):
    return {
        "[Content_Types].xml": _types(
            '<Override PartName="/word/document.xml" ContentType="application/'
            'vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/>'
        ),
        "_rels/.rels": _links(officeDocument="word/document.xml"),
        "word/_rels/document.xml.rels": _links(header="header1.xml", comments="comments.xml"),
        "word/document.xml": f"<w:document {_W}><w:body>{body}</w:body></w:document>",
        "word/header1.xml": f"<w:hdr {_W}>{header}</w:hdr>",
        "word/comments.xml": f"<w:comments {_W}>{comment}</w:comments>",
    }


def paragraph(*runs):
    return f"<w:p>{''.join(f'<w:r><w:t>{text}</w:t></w:r>' for text in runs)}</w:p>"


def shared_workbook(rows):
    """Like Excel, and unlike openpyxl, this stores each distinct string once."""
    strings = list(dict.fromkeys(text for row in rows for text in row))
    cells = ("".join(f'<c t="s"><v>{strings.index(text)}</v></c>' for text in row) for row in rows)
    main = f'xmlns="{_OFFICE}/spreadsheetml/2006/main"'
    kinds = {"workbook": "sheet.main", "sheet": "worksheet", "strings": "sharedStrings"}
    types = "".join(
        f'<Override PartName="/xl/{name}.xml" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    return {
        "[Content_Types].xml": _types(types),
        "_rels/.rels": _links(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": _links(worksheet="sheet.xml", sharedStrings="strings.xml"),
        "xl/workbook.xml": f"<workbook {main} "
        f'xmlns:r="{_OFFICE}/officeDocument/2006/relationships">'
        '<sheets><sheet name="软件" sheetId="1" r:id="worksheet"/></sheets></workbook>',
        "xl/sheet.xml": f"<worksheet {main}><sheetData><row>{'</row><row>'.join(cells)}</row>"
        "</sheetData></worksheet>",
        "xl/strings.xml": f'<sst {main} uniqueCount="{len(strings)}">'
        + "".join(f'<si><t xml:space="preserve">{html.escape(t)}</t></si>' for t in strings)
        + "</sst>",
    }


def book_parts(body, title="书", language="zh-TW"):
    return {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": '<container><rootfiles><rootfile full-path="书/a.opf"/>'
        "</rootfiles></container>",
        "书/a.opf": f'<package xmlns:dc="urn:dc"><metadata><dc:title>{title}</dc:title>'
        f"<dc:identifier>软件</dc:identifier><dc:language>{language}</dc:language></metadata>"
        '<manifest><item id="a" href="a%20b.xhtml" media-type="application/xhtml+xml"/>'
        '<item id="b" href="../../../etc/passwd" media-type="text/html"/>'
        '<item id="n" href="toc.ncx" media-type="application/x-dtbncx+xml"/></manifest>'
        '<spine><itemref idref="a"/></spine></package>',
        "书/toc.ncx": f'<ncx><navLabel><text>{title}</text></navLabel><content src="软件"/></ncx>',
        "书/a b.xhtml": f'<html xml:lang="{language}"><body>{body}</body></html>',
        "书/a.css": "p { font-family: 软件 }",
    }


PACKAGES = {
    "a.docx": word_parts(
        paragraph("«请|請»«软|軟»", "«件|體»、«U|隨»", "«盘|身碟»、«因特|網»", "«网|路»")
        + '<w:p><w:pPr><w:pStyle w:val="软件"/></w:pPr><w:r><w:rPr><w:rFonts w:eastAsia="软件"/>'
        '<w:lang w:val="en-US" w:eastAsia="«zh-CN|zh-TW»"/></w:rPr><w:t>«软|軟»</w:t></w:r>'
        '<w:proofErr w:type="spellStart"/><w:del><w:r><w:delText>软件</w:delText></w:r></w:del>'
        "<w:ins><w:r><w:t>«件|體»«软|軟»</w:t><w:tab/><w:t>件</w:t></w:r></w:ins>"
        '<w:r><w:instrText>REF 软件</w:instrText></w:r><w:r><w:rPr><w:rStyle w:val="HTMLCode"/>'
        f"</w:rPr><w:t>软件</w:t></w:r><w:r><w:pict><w:txbxContent>{paragraph(S)}"
        f"</w:txbxContent></w:pict></w:r></w:p><w:tbl><w:tr><w:tc>{paragraph('{{软', '件}}', S)}"
        "</w:tc></w:tr></w:tbl>",
        header=paragraph(S),
        comment=paragraph("软件"),
    ),
    "a.xlsx": shared_workbook([["key", "«zh-CN|zh-TW»"], ["软件", S], ["b", S]]),
    "a.epub": book_parts(f'<p><a href="软件">{S}</a>&nbsp;</p>', S, "«zh-CN|zh-TW»"),
}


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()
