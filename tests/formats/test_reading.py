"""What each format gives to a corpus, and how it fails."""

import csv
import io
import json
import zipfile

import polars as pl
import pytest
from format_samples import (
    SAMPLES,
    before,
    book_parts,
    converted,
    paragraph,
    word_parts,
    workbook,
    zipped,
)

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.encodings import unpacking
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.languages import language_of
from ciqiao.formats.pdf import unwrapped
from ciqiao.formats.tables import delimited_rows
from ciqiao.runtime.notices import held_notices
from ciqiao.settings.read import ReadSettings
from ciqiao.sources import lines, parquet, passages
from ciqiao.sources.corpus import read_lines

CN, TW = "请打开这个软件", "請開啟這個軟體"


def memory(**texts):
    units = "".join(
        f'<tuv xml:lang="{tag}"><note>注</note><seg>{text}</seg></tuv>'
        for tag, text in texts.items()
    )
    return f'<!DOCTYPE tmx SYSTEM "tmx14.dtd"><tmx><body><tu>{units}</tu></body></tmx>'


def xliff(languages):
    unit = f"<trans-unit><source>{CN}</source><target>{TW}</target><note>注</note></trans-unit>"
    return f"<xliff><file {languages}><body>{unit}</body></file></xliff>"


def as_parquet(columns):
    file = io.BytesIO()
    pl.DataFrame(columns).write_parquet(file)
    return file.getvalue()


