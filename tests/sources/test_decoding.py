import bz2
import gzip
import lzma
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ciqiao.corpus.dictionary import jieba_entries
from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.encodings import unpacking
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.encodings.decoding import ExactText, decode_blocks, read_text
from ciqiao.localise.settings_file import load_settings
from ciqiao.regions import REGIONS
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.corpus import read_lines
from ciqiao.text.script import converter

CN = "软件\n网络\n打印机\n内存\nU盘\n"
TW = "軟體\n網路\n印表機\n記憶體\n隨身碟\n"
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(text, encoding) for text in (CN, TW) for encoding in UNICODE]
    + [
        (CN, "gb2312"),
        (TW, "gbk"),
        (TW, "big5"),
        (TW + "佢哋\n", "big5hkscs"),
        (TW + "€ 碁\n", "cp950"),
        (CN + "𠮷野家\n", "gb18030"),
        ("模式", "gbk"),  # also valid UTF-8
        ("联通", "gbk"),
        ("許功蓋\n成功\n", "big5"),  # second bytes that are backslashes
        ("café\n", "utf-8"),
        ("Привет, мир\n", "utf-8"),
        ("plain words\n", "utf-16-le"),
    ],
)
def test_the_encoding_is_detected(save, text, encoding):
    assert read_text(save("list.txt", text, encoding)) == text


@pytest.mark.parametrize(("config", "encoding"), [("t2s", "gbk"), ("s2tw", "cp950")])
def test_random_lists_of_five_words_are_read_rightly(save, config, encoding):
    words = jieba_entries().filter(count=50)["word"].to_list()
    chance = random.Random(0)
    for _ in range(150):
        text = converter(config).convert("\n".join(chance.sample(words, 5)))
        data = text.encode(encoding, "ignore")
        assert read_text(save("list.txt", data)) == data.decode(encoding)


def test_an_ambiguous_file_is_refused_until_its_encoding_is_named(save):
    path = save("short.txt", b"\xb6\xc2")
    with pytest.raises(InputError, match=r"short\.txt: too short .* --encoding"):
        read_text(path)
    assert (read_text(path, "gbk"), read_text(path, "big5")) == ("堵", "黑")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Les élèves déjà âgés", "cp1252"), ("これは、ふつうのテキストです。", "shift_jis")],
)
def test_other_languages_are_not_read_as_chinese(save, text, encoding):
    path = save("other.txt", text, encoding)
    with pytest.raises(InputError, match="--encoding"):
        read_text(path)
    assert read_text(path, encoding) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_named_encoding_does_not_garble_unicode_files(save, encoding):
    assert read_text(save("list.txt", CN, encoding), "big5") == CN


def test_a_declared_encoding_is_the_last_resort(save):
    page = '<meta charset="{}">{}'.format
    for text, encoding in [(page("cp1252", "déjà âgés"), "cp1252"), (page("gb2312", TW), "big5")]:
        assert read_text(save("page.html", text, encoding)) == text


def test_an_unknown_encoding_is_refused_with_the_settings():
    with pytest.raises(InputError, match="no encoding is called 'gbkk'"):
        load_settings(overrides={"read.encoding": "gbkk"})


def test_settings_may_be_saved_by_notepad(save):
    path = save("ciqiao.toml", '[read]\r\ntext_field = "內容"\r\n', "utf-16")
    assert load_settings(path).read.text_field == "內容"


def test_a_damaged_byte_is_located(save, texts):
    path = save("damaged.txt", CN.encode() * 3 + b"\xe4\xb8\n" + CN.encode())
    with pytest.raises(InputError, match=r"damaged\.txt, line 16: not valid utf-8"):
        texts(path)
    assert texts(path, lenient=True)[16:] == CN.split()


def test_detection_waits_for_the_first_chinese(tmp_path):
    blocks = [b"ascii only\n", TW.encode("big5")]
    assert "".join(decode_blocks(tmp_path, blocks, None)) == "ascii only\n" + TW


@given(st.sampled_from(UNICODE), st.sampled_from(["\n", "\r\n", "\r"]), st.integers(40, 120))
def test_block_boundaries_change_nothing(encoding, line_end, size):
    text = (CN + "𠮷\n") * 10
    data = text.replace("\n", line_end).encode(encoding)
    blocks = [data[start : start + size] for start in range(0, len(data), size)]
    assert "".join(decode_blocks("file", blocks, None)) == text


@pytest.mark.parametrize(
    "data",
    [
        *((TW + "a\r\nb\rc").encode(encoding) for encoding in [*UNICODE, "big5"]),
        ("\ufeff" + TW).encode("utf-16-be"),
        ("\ufeff" + TW).encode("gb18030"),
        (TW + "佢哋\n").encode("big5hkscs"),
        TW.encode("big5") + b"\xa2\xcc\xf9\xf9\xa3\xe1",
        CN.encode("gbk") + b"5\x80",
        b"plain\r\n",
        b"\xef\xbb\xbf",
    ],
    ids=range(15),
)
def test_text_can_be_written_back_byte_for_byte(data):
    exact = ExactText("file", [data], None)
    text = "".join(exact)
    assert not text.startswith("\ufeff")
    assert exact.encoding.mark + exact.encoding.encode(text) == data


