"""The proofreading page, in a real browser."""

import re
from dataclasses import replace
from pathlib import Path

import docx
import pytest
from browsing import NARROW, chromium, cut_off, press, press_with_input_method
from playwright.sync_api import expect

from ciqiao.convert.reviser import Reviser
from ciqiao.editor.proofread.records import Task
from ciqiao.report.frame import phrases_of

TEXT = "𠮷说这个软件会崩溃，移动鼠标到按钮上。\n阅读代码的工程师说软件很好。\n"
CONVERTED = "𠮷說這個軟體會崩潰，移動滑鼠到按鈕上。\n閱讀程式碼的工程師說軟體很好。\n"
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    yield from chromium()


@pytest.fixture
def opened(browser, serve):
    yield lambda served, **options: settled(browser.open(served.address, **options))
    browser.finish()


def settled(page):
    page.wait_for_selector("body:not([aria-busy=true])")
    return page


def marks(page, state=""):
    return page.locator(f"#text mark{state}")


def download(page):
    with page.expect_download() as started:
        page.get_by_role("button", name="Download").click()
    return started.value


def result(page):
    return Path(download(page).path()).read_text("utf-8")


def select(page, word):
    """Drag the mouse over a word of the first paragraph."""
    left, right, middle = page.evaluate(
        """(word) => {
            const node = [...document.querySelector("#text p").childNodes]
                .find((each) => each.data?.includes(word));
            const range = new Range(), at = node.data.indexOf(word);
            range.setStart(node, at), range.setEnd(node, at + word.length);
            const box = range.getBoundingClientRect();
            return [box.left + 2, box.right - 2, (box.top + box.bottom) / 2];
        }""",
        word,
    )
    page.mouse.move(left, middle)
    page.mouse.down()
    page.mouse.move(right, middle)
    page.mouse.up()


def test_changes_are_marked_and_one_shows_its_other_places(opened, serve, monkeypatch):
    # All changes of 代码 are then doubtful, and no others, whatever the scorer's weights.
    revised = Reviser.revised

    def judged(reviser, pieces):
        (each,) = revised(reviser, pieces)
        changes = [replace(c, confidence=0.6 if c.word == "代码" else 0.9) for c in each.changes]
        return [replace(each, changes=changes)]

    monkeypatch.setattr(Reviser, "revised", judged)
    page = opened(serve(story=TEXT))
    expect(marks(page)).to_have_text(["軟體", "滑鼠", "程式碼", "軟體"])
    marks(page).first.click()
    expect(page.locator("#panel h2")).to_have_text("软件→軟體")
    expect(page.locator(".places button")).to_contain_text(["這個軟體會崩潰", "說軟體很好"])
    page.locator(".places button").last.click()
    expect(marks(page).nth(3)).to_have_attribute("aria-current", "true")
    press(page, "Escape", "d")
    expect(marks(page, ".doubtful[aria-current]")).to_have_text("程式碼")
    expect(page.locator("#panel")).to_contain_text("Evidence: your model file.")
    assert result(page) == CONVERTED


def test_decisions_for_one_place_outlast_a_reload_and_a_restart(opened, serve, project):
    served = serve(story=TEXT)
    page = opened(served)
    press(page, "j", "r", "a", "e")
    page.keyboard.insert_text("應用")
    press(page, "Enter")
    decided = ["軟件", "滑鼠", "應用", "軟體"]
    expect(marks(page)).to_have_text(decided)
    settled(page).reload()
    expect(marks(page)).to_have_text(decided)
    served.stop()
    Path("story.txt").write_text(f"新的一行。\n{TEXT}", "utf-8")
    serve("story.txt", port=served.port)
    page.reload()
    expect(marks(page)).to_have_text(decided)
    assert "這個軟件會崩潰" in result(page)
    assert [file.name for file in project.iterdir()] == ["story.txt"]


def test_a_decision_for_everywhere_can_be_changed_undone_and_withdrawn(opened, serve):
    page = opened(serve(story=TEXT))
    press(page, "j", "Shift+R")
    expect(marks(page, ".listed")).to_have_text(["軟件", "軟件"])
    marks(page).first.click()
    page.get_by_role("textbox", name="Your own wording").fill("套件")
    page.get_by_role("button", name="Your own wording: Everywhere").dblclick()
    expect(marks(page)).to_have_text(["套件", "滑鼠", "程式碼", "套件"])
    press(page, "u")
    expect(marks(page)).to_have_text(["軟件", "滑鼠", "程式碼", "軟件"])
    page.get_by_role("tab", name="Decisions").click()
    expect(page.locator(".row:visible")).to_contain_text(["Glossary软件軟件"])
    page.get_by_role("button", name="Withdraw").click()
    page.get_by_role("tab", name="Text").click()
    assert result(page) == CONVERTED


def test_any_other_word_can_be_changed_by_mouse_or_keyboard(opened, serve):
    page = opened(serve(story=TEXT))
    select(page, "崩潰")
    expect(page.locator("#panel h2")).to_have_text("崩溃")
    page.get_by_role("textbox", name="Your own wording").fill("當機")
    page.get_by_role("button", name="Your own wording: Here").click()
    press(page, "/")
    page.keyboard.insert_text("工程师")
    press(page, "Enter", "e")
    page.keyboard.insert_text("開發者")
    press(page, "Enter")
    assert result(page) == CONVERTED.replace("崩潰", "當機").replace("工程師", "開發者")