def as_pdf(*pages):
    """In a font that every reader knows by name, so that none need be embedded."""
    font = (
        "<</Type/Font/Subtype/Type0/BaseFont/STSong-Light/Encoding/UniGB-UCS2-H/DescendantFonts"
        "[<</Type/Font/Subtype/CIDFontType0/BaseFont/STSong-Light/FontDescriptor<</Flags 6>>"
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(GB1)/Supplement 2>>>>]>>"
    )
    kids = " ".join(f"{3 + 2 * number} 0 R" for number in range(len(pages)))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for page in pages:
        shown = "".join(f"<{line.encode('utf-16-be').hex()}> Tj 0 -20 Td " for line in page)
        stream = f"BT /F 12 Tf 20 700 Td {shown}ET"
        objects += [
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Resources<</Font<</F {font}>>>>"
            f"/Contents {len(objects) + 2} 0 R>>",
            f"<</Length {len(stream)}>>\nstream\n{stream}\nendstream",
        ]
    body = "".join(f"{number} 0 obj\n{text}\nendobj\n" for number, text in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF".encode()


BILINGUAL = {
    "a.tmx": memory(**{"en": "Open", "zh-Hans-CN": CN, "ZH_tw": TW, "zh-HK": "軟件", "ja": "設定"}),
    "bare.tmx": memory(zh=CN, **{"zh-Hant": TW}),
    "memory.xml": memory(**{"zh-CN": CN, "zh-TW": TW}),
    "a.xlf": xliff('source-language="zh-CN" target-language="zh-TW"'),
    "untagged.xlf": xliff(""),
    "a.ts": f'<TS language="zh_TW" sourcelanguage="zh_CN"><message><source>{CN}</source>'
    f"<translation>{TW}</translation></message></TS>",
    "a.xcstrings": json.dumps(
        {
            "sourceLanguage": "zh-Hans",
            "strings": {CN: {"localizations": {"zh-Hant": {"stringUnit": {"value": TW}}}}},
        }
    ),
    "a.csv": f"key,en,zh-CN,zh-TW,备注\n键,Open,{CN},{TW},注\n",
    "words.csv": f"术语表\n\n编号;Chinese (Traditional);简体中文;日本語\n1;{TW};{CN};設定\n",
    "regions.tsv": f"大陆用语\t台灣用語\n{CN}\t{TW}\n",
    "fields.csv": f"id,title_zh_CN,titleZhTw\n1,{CN},{TW}\n",
    "commas.tsv": f"key,zh-CN,zh-TW\n键,{CN},{TW}\n",
    "pairs.csv": f"key,source,target,comment\n键,{CN},{TW},注\n",
    "long.csv": f"id,lang,review\n1,zh-CN,{CN}\n2,ja,設定\n3,zh-TW,{TW}\n",
    "a.json": json.dumps({"zh-CN": {"a": CN}, "zh-TW": {"a": TW}}),
    "inner.json": json.dumps({"a": {"zh_Hans": CN, "zh_Hant": TW, "note": "注"}}),
    "a.jsonl": json.dumps({"translation": {"zh-CN": CN, "zh-TW": TW}}),
    "a.yaml": f"zh-CN:\n  a: {CN}\n---\nzh-TW:\n  a: {TW}\n",
    "a.parquet": as_parquet({"zh-CN": [CN], "zh-TW": [TW]}),
    "a.xlsx": workbook(**{"a": [["key", "繁體中文", "Simplified Chinese"], ["键", TW, CN]]}),
    "sheets.xlsx": workbook(**{"zh-CN": [["text"], [CN]], "繁中": [["text"], [TW]]}),
    "memory.zip": zipped({"a/b.tmx": memory(**{"zh-CN": CN, "zh-TW": TW})}),
}


@pytest.mark.parametrize("name", BILINGUAL)
def test_one_file_feeds_each_side_its_own_language(save, side, name):
    path = save(name, BILINGUAL[name])
    assert (side(path, "cn"), side(path, "tw")) == ([CN], [TW])
    with pytest.raises(InputError, match=f"{name}.*holds several languages.*--text-field"):
        side(path)


def test_an_archive_may_have_a_folder_for_each_language(save, side):
    path = save("a.zip", zipped({"zh_CN/a.txt": CN, "zh_TW/a.txt": TW, "ja/a.txt": "設定"}))
    with held_notices() as notices:
        assert side(path, "tw") == [TW]
    assert "skipped 2 members (ja/a.txt, zh_CN/a.txt): in another language" in notices[0]


def test_a_sheet_of_notes_or_an_empty_one_feeds_no_side(save, side):
    sheets = {"说明": [["请勿修改"]], "zh-CN": [["text"]], "zh-TW": [["text"], [TW]]}
    path = save("a.xlsx", workbook(**sheets))
    with held_notices() as notices:
        assert (side(path, "cn"), side(path, "tw")) == ([], [TW])
    assert "the sheet '说明' names no language" in notices[0]


def test_a_missing_language_is_never_stood_in_for(save, side):
    path = save("a.tmx", memory(**{"en": "Open", "zh-CN": CN, "ja": "設定"}))
    with pytest.raises(InputError, match=r"no text in zh-TW\. Its languages are: en, zh-CN, ja"):
        side(path, "tw")
    assert side(path) == side(path, "tw", text_field="zh_cn") == [CN]
    sheet = save("a.csv", BILINGUAL["a.csv"])
    with pytest.raises(InputError, match=r"no text in zh-HK.*zh-CN, zh-TW"):
        side(sheet, "hk")
    assert side(save("a.csv", f"key,zh-CN,zh-TW\na,{CN},\n"), "tw") == []


def test_a_script_serves_hong_kong_only_if_nothing_names_it(save, side):
    assert side(save("a.tmx", memory(**{"zh-Hant": TW, "zh-HK": "軟件"})), "hk") == ["軟件"]
    assert side(save("a.tmx", memory(**{"zh-Hant": TW, "zh-CN": CN})), "hk") == [TW]


def test_named_fields_are_read_by_the_side_that_they_name(save, side):
    path = save("a.csv", BILINGUAL["a.csv"])
    assert side(path, "tw", text_field="zh-CN,zh-TW") == side(path, "cn", text_field="4") == [TW]
    assert side(path, text_field="zh-CN,zh-TW") == [CN, TW]


def test_names_of_regions_in_the_data_are_no_header(save, side):
    assert side(save("a.csv", "a,台湾\nb,香港\nc,日本\n"), "cn") == ["台湾", "香港", "日本"]
    messages = json.dumps({"a": CN, "b": CN, "regions": {"tw": "宝岛", "ja": "东瀛"}})
    assert side(save("a.json", messages), "cn") == [CN, CN, "宝岛", "东瀛"]


@pytest.mark.parametrize(
    ("language", "labels"),
    [
        ("zh-CN", "zh-Hans-CN|zh_cn|Chinese (PRC)|Chinese (China)|中文（中国大陆）|values-zh-rCN"),
        ("zh-TW", "zh_TW|Chinese (Traditional, Taiwan)|台灣|繁體中文（台灣）|name_zh_tw"),
        ("zh-HK", "zh-Hant-HK|Chinese (Hong Kong SAR)|香港繁體"),
        ("zh-Hant", "Chinese (Traditional)|繁體中文|正體中文|中文(繁体)|CHT|zh-cmn-Hant"),
        ("zh", "中文|Chinese|zh"),
        ("ja", "ja-JP|日本語|Japanese"),
        (None, "key|content|Taiwan office|台湾销量|chinese_name|entry|ja_count|score|source"),
    ],
)
def test_languages_are_known_as_people_write_them(language, labels):
    assert {label: language_of(label) for label in labels.split("|")} == dict.fromkeys(
        labels.split("|"), language
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("a.properties", ["软件 {0}", "软件", "\\", "软件"]),
        ("a.strings", ['软件 %@ "软件"', "软件"]),
        ("a.arb", ["{n, plural, one{软件} other{{n}软件}}"]),
        ("a.resx", ["软件 {0:N2}"]),
        ("a.ass", ["软件,", "软件"]),
        ("a.ftl", ["软件", "软件", "软件", "软件", "个软件"]),
        ("two.xliff", ["软件"]),
        (
            "strings.xml",
            ["&app;软件", "软件'%1$s", "软件", "软件", "软件软件", "%d 个电话公司", "软件"],
        ),
    ],
)
def test_syntax_is_not_text(save, side, name, expected):
    assert side(save(name, before(SAMPLES[name])), "cn") == expected