def test_taiwans_big5_is_not_given_hong_kongs_characters():
    exact = ExactText("file", [TW.encode("big5")], None)
    assert "".join(exact) == TW
    with pytest.raises(UnicodeEncodeError):
        exact.encoding.encode("哋")


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, bz2.compress, bytes])
def test_compression_is_told_by_content(save, pack):
    assert read_text(save("list.txt.gz", pack(CN.encode("gbk")))) == CN


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
def test_a_truncated_archive_is_refused(save, pack):
    with pytest.raises(InputError, match="cut short"):
        read_text(save("cut.gz", pack(CN.encode())[:-12]))


def test_sizes_past_the_limits_are_refused(save, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 1000)
    with pytest.raises(InputError, match="200 times its size"):
        list(unpacking.byte_blocks(save("swollen.xz", lzma.compress(b"a" * 1_000_000))))
    monkeypatch.setattr(limits, "LARGEST_RECORD", 1 << 20)
    with pytest.raises(InputError, match="larger than 1 MB"):
        read_text(save("large.txt", b"a" * (2 << 20)))


@pytest.mark.parametrize(
    "data",
    [random.Random(0).randbytes(3000), bytes(2000), b"%PDF-1.7\n", b"\x89PNG\r\n", b"\0\1\2\3" * 9],
    ids=["random", "zeros", "pdf", "png", "controls"],
)
def test_binary_files_are_recognised(save, data):
    with pytest.raises(BinaryFileError):
        read_text(save("data.txt", data))


def test_a_hong_kong_corpus_is_read_in_its_own_kind_of_big5(save):
    text = "佢哋喺邊度搭的士\n①我們今天去了學校\n"
    path = save("hk.txt", text, "big5hkscs")
    (lines,) = read_lines(path, ReadSettings(), REGIONS["hk"])
    assert lines["text"].to_list() == text.split()


@pytest.mark.parametrize(
    ("text", "actual", "named", "finding"),
    [
        (TW, "big5", "gbk", "Big5 and not as GBK"),
        (CN, "gbk", "big5", "GBK and not as Big5"),
        (CN, "gbk", "latin-1", "GBK and not as ISO8859-1"),
        (CN, "gbk", "utf-8", "GBK and not as UTF-8"),
        (CN, "gbk", "utf-16", "GBK and not as UTF-16-LE"),
        (TW, "utf-16-be", "utf-16", "UTF-16-BE and not as UTF-16-LE"),
    ],
)
def test_a_named_encoding_that_gives_gibberish_is_overruled_aloud(
    save, capsys, text, actual, named, finding
):
    assert read_text(save("named.txt", text, actual), named) == text
    assert f"named.txt: reads as {finding}" in capsys.readouterr().err


def test_gibberish_with_no_better_reading_gets_a_warning(save, capsys):
    read_text(save("named.txt", "これは、ふつうのテキストです。", "shift_jis"), "gbk")
    assert "unlike Chinese. Check --encoding" in capsys.readouterr().err


def test_rare_characters_are_no_sign_of_another_encoding(save):
    rare = "\n".join(bytes([0xCA, low]).decode("big5") for low in range(0xA1, 0xFF))
    for text, named in [(rare, "big5"), (TW * 300 + rare, None)]:
        assert read_text(save("rare.txt", text, "big5"), named) == text


SENTENCES = {
    "gbk": "请打开软件的配置文件，然后重新启动。",
    "big5": "印表機沒有回應，請檢查網路連線。",
    "utf-8": "我们今天去学校参加比赛了",
}


@settings(max_examples=40)
@given(
    st.permutations(list(SENTENCES)),
    st.sampled_from([1, 2, 30, 400]),
    st.sampled_from([1, 2, 30, 400]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([None, "gbk", "big5"]),
)
def test_a_change_of_encoding_is_located(encodings, above, below, line_end, named):
    first, second = ((SENTENCES[name] + line_end).encode(name) for name in encodings[:2])
    data = b"title" + line_end.encode() + first * above + second * below
    # A file that is mostly UTF-8 is stopped at its first line that is not.
    cause = f"{above + 2}: " + "|2: not valid utf-8" * (encodings[1] == "utf-8")
    with pytest.raises(InputError, match=f"file, line ({cause})"):
        list(decode_blocks("file", [data], named))


def test_a_change_of_encoding_is_found_in_a_later_block():
    first, second = (f"{SENTENCES[name]}\r\n".encode(name) for name in ("gbk", "big5"))
    with pytest.raises(InputError, match="line 4: the encoding changes from GBK to Big5"):
        list(decode_blocks("file", [(first * 3)[:-1], b"\n" + second], None))


def test_lenient_reading_says_what_it_could_not_read(save, texts, capsys):
    first, second = (f"{SENTENCES[name]}\n".encode(name) for name in ("gbk", "big5"))
    assert texts(save("mixed.txt", first * 3 + second), lenient=True)[0] == SENTENCES["gbk"]
    assert "mixed.txt, line 4: the encoding changes" in capsys.readouterr().err
    texts(save("damaged.txt", f"{CN * 3}\ufffd".encode() + b"\xff a \xff"), lenient=True)
    assert "damaged.txt: not valid UTF-8 in 2 places" in capsys.readouterr().err


def test_a_swelling_archive_is_refused_before_any_of_it_is_parsed(save, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 1 << 20)
    monkeypatch.setattr(unpacking, "BLOCK_BYTES", 1 << 19)
    blocks = unpacking.byte_blocks(save("swollen.csv.xz", lzma.compress(b"1,a\n" * 1_000_000)))
    with pytest.raises(InputError, match="200 times its size"):
        next(blocks)
