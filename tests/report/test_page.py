"""The report, in a real browser."""

import json
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from ciqiao.formats.lists import read_pairs
from ciqiao.report import page as report
from ciqiao.report.page import refresh_page, write_page
from ciqiao.settings.read import ReadSettings

SAMPLES = [
    dict(to="tw", before="<b>请安装", word="软件", after="吧", replacement="軟體"),
    dict(to="cn", before="移動", word="滑鼠", after="", replacement="鼠标"),
]
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def opened(browser):
    """Open a workspace's report, which must raise no error and ask for no other file."""
    pages, troubles = [], []

    def open_report(workspace, view=None, **options):
        page = browser.new_page(**{"offline": True, "locale": "en-GB"} | options)
        pages.append(page)
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: (troubles.append(dialog), dialog.dismiss()))
        page.on("console", lambda message: troubles.append(message.text))
        page.on("request", lambda sent: sent.is_navigation_request() or troubles.append(sent.url))
        page.goto(write_page(workspace).as_uri())
        if view:
            page.get_by_role("button", name=view).click()
        return page

    yield open_report
    for page in pages:
        page.close()
    assert troubles == []


@pytest.fixture
def build_converter(monkeypatch):
    samples = [sample | {"confidence": 0.9, "count": 3} for sample in SAMPLES]
    return lambda: monkeypatch.setattr(report, "kept_samples", lambda workspace: samples)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def mainland(page):
    return page.locator("#pair-grid td:lang(zh-Hans)")


def saved(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=f"Save {name}").click()
    assert download.value.suggested_filename == name
    return read_pairs(download.value.path(), ReadSettings())


def test_a_pair_shows_its_evidence_in_each_sides_language(opened, workspace):
    evidence = opened(workspace, "By score").locator("#evidence")
    expect(evidence.locator(".example > :lang(zh-Hans)")).to_have_text("请安装软件吧。")
    expect(evidence.locator(".example > :lang(zh-Hant)")).to_have_text("請安裝軟體吧。")
    expect(evidence.locator("mark")).to_have_text(["软件", "軟體"])
    expect(evidence.locator("cite")).to_have_text(["cn.txt:1", "tw.txt:1"])
    expect(evidence.locator(".chip > *")).to_have_text(["安装", "12", "1"])
    expect(evidence.locator(".rival > :lang(zh-Hant)")).to_have_text("滑鼠")


def test_corpus_text_stays_text(opened, workspace, pairs):
    page = opened(workspace, "By score")
    press(page, "End")
    expect(page.locator("#pair-grid td:lang(zh-Hant)")).to_have_text([tw for _, tw in pairs])
    expect(page.locator("mark")).to_have_text(list(pairs[-1]))
    expect(page.locator("#run")).to_contain_text("<b>cn.txt")
    expect(page.locator("img, b")).to_have_count(0)


def test_search_filters_and_sorting(opened, workspace, pairs):
    page = opened(workspace, "By score")
    press(page, "/")
    for query, found in [
        ("软体", ["软件"]),
        ("文件", ["文件", "文档"]),
        ("ＢＯＬＤ", ["#[bold]号"]),
    ]:
        page.locator("#search").fill(query)
        expect(mainland(page)).to_have_text(found)
    press(page, "r", "a")
    expect(page.locator("#pair-grid")).to_contain_text("Nothing matches")
    press(page, "Escape")
    expect(page.locator("#progress")).to_have_text("0 decided")
    page.get_by_role("button", name="tw uses", exact=True).click()
    expect(mainland(page)).to_have_text([cn for cn, _ in reversed(pairs)])
    page.locator("#least").fill("0.75")
    expect(mainland(page)).to_have_text(["鼠标", "软件"])
    page.locator("#kind").select_option("transliteration")
    expect(mainland(page)).to_have_text(["鼠标"])


def test_decisions_from_the_keyboard_survive_a_reload_and_are_saved(opened, workspace, pairs):
    page = opened(workspace, "By score")
    press(page, "a", "1", "ArrowDown", "r", "u", "j", "a", "k", "c", "j", "a", "r")
    page.reload()
    assert saved(page, "known.tsv") == [pairs[0], ("鼠标", "檔案"), pairs[4]]
    assert saved(page, "rejected.tsv") == [pairs[1], pairs[5]]
    page.get_by_role("button", name="By score").click()
    page.locator("#status").select_option("open")
    expect(mainland(page)).to_have_text(["文件", "文档"])