def test_documents_give_their_paragraphs(save, side):
    parts = word_parts(paragraph("请打", "开这个软件"), paragraph("页眉"), paragraph("批注"))
    assert side(save("a.docx", zipped(parts))) == [CN, "页眉"]
    assert side(save("a.epub", zipped(book_parts(f"<p>{CN}</p>")))) == [CN]
    pages = read_lines(save("a.pdf", as_pdf([CN, "好"], ["再见"])), ReadSettings())
    assert next(pages).rows() == [(1, CN), (1, "好"), (2, "再见")]


def test_a_word_that_a_pdf_wraps_is_whole_again():
    full = "字" * 29
    assert (
        unwrapped(f"标题\r\n{full}软\r\n件{full}。\r\n下一段")
        == f"标题\n{full}软件{full}。\n下一段\n"
    )


@pytest.mark.parametrize(
    "opening",
    ["---\n", "---\ntitle: 题\n...\n", "+++\na = 1\n+++\n", "```\n", "<!-- \n", "<script>\n", "\n"],
)
@pytest.mark.parametrize("rule", ["", "---\n"])
def test_markdown_that_is_never_closed_hides_nothing(save, side, opening, rule):
    assert side(save("a.md", f"{opening}\n{CN}\n\n{rule}\n{TW}\n")) == [CN, TW]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.html",
            "<p>第{0}<b>段</b>\n<script>\na = '脚本'\n</script><!--\n注释\n--><a\nhref='甲'>好",
        ),
        ("a.md", "第{0}段\n\n```\n代码\n\n代码\n```\n"),
    ],
)
def test_pages_of_any_size_are_read_in_sections(save, monkeypatch, name, text):
    path = save(name, "".join(text.format(number) for number in range(200)))
    whole = [row for batch in read_lines(path, ReadSettings()) for row in batch.rows()]
    monkeypatch.setattr(unpacking, "BLOCK_BYTES", 333)
    monkeypatch.setattr(passages, "SECTION", 200)
    assert [row for batch in read_lines(path, ReadSettings()) for row in batch.rows()] == whole


def test_an_archive_is_read_like_a_folder_and_never_unpacked(save, side):
    inner = zipped({"b.srt": f"1\n00:00:01,000 --> 00:00:02,000\n{TW}"})
    members = {"../../a.txt": (CN * 2).encode("gbk"), "__MACOSX/._a": "垃圾", "b.zip": inner}
    path = save("a.zip", zipped({**members, "c.rtf": r"{\rtf1 }"}))
    with held_notices() as notices:
        assert side(path) == [CN * 2, TW]
    assert "skipped 1 member (c.rtf): .rtf is not supported. Save it as .docx." in notices[0]
    assert not (path.parents[2] / "a.txt").exists()


def nested_archive(depth):
    return zipped({"a.zip": nested_archive(depth - 1)} if depth else {"a.txt": CN})


def packed_with_bzip2():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.txt", CN)
    return file.getvalue()


def test_what_cannot_be_unpacked_is_skipped_and_named(save, side):
    with held_notices() as notices:
        assert side(save("a.zip", packed_with_bzip2())) == []
    assert "(a.txt): not packed with Deflate" in notices[0]
    with pytest.raises(BinaryFileError):
        side(save("a.jar", zipped({"a.txt": CN})))
    lock = '<encryption><CipherReference URI="书/a%20b.xhtml"/></encryption>'
    with pytest.raises(BinaryFileError, match="DRM"):
        side(save("a.epub", zipped({**book_parts(""), "META-INF/encryption.xml": lock})))


def test_a_lenient_corpus_takes_a_broken_file_for_plain_text(save, side):
    with held_notices() as notices:
        assert side(save("a.yml", f"{{{{ if }}\n{CN}"), lenient=True) == ["{{ if }", CN]
    assert "not valid YAML" in notices[0]


