"""HTML, XML and the formats that are written in it."""

import pytest
from format_samples import S, after, before, converted

from ciqiao.errors import InputError
from ciqiao.formats import registry, xml
from ciqiao.formats.pieces import Piece, Source
from ciqiao.formats.revisions import Revision

CN = "«zh_CN|zh_TW»"
FILES = {
    "ends.html": f"""<p class="notranslate">软件<h2>{S}</h2>
<ul><li translate=no>软件<ul><li>软件</ul>
<p>软件<li>{S}</ul><dl><dt translate=no>软件<dd>{S}</dl><table><tr><td translate=no><b>软件<td>{S}
<tr translate=no><td>软件<tr><td>{S}</table><select><option lang=ja>软件<option>{S}</select>""",
    "wrapped.html": f"<p>{'好' * 30}«软|軟»\n  «件|體»«软|軟»\n件",
    "again.html": f"""<body translate="no">软件
<p translate="yes" title="{S}">{S}<code>软件</code></p>
<p translate="">{S}</p>软件""",
    "raw.html": f"""<title>a<b {S}</title><textarea><code>{S}</textarea>{S}<script>"</scripts>软件"
</script><a title="{S}<?php echo "软件" ?>" <?php echo "软件"; ?> data-title="{S}" data-id="软件">
<% a = 1 < 2 ? "软件" : "" %><{S}><el-input empty-text="{S}" :title="'软件'"/>""",
    "names.xml": f"""<?xml version="1.0"?><软件 软件="软件" title="{S}"><!-- 软件 --><?a 软件?>
<请>{S}</请><说 xmlns:软件="a"><软件:软件/>«电话公司|AT&amp;T»</说></软件>""",
    "cdata.xml": f"""<a><b><![CDATA[a <b {S} > &amp; «电话公司|AT&T»]]></b><style>{S}</style>
<script>a = "软件";</script><id>软件</id><c translate="no">软件<d translate="yes">{S}</d></c>
<c><![CDATA[<p title="{S}">«软|軟»<b>«件|體»</b><code>软件</code><i translate=no>软件</p>]]>{S}</c>
<para>«软|軟»<emphasis>«件|體»</emphasis><filename>软件</filename></para>
<keywords><keyword>«软|軟»</keyword><keyword>件</keyword></keywords></a>""",
    "broken.xml": f'<doc>{S} & <软件 软件="软件">{S}</软件></doc><doc><请>{S}</请></doc>',
    "beside.xml": f"""<a><b>x</b><b xml:lang="zh_CN">软件软件</b><b xml:lang="zh_TW">{S}</b>
<b xml:lang="ja">软件</b><c xml:lang="zh_CN">软件</c></a>""",
    "default.xml": f'<a><b>软件</b><b xml:lang="zh-TW">{S}</b></a>',
    "elements.xml": f"<a><en>x</en><zh_CN>软件</zh_CN><zh_TW>{S}</zh_TW></a>",
    "sections.xml": f'<a><language code="zh-CN"><b>软件</b></language><language code="zh-TW">{S}'
    "</language></a>",
    "alone.xml": f'<a><b>x</b><b xml:lang="{CN}">{S}</b><b lang="ja">软件</b></a>',
    "quoting.xml": f'<a lang="{CN}"><p>{S}</p><p>{S}</p><p lang="zh-HK">软件</p></a>',
    "feed.xml": f"<rss><channel><language>{CN}</language><title>{S}</title></channel></rss>",
    "page.xml": f"<html><style>软件</style><p>{S}</p></html>",
    "strings.xml": f"""<resources><item type="string" name="a">{S}</item>
<item type="id" name="b">软件</item><plural name="c"><item quantity="other">{S}</item></plural>
<style name="d"><item name="android:text">{S}</item><item name="fontFamily">软件</item></style>
</resources>""",
    "sub.xlf": f"""<xliff><file><trans-unit id="1"><source>a</source>
<target>{S}<ph>软件<sub>{S}</sub>
</ph><bpt><sub>{S}<ph><sub>{S}</sub></ph></sub></bpt></target></trans-unit></file></xliff>""",
    "marks.xlf": f"""<xliff><file><unit id="1"><segment>
<target>{S}<sm id="m" translate="no"/>软件
<sm id="n" type="term"/>软件<em startRef="n"/>软件</target></segment>
<segment><target>软件<mrk id="o"
translate="yes">{S}</mrk><em startRef="m"/>{S}</target></segment></unit>
<unit id="2" translate="no"><segment>
<target>软件<mrk id="p" translate="yes">{S}</mrk></target></segment></unit></file></xliff>""",
    "braced.strings": f"""/* 软件 */ {{ "软件" = "{S}"; b = {{ c = ("{S}", '{S}'); }};
d = "{S}" }}""",
    "info.xml": f"""<plist><dict><key>CFBundleName</key><string>{S}</string>
<key>CFBundleIconFile</key><string>软件</string></dict></plist>""",
    "a.resx": f"""<root><data name="a">{S}</data><data name="b.ImageKey"><value>软件</value></data>
<data name="c" type="System.String[]"><value>软件</value></data></root>""",
}


