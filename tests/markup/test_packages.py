"""Word documents and books."""

import io

import docx
import pytest
from format_samples import (
    S,
    after,
    before,
    book_parts,
    converted,
    members_of,
    paragraph,
    word_parts,
    zipped,
)

from ciqiao.formats.revisions import Revision
from ciqiao.runtime.notices import held_notices

W = 'xmlns:w="w" xmlns:a="a"'


def links(**targets):
    rows = (
        f'<Relationship Id="{kind}" Type="a/{kind.replace("_", "-")}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f"<Relationships>{''.join(rows)}</Relationships>"


def control(path, text, kind="text"):
    settings = f'<w:sdtPr><w:dataBinding w:xpath="{path}"/><w:{kind}/></w:sdtPr>'
    return f"<w:sdt>{settings}<w:sdtContent><w:r><w:t>{text}</w:t></w:r></w:sdtContent></w:sdt>"


def field(*code):
    runs = "".join(f"<w:r><w:instrText>{part}</w:instrText></w:r>" for part in code)
    return f'<w:r><w:fldChar w:fldCharType="begin"/></w:r>{runs}'


BODY = (
    f"<w:p>{control('/c:coreProperties[1]/d:title[1]', S)}{control('/a[1]/b[2]', S)}"
    f"{control('/a[1]/@c', S)}{control('/a[1]/d[1]', S, 'dropDownList')}"
    f"{control('/p:Properties[1]/p:Company[1]', S)}{field('DOCPROP', 'ERTY 软件')}"
    f'<w:listItem w:displayText="{S}" w:value="软件"/><a:docPr name="软件" descr="{S}"/>'
    f'<a:textpath string="{S}"/><w:hyperlink w:anchor="软件" w:tooltip="{S}"/></w:p>'
    '<w:p><w:pPr><w:pStyle w:val="a3"/></w:pPr><w:r><w:t>软件</w:t></w:r></w:p>'
)
WORD = {
    "_rels/.rels": links(
        officeDocument="word/document.xml",
        core_properties="core.xml",
        extended_properties="app.xml",
        custom_properties="custom.xml",
    ),
    "word/_rels/document.xml.rels": links(
        numbering="n.xml", customXml="../item.xml", styles="s.xml", chart="c.xml"
    ),
    "word/document.xml": f"<w:document {W}>{BODY}</w:document>",
    "word/n.xml": f'<w:numbering {W}><w:lvlText w:val="{S}%1"/>'
    '<w:name w:val="软件"/></w:numbering>',
    "word/s.xml": f'<w:styles {W}><w:style w:styleId="a3"><w:name w:val="HTML Preformatted"/>'
    "</w:style></w:styles>",
    "word/c.xml": f"<chart {W}><a:p><a:r><a:t>{S}</a:t></a:r></a:p><v>软件</v></chart>",
    "core.xml": f"<coreProperties><title>{S}</title><subject>{S}</subject><creator>软件</creator>"
    "</coreProperties>",
    "app.xml": f"<Properties><Company>{S}</Company><Template>软件</Template></Properties>",
    "custom.xml": f'<Properties><property name="软件"><lpwstr>{S}</lpwstr></property>'
    '<property name="b"><lpwstr>软件</lpwstr></property></Properties>',
    "item.xml": f'<a c="{S}"><b>软件</b><b>{S}</b><d>软件</d></a>',
}
ABOUT = (
    f'<dc:creator file-as="{S}" id="软件">{S}</dc:creator><dc:publisher>{S}</dc:publisher>'
    f'<dc:rights>{S}</dc:rights><dc:title xml:lang="ja">软件</dc:title><dc:source>软件</dc:source>'
    f'<meta name="calibre:series" content="{S}"/><meta name="cover" content="软件"/>'
    f'<meta property="belongs-to-collection">{S}</meta><reference title="{S}" href="软件"/>'
    '<meta property="alternate-script" xml:lang="zh-CN">软件</meta></metadata>'
)
BOOK = book_parts(f'<h1 id="软件">{S}</h1><a href="#软件">{S}</a>', S, "«zh-CN|zh-TW»")
BOOK["书/a.opf"] = BOOK["书/a.opf"].replace("</metadata>", ABOUT)


@pytest.mark.parametrize(("name", "parts"), [("a.docx", WORD), ("a.epub", BOOK)])
def test_all_that_is_shown_changes(save, name, parts):
    path = save(name, zipped({member: before(text) for member, text in parts.items()}))
    result = {member[0]: member[3].decode() for member in members_of(converted(path))}
    assert result == {member: after(text) for member, text in parts.items()}


def test_bound_text_is_converted_as_its_data_is_whatever_stands_beside_it(save):
    def by_context(pieces):
        return [Revision(p.text.replace("软", "軟" if p.text == "软件" else "輭")) for p in pieces]

    body = f"<w:p><w:r><w:t>好</w:t></w:r>{control('/coreProperties/title', '软件')}</w:p>"
    parts = {**WORD, "word/document.xml": f"<w:document {W}>{body}</w:document>"}
    path = save("a.docx", zipped({member: before(text) for member, text in parts.items()}))
    result = {member[0]: member[3].decode() for member in members_of(converted(path, by_context))}
    assert ">軟件<" in result["word/document.xml"] and "<title>軟件<" in result["core.xml"]


def test_a_field_that_quotes_its_text_is_warned_of(save):
    body = paragraph("软件") + f"""<w:p>{field(' XE "软', '件" ')}{field("REF 软件")}</w:p>"""
    with held_notices() as notices:
        converted(save("a.docx", zipped(word_parts(body))))
    assert len(notices) == 1 and 'old wording of 1 field (XE "软件")' in notices[0]


def test_another_program_reads_the_result(save):
    document, file = docx.Document(), io.BytesIO()
    document.core_properties.title = "软件"
    document.add_heading("请说")
    document.add_table(1, 1).cell(0, 0).text = "U盘"
    document.save(file)
    result = docx.Document(io.BytesIO(converted(save("a.docx", file.getvalue()))))
    assert result.core_properties.title == "軟體"
    assert (result.paragraphs[0].text, result.tables[0].cell(0, 0).text) == ("請說", "隨身碟")