ENTITIES = '<!ENTITY a "软件"><!ENTITY b "&a;&a;">'
BROKEN = [
    ("a.xlf", "<xliff>\n<file></xliff>", "line 2: not valid XML: mismatched tag"),
    ("a.xlf", "<xliff>" + "<g>" * 200 + "</g>" * 200 + "</xliff>", "nested more than 100"),
    ("a.xlf", f"<!DOCTYPE a [{ENTITIES}]><xliff>&b;</xliff>", "entity 'b' refers to another"),
    ("a.resx", '<!DOCTYPE a [<!ENTITY a SYSTEM "a.txt">]><root>&a;</root>', "entity 'a' refers"),
    ("a.yml", "a: 好\n b: [", "line 2: not valid YAML"),
    ("a.yml", "[" * 500, "nested more than 100"),
    ("a.json", '{"a":' * 200 + "1" + "}" * 200, "nested more than 100"),
    ("a.strings", '"a" = "好";\n"b" = "坏"', "line 2: not a valid entry"),
    ("a.ftl", "a = 好\nb = { 坏", "line 2: not valid Fluent"),
    ("a.arb", "[]", "not an ARB file"),
    ("a.xcstrings", "{}", "not a string catalogue"),
    ("a.srt", "只有文字", "has no subtitle timings"),
    ("a.ass", "[Events]\nDialogue: 0,好", "line 2: has 2 fields, not 10"),
    ("a.docx", zipped(word_parts(""))[:-30], "damaged or cut short"),
    ("a.docx", zipped({"a": ""}), "it has no word/document.xml"),
    ("a.docx", zipped(word_parts("<w:p>")), "word/document.xml, line 1: not valid XML"),
    ("a.docx", b"\xd0\xcf\x11\xe0", "has a password, or is in an old format"),
    ("a.doc", b"\xd0\xcf\x11\xe0", r"\.doc is not supported\. Save it as \.docx"),
    ("a.txt", r"{\rtf1\ansi \'bd\'d0}", r"\.rtf is not supported"),
    ("a.ods", zipped({"a": ""}), r"Save it as \.xlsx"),
]


@pytest.mark.parametrize(("name", "content", "message"), BROKEN, ids=range(len(BROKEN)))
def test_a_file_that_cannot_be_parsed_is_named_with_the_cause(save, side, name, content, message):
    for use in (side, converted):
        with pytest.raises(InputError, match=f"{name}.*{message}"):
            use(save(name, content))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tmx", f"<!DOCTYPE a [{ENTITIES}]><tmx>&b;</tmx>", "entity 'b' refers to another"),
        ("a.tmx", "<tmx>" + "<hi>" * 200, "nested more than 100"),
        ("a.zip", nested_archive(3), "nested more than 3 deep"),
        ("a.pdf", as_pdf([]), "no text layer"),
        ("a.pdf", b"%PDF-1.4\n", "damaged"),
    ],
    ids=range(5),
)
def test_formats_that_are_only_read_fail_clearly_too(save, side, name, content, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        side(save(name, content))
    with pytest.raises(BinaryFileError, match="can be read as a corpus, but not checked"):
        converted(save(name, content))


def test_what_swells_too_far_is_refused(save, side, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 1 << 20)
    files = {
        "a.zip": zipped({"a.txt": CN * 100_000}),
        "inner.zip": zipped({f"{n}.zip": zipped({"a.txt": CN * 40_000}) for n in range(3)}),
        "a.docx": zipped(word_parts(paragraph(CN * 100_000))),
        "a.parquet": as_parquet({"text": [CN * 1000] * 2048}),
    }
    for name, content in files.items():
        with pytest.raises(InputError, match=f"{name}.*: unpacks to more than 200 times its size"):
            side(save(name, content))


def test_parquet_that_swells_within_lists_is_read_in_bounded_memory(save, side, monkeypatch):
    monkeypatch.setattr(parquet, "MEMORY", "50MB")
    assert side(save("[a]*.parquet", as_parquet({"n": [1], "a": [[{"body": CN}]]}))) == [CN]
    with pytest.raises(InputError, match="unpacks to more than 50MB at once"):
        side(save("a.parquet", as_parquet({"a": [[CN * 3000]] * 2048})))


def test_quotes_that_open_on_every_line_are_tried_once(monkeypatch):
    reader, taken = csv.reader, []

    def counting(lines, **options):
        return reader((taken.append(line) or line for line in lines), **options)

    monkeypatch.setattr(csv, "reader", counting)
    rows = delimited_rows("a.tsv", enumerate(['a"\t"b'] * 500, 1), "\t")
    assert [row.cells for row in rows] == [['a"', '"b']] * 500 and len(taken) < 1500


def test_a_huge_record_is_cleaned_in_parts_and_loses_nothing(monkeypatch):
    monkeypatch.setattr(lines, "BATCH_CHARACTERS", 5000)
    text = f"{CN}。" * 5000
    parts = ["".join(batch["text"]) for batch in lines.batches([(7, text)])]
    assert "".join(parts) == text and max(map(len, parts)) <= 10_000