def test_saved_lists_carry_on_from_the_runs_own(opened, make_workspace, tmp_path, pairs):
    (tmp_path / "known").write_text("軟件\t軟體\n激光\t雷射\n", "utf-8")
    (tmp_path / "rejected").write_text("程序\t程序員\n", "utf-8")
    lists = {f"align.{name}": tmp_path / name for name in ("known", "rejected")}
    page = opened(make_workspace(**lists), "By score")
    press(page, "r")
    assert saved(page, "known.tsv") == [("激光", "雷射")]
    assert saved(page, "rejected.tsv") == [pairs[0], ("程序", "程序員")]


def test_charts_and_settings(opened, make_workspace):
    page = opened(make_workspace(**{"align.iterations": 7}))
    page.get_by_role("tab", name="Charts and run").click()
    confidence, coverage, course = page.locator("figure").all()
    assert (
        sum(int(text.split()[-1]) for text in confidence.locator("title").all_text_contents()) == 6
    )
    expect(course.locator("circle")).to_have_text(["-9", "-4", "-3.5"])
    expect(course).to_contain_text("Still changing in round 4")
    expect(course.locator("h3")).to_have_text("Pairs expected to be right")
    expect(coverage).to_contain_text("The first 4 pairs")
    expect(page.locator(".card", has_text="Settings").locator("dl").first).to_have_text(
        "align.iterations7"
    )


def test_a_workspace_without_pairs_shows_its_other_results(opened, words_only):
    page = opened(words_only)
    expect(page.get_by_role("tab")).to_contain_text(["New words", "Abbreviations", "Charts"])
    page.get_by_label("Search words.tsv").fill("云端")
    expect(page.locator("td:lang(zh-Hant):visible")).to_have_text(["雲端硬碟"])
    page.get_by_role("tab", name="Abbreviations").click()
    expect(page.locator("td:lang(zh-Hant):visible")).to_have_text(["臺大", "臺灣大學"])


def test_five_thousand_pairs_are_drawn_a_screenful_at_a_time(opened, make_workspace):
    page = opened(make_workspace([(f"甲{n}", f"乙{n}") for n in range(5000)]), "By score")
    press(page, "End")
    expect(page.locator("#pair-grid [aria-selected=true]")).to_be_in_viewport(ratio=0.9)
    expect(page.locator("mark")).to_have_text(["甲4999", "乙4999"])
    page.locator("#pair-grid").evaluate("box => box.scrollTop = box.scrollHeight / 2")
    expect(page.get_by_text("甲2505")).to_be_in_viewport()
    assert page.locator("#pair-grid tr").count() < 60


def test_it_opens_on_the_most_used_and_queues_the_doubtful(opened, workspace, pairs):
    # Going down the list, counts rise and confidence falls from 0.9 to 0.4.
    page = opened(workspace)
    expect(mainland(page)).to_have_text([pairs[at][0] for at in (1, 2, 0, 3, 4, 5)])
    page.get_by_role("button", name="To review").click()
    expect(mainland(page)).to_have_text([pairs[at][0] for at in (5, 4, 3, 2)])
    press(page, "r")
    page.get_by_role("button", name="To review").click()
    expect(mainland(page)).to_have_text([pairs[at][0] for at in (4, 3, 2)])


@pytest.mark.parametrize(
    ("locale", "tab"), [("zh", "词对"), ("zh-HK", "對應詞"), ("zh-TW", "對應詞"), ("fr", "Pairs")]
)
def test_it_speaks_the_browsers_language(opened, workspace, locale, tab):
    page = opened(workspace, locale=locale, viewport={"width": 360, "height": 700})
    expect(page.get_by_role("tab").first).to_contain_text(tab)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_switch_changes_every_word_and_keeps_the_readers_place(opened, workspace, pairs):
    page = opened(workspace, "By score")
    press(page, "a")
    page.locator("#language").select_option("zh-Hant")
    expect(page.locator("mark")).to_have_text(list(pairs[1]))
    expect(page.locator("#progress")).to_have_text("已判斷 1 組")
    text = page.locator("main").text_content() + page.locator("nav").text_content()
    english = [phrase for phrase in phrases("en").values() if re.fullmatch("[A-Z][ -z]+", phrase)]
    assert len(english) > 50
    assert [phrase for phrase in english if phrase in text] == []
    page.reload()
    expect(page.locator("html")).to_have_attribute("lang", "zh-Hant")