def test_an_input_method_keeps_its_own_keys(opened, serve):
    page = opened(serve(story=TEXT))
    for code in ("KeyJ", "KeyR", "KeyE"):
        press_with_input_method(page, code)
    session = page.context.new_cdp_session(page)
    session.send("Input.imeSetComposition", dict(text="ㄕㄨˇ", selectionStart=3, selectionEnd=3))
    # It picks the candidate, and must not also send the half-typed word.
    enter = dict(type="rawKeyDown", key="Enter", code="Enter", windowsVirtualKeyCode=229)
    session.send("Input.dispatchKeyEvent", enter)
    settled(page)
    session.send("Input.insertText", dict(text="鼠標器"))
    press(page, "Enter")
    expect(marks(page)).to_have_text(["軟件", "鼠標器", "程式碼", "軟體"])


def test_lists_group_the_terms_and_offer_names_to_protect(opened, serve):
    page = opened(serve(story=f"{TEXT}王终端说好。王终端问他，王终端笑了。\n"))
    page.get_by_role("tab", name="Names").click()
    expect(page.locator(".row:visible")).to_contain_text(["王终端王終端機3"])
    press(page, "p")
    expect(page.locator(".row:visible")).to_contain_text(["王终端王終端3"])
    page.get_by_role("tab", name="Terms").click()
    expect(page.locator(".row:visible")).to_contain_text(["软件軟體2", "鼠标滑鼠1", "代码程式碼1"])
    page.get_by_role("button", name="Keep the word everywhere").first.click()
    expect(page.locator(".row:visible").first).to_contain_text("软件軟件2")
    press(page, "j", "Enter")
    expect(marks(page, "[aria-current]")).to_have_text("滑鼠")
    assert (
        result(page) == CONVERTED.replace("軟體", "軟件") + "王終端說好。王終端問他，王終端笑了。\n"
    )


def test_a_translation_changes_only_where_a_finding_is_accepted(opened, serve):
    text = "這個軟件會崩潰，移動鼠標到按鈕上。\n他說軟件很好。\n"
    page = opened(serve(story=text, task=Task(mode="check", region="tw")))
    expect(marks(page)).to_have_text(["軟件", "鼠標", "軟件"])
    assert result(page) == text
    marks(page).first.click()
    press(page, "Shift+A")
    assert result(page) == text.replace("軟件", "軟體")


def test_pasted_text_stays_text_and_is_there_after_a_restart(opened, serve):
    served = serve()
    page = opened(served)
    text = "</script><img src=x onerror=alert(1)>这个软件会崩溃"
    page.get_by_label("Paste text here").fill(text)
    page.get_by_role("button", name="Proofread").click()
    marks(page).click()
    page.get_by_role("textbox", name="Your own wording").fill("<b>軟體")
    press(page, "Enter")
    expect(marks(page)).to_have_text("<b>軟體")
    served.stop()
    serve(port=served.port)
    page.reload()
    expect(page.locator("#text")).to_have_text(text.replace("这个软件会崩溃", "這個<b>軟體會崩潰"))
    expect(page.locator("img, b")).to_have_count(0)
    page.get_by_role("tab", name="Documents").click()
    for _ in range(2):
        page.get_by_role("button", name="Remove").click()
    settled(page).reload()
    expect(page.locator("#shelf")).to_be_hidden()


def test_a_dropped_file_comes_back_in_its_own_format(opened, serve, tmp_path):
    written = docx.Document()
    paragraph = written.add_paragraph("这个")
    paragraph.add_run("软件").bold = True
    paragraph.add_run("会崩溃，移动鼠标到按钮上。")
    written.save(tmp_path / "a.docx")
    page = opened(serve())
    drop = """([name, bytes]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    page.evaluate(drop, ["broken.docx", list(b"PK\x03\x04broken")])
    expect(page.get_by_role("alert")).to_have_text(re.compile("^broken.docx: "))
    page.evaluate(drop, ["稿件.docx", list((tmp_path / "a.docx").read_bytes())])
    marks(page).last.click()
    page.get_by_role("button", name="keep 鼠標: Here").click()
    saved = download(page)
    assert saved.suggested_filename == "稿件.tw.docx"
    runs = [(run.text, run.bold) for run in docx.Document(saved.path()).paragraphs[0].runs]
    assert runs == [("這個", None), ("軟體", True), ("會崩潰，移動鼠標到按鈕上。", None)]


def test_a_decision_in_a_novel_sends_and_draws_one_paragraph(opened, serve):
    page = opened(serve(novel=(TEXT + "天色渐渐暗了下来，她沿着河慢慢走回家。" * 20 + "\n") * 1200))
    expect(page.locator("#stops")).to_contain_text("All 4,800")
    page.get_by_role("tab", name="Text").focus()
    press(page, "k")
    expect(marks(page).last).to_be_in_viewport()
    with page.expect_response(re.compile("/documents/")) as answer:
        press(page, "r")
    assert len(answer.value.json()["paragraphs"]) == 1
    expect(marks(page).last).to_have_text("軟件")


@pytest.mark.parametrize(
    ("locale", "tab"), [("en-GB", "Text"), ("zh-CN", "正文"), ("zh-TW", "內文")]
)
def test_no_tab_is_cut_off_on_a_phone(opened, serve, locale, tab):
    page = opened(serve(story=TEXT), locale=locale, viewport=NARROW)
    expect(page.get_by_role("tab").first).to_have_text(tab)
    press(page, "j", "a")
    for each in page.get_by_role("tab").all():
        each.click()
        assert cut_off(settled(page)) == []


@pytest.mark.parametrize("language", ["zh-Hans", "zh-Hant"])
def test_each_language_has_every_phrase_with_the_same_blanks(language):
    def blanks(tag):
        phrases = phrases_of("ciqiao.editor.proofread", tag)
        return {key: set(re.findall(r"{\w+}", text)) for key, text in phrases.items()}

    assert blanks(language) == blanks("en")