@pytest.mark.parametrize("name", FILES)
def test_only_the_text_changes(save, name):
    assert converted(save(name, before(FILES[name]))).decode() == after(FILES[name])


@pytest.mark.parametrize(
    "name", ["names.xml", "strings.xml", "sub.xlf", "info.xml", "a.resx", "a.xhtml"]
)
@pytest.mark.parametrize("sign", ["\ufffe", "\x0b"])
def test_a_word_that_xml_cannot_hold_is_refused(save, name, sign):
    def spoil(pieces):
        return [Revision(piece.text, [(0, 1, f"好{sign}")]) for piece in pieces]

    with pytest.raises(InputError, match=name):
        converted(save(name, before(FILES.get(name, "<p>软件</p>"))), spoil)


@pytest.mark.parametrize(
    ("name", "text", "old", "new"),
    [
        ("a.xml", "<甲>丙</甲>", "甲", "乙"),
        ("a.xml", '<a id="甲">丙</a>', "甲", "乙"),
        ("a.html", "<a href=甲>丙</a>", "甲", "乙"),
        ("a.html", "<code>甲</code>丙", "甲", "乙"),
        ("a.html", "<script>甲</script>丙", "甲", "乙"),
        ("a.md", "[丙](甲)", "甲", "乙"),
        ("a.md", "丙[甲]\n\n[甲]: a", "[甲]:", "[乙]:"),
        ("a.md", "丙<b id='甲'>", "甲", "乙"),
        ("a.md", "---\nslug: 甲\ntitle: 丙\n---", "甲", "乙"),
        ("a.md", "甲丙", "甲", "1. "),
        ("a.mdx", "export const a = '甲'\n\n丙", "甲", "乙"),
        ("a.strings", '"甲" = "丙";', "甲", "乙"),
        ("a.xlf", "<xliff><source>甲</source><target>丙</target></xliff>", "甲", "乙"),
        ("a.ts", "<TS><source>甲</source><translation>丙</translation></TS>", "甲", "乙"),
    ],
)
def test_a_skeleton_holds_all_but_the_text(tmp_path, name, text, old, new):
    def skeleton(text):
        path = tmp_path / name
        return list(registry.text_format(path, text).skeleton(Source(path, text)))

    assert (
        skeleton(text) == skeleton(text.replace("丙", "丁丁")) != skeleton(text.replace(old, new))
    )


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "a.xml",
            '<resources><string name="a">甲</string><plurals name="b">'
            '<item quantity="one">乙</item>'
            '</plurals><string-array name="c"><item>丙</item></string-array></resources>',
            [("a", False), ("b[one]", False), ("c[0]", False)],
        ),
        ("a.strings", '"a\\"" = "甲";', [('a"', False)]),
        (
            "a.stringsdict",
            "<plist><dict><key>a</key><dict><key>b</key><string>甲</string></dict></dict></plist>",
            [("a/b", False)],
        ),
        ("a.resx", '<root><data name="a"><value>甲</value></data></root>', [("a", False)]),
        (
            "a.ts",
            "<TS><context><name>c</name><message><source>s</source><comment>d</comment>"
            '<translation type="unfinished">甲</translation></message></context></TS>',
            [("c|s|d", False), ("c|s|d", True)],
        ),
        (
            "a.xlf",
            '<xliff><file original="f"><trans-unit id="1"><target state="needs-review-translation">'
            '甲</target></trans-unit><unit id="2"><segment state="final">'
            "<target>乙</target></segment>"
            '<segment state="initial"><target>丙</target></segment></unit></file></xliff>',
            [("f|1", True), ("f|2", False), ("f|2[1]", True)],
        ),
    ],
)
def test_entries_have_keys_and_states(tmp_path, name, text, expected):
    found = registry.text_format(tmp_path / name, text).scan(Source(tmp_path / name, text))
    assert [(one.key, one.is_unreviewed) for one in found if isinstance(one, Piece)] == expected


@pytest.mark.parametrize("block", [3, 1000])
def test_elements_know_their_extent(tmp_path, monkeypatch, block):
    monkeypatch.setattr(xml.parsing, "_BLOCK", block)
    text = '<!DOCTYPE a [<!ENTITY e "<x/>">]>\r\n<a>𠮷\r\n&e;<b c=">"><![CDATA[<d>]]]></b ><e/></a>'
    root = xml.tree(Source(tmp_path, text))
    assert [(text[e.start : e.inside], text[e.closing : e.end]) for e in root.children()] == [
        ('<b c=">">', "</b >"),
        ("<e/>", ""),
    ]
    assert root.piece().text == "𠮷\r\n&e;<d>]"