def test_plain_synonyms_come_later(opened, make_workspace, pairs):
    workspace = make_workspace()
    with workspace.store(write=True) as store:
        store.connection.execute("UPDATE pairs SET kind = 'plain synonym' WHERE rank = 2")
    page = opened(workspace, locale="zh-TW")
    expect(page.locator("#pair-grid .row").last).to_contain_text(re.compile("鼠标.*一般同義詞"))


def test_other_regions_and_a_model_without_confidence(opened, make_workspace, pairs):
    workspace = make_workspace()
    with workspace.store(write=True) as store:
        store.connection.execute(
            "ALTER TABLE pairs RENAME tw TO hk; UPDATE pairs SET confidence = NULL"
        )
    page = opened(workspace, locale="zh-CN")
    expect(page.locator("#pair-grid th")).to_contain_text(["大陆", "香港", "得分"])
    expect(page.locator("#views button")).to_have_text(["最常用", "按得分"])
    expect(page.locator("#pair-grid td:lang(zh-Hant-HK)").first).to_have_text(pairs[-1][1])


def phrases(language):
    return json.loads(report._asset(f"languages/{language}.json"))


@pytest.mark.parametrize("language", ["zh-Hans", "zh-Hant"])
def test_each_language_has_every_phrase_with_the_same_blanks(language):
    def blanks(tag):
        return {key: set(re.findall(r"{\w+}", text)) for key, text in phrases(tag).items()}

    assert blanks(language) == blanks("en")


def test_sample_changes_appear_once_a_converter_is_built(opened, make_workspace, build_converter):
    workspace = make_workspace()
    page = opened(workspace)
    page.get_by_role("tab", name="Sample changes").click()
    expect(page.get_by_text(f"ciqiao export {workspace.root.name} --format model")).to_be_visible()
    build_converter()
    refresh_page(workspace)
    page.reload()
    page.get_by_role("tab", name="Sample changes").click()
    expect(page.locator("td:has(ins)")).to_have_text("<b>请安装软件軟體吧")
    page.get_by_label("Direction").select_option(label="Taiwan → Mainland")
    expect(page.locator("ins:lang(zh-Hans)")).to_have_text("鼠标")


def test_a_refresh_leaves_a_page_that_is_busy_edited_or_gone(make_workspace, build_converter):
    workspace = make_workspace()
    file = write_page(workspace)
    written = file.read_bytes()
    build_converter()
    with workspace.locked():
        refresh_page(workspace)
    assert file.read_bytes() == written
    file.write_bytes(b"mine")
    refresh_page(workspace)
    assert [each.read_bytes() for each in workspace.root.glob("*.html")] == [b"mine"]
    file.unlink()
    refresh_page(workspace)
    assert not file.exists()


def test_a_refresh_that_fails_says_so_and_goes_on(make_workspace, capsys):
    workspace = make_workspace()
    written = write_page(workspace).read_bytes()
    with workspace.store(write=True) as store:
        store.connection.execute("DROP TABLE iterations")
    refresh_page(workspace)
    assert "report.html could not be brought up to date" in capsys.readouterr().err
    assert (workspace.root / "report.html").read_bytes() == written


def test_the_same_results_give_the_same_file(make_workspace):
    first, second = make_workspace(), make_workspace()
    text = write_page(first).read_text("utf-8").replace(first.root.name, second.root.name)
    assert text == write_page(second).read_text("utf-8")


def test_a_pair_that_leans_on_another_says_so(opened, workspace):
    page = opened(workspace)
    mainland(page).get_by_text("文档").click()
    expect(page.locator(".bridge")).to_contain_text("by way of 文件 ⇄ 檔案")
    mainland(page).get_by_text("鼠标").click()
    expect(page.locator(".bridge")).to_have_count(0)
