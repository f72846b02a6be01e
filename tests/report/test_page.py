"""The report, in a real browser."""

import re

import polars as pl
import pytest
from browsing import NARROW, chromium, cut_off, press, press_with_input_method
from playwright.sync_api import expect

from ciqiao.formats.lists import read_pairs
from ciqiao.report import page as report
from ciqiao.report.frame import phrases_of
from ciqiao.report.page import refresh_page, write_page
from ciqiao.report.translations import Aligned
from ciqiao.settings.read import ReadSettings

SAMPLES = [
    dict(to="tw", before="<b>请安装", word="软件", after="吧", replacement="軟體"),
    dict(to="cn", before="移動", word="滑鼠", after="", replacement="鼠标"),
    dict(to="tw", before="设置", word="全局", after="变量", replacement="全域性"),
]


@pytest.fixture(scope="module")
def browser():
    yield from chromium()


@pytest.fixture
def opened(browser):
    def open_report(workspace, view=None, **options):
        page = browser.open(write_page(workspace).as_uri(), **options)
        if view:
            page.get_by_role("button", name=view).click()
        return page

    yield open_report
    browser.finish()


@pytest.fixture
def build_converter(monkeypatch):
    samples = [sample | {"confidence": 0.9, "count": 3} for sample in SAMPLES]
    return lambda: monkeypatch.setattr(report, "kept_samples", lambda workspace: samples)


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
    expect(course.locator("rect")).to_have_text(["100%", "50%", "33.3%", "25%"])
    expect(course).to_contain_text("Still changing in round 4")
    # The confidences are 0.9, 0.8, 0.7, 0.6, 0.5 and 0.4.
    expect(confidence).to_contain_text("Pairs expected to be right: 4.")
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
    expect(page.locator("#pair-grid").get_by_text("甲2505")).to_be_in_viewport()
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
    return phrases_of("ciqiao.report", language)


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
    expect(page.locator("td:has(ins)").first).to_have_text("<b>请安装软件軟體吧")
    page.get_by_label("Direction").select_option(label="Taiwan → Mainland")
    expect(page.locator("td ins:lang(zh-Hans)")).to_have_text("鼠标")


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


def test_a_sample_change_can_be_rejected_where_it_is_seen(opened, workspace, build_converter):
    build_converter()
    page = opened(workspace)
    page.get_by_role("tab", name="Sample changes").click()
    page.locator(".row:visible", has_text="全域性").get_by_label("Reject").dblclick()
    press(page, "a")
    page.get_by_label("Direction").select_option(label="Taiwan → Mainland")
    press(page, "r")
    assert saved(page, "rejected.tsv") == [("全局", "全域性"), ("鼠标", "滑鼠")]
    assert saved(page, "known.tsv") == [("软件", "軟體")]
    page.get_by_role("tab", name="Pairs").click()
    expect(page.locator("#pair-grid .rejected")).to_contain_text("滑鼠")


@pytest.fixture(scope="module")
def contested(make_workspace):
    """The first pair has three runners-up: 滑鼠, 檔案 and 文件."""
    workspace = make_workspace()
    with workspace.store(write=True) as store:
        store.connection.execute(
            "INSERT INTO candidates BY NAME SELECT 'cn' AS side, rank, tw_id AS partner,"
            " 0.1 AS score, (SELECT cn_id FROM pairs WHERE rank = 1) AS term"
            " FROM pairs WHERE rank IN (3, 4)"
        )
    return workspace


@pytest.mark.parametrize(
    ("keys", "known", "rejected"),
    [
        ("23", ["文件"], ["軟體"]),
        ("23u", ["檔案"], ["軟體"]),
        ("1a", ["軟體"], []),
        ("1c", [], []),
        ("1r", [], ["軟體"]),
        ("11", [], []),
    ],
)
def test_the_last_choice_wins(opened, contested, keys, known, rejected):
    page = opened(contested, "By score")
    press(page, keys[0])
    page.reload()
    page.get_by_role("button", name="By score").click()
    press(page, *keys[1:])
    assert saved(page, "known.tsv") == [("软件", word) for word in known]
    assert saved(page, "rejected.tsv") == [("软件", word) for word in rejected]


def test_a_borrowed_term_keeps_its_own_accepted_pair_first(opened, workspace, pairs):
    page = opened(workspace, "By score")
    press(page, "1", "j", "a")
    assert saved(page, "known.tsv") == [pairs[1], ("软件", "滑鼠")]


def test_every_saved_decision_is_visible_and_can_be_withdrawn(opened, make_workspace, tmp_path):
    (tmp_path / "known").write_text("激光\t雷射\n", "utf-8")
    page = opened(make_workspace(**{"align.known": tmp_path / "known"}), "By score")
    press(page, "1")
    expect(page.locator("#pair-grid .picked")).to_have_text("滑鼠")
    page.get_by_role("tab", name="Decisions").click()
    rows = page.locator(".row:visible")
    expect(rows).to_contain_text(["Accepted激光雷射", "Accepted软件滑鼠", "Rejected软件軟體"])
    rows.first.get_by_role("button", name="Withdraw").dblclick()
    assert saved(page, "known.tsv") == [("软件", "滑鼠")]


def test_a_double_click_or_a_held_key_decides_one_pair(opened, workspace, pairs):
    page = opened(workspace, "By score")
    page.get_by_role("button", name="Reject").first.dblclick()
    for _ in range(3):
        page.keyboard.down("r")
    page.keyboard.up("r")
    assert saved(page, "rejected.tsv") == pairs[:2]


def test_keys_work_with_an_input_method_on(opened, workspace, pairs):
    page = opened(workspace, "By score")
    press_with_input_method(page, "KeyA")
    assert saved(page, "known.tsv") == pairs[:1]


def test_the_runs_lists_outlast_their_folder(opened, make_workspace, tmp_path, monkeypatch):
    for folder, pair in (("mined", "激光\t雷射"), ("elsewhere", "土豆\t花生")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "known.tsv").write_text(f"{pair}\n", "utf-8")
    monkeypatch.chdir(tmp_path / "mined")
    workspace = make_workspace(**{"align.known": "known.tsv"})
    page = opened(workspace)
    monkeypatch.chdir(tmp_path / "elsewhere")
    refresh_page(workspace)
    with workspace.locked():
        settings = workspace.runs()[0]["settings"]
        workspace.record_run("words", inputs={"sources": ["a"]}, settings=settings, summary={})
        write_page(workspace)
    page.reload()
    assert saved(page, "known.tsv") == [("激光", "雷射")]


def test_a_search_in_the_queue_finds_any_pair(opened, workspace):
    page = opened(workspace, "To review")
    page.locator("#search").fill("軟體")
    expect(mainland(page)).to_have_text(["软件"])
    page.locator("#search").fill("")
    expect(page.locator("#shown")).to_have_text("4 of 4 in the queue")


def test_pairs_that_were_passed_over_go_to_the_end_of_the_queue(opened, workspace, pairs):
    page = opened(workspace, "To review")
    press(page, "j", "a")
    page.reload()
    page.get_by_role("button", name="To review").click()
    expect(mainland(page)).to_have_text([pairs[at][0] for at in (3, 2, 5)])


def test_runners_up_are_above_the_fold(opened, contested):
    page = opened(contested, "By score", viewport={"width": 1280, "height": 500})
    expect(page.locator(".first .rival").last).to_be_in_viewport(ratio=1)


def test_a_loop_that_stopped_shows_the_change_that_stopped_it(opened, make_workspace):
    workspace = make_workspace()
    with workspace.store(write=True) as store:
        store.connection.execute(
            "INSERT INTO iterations VALUES"
            " ('words-cn', 1, 1300, 0.05, false), ('words-cn', 2, 1100, 0.008, true)"
        )
    chart = opened(workspace).locator("figure", has_text="Mainland: Learning words")
    expect(chart.locator("figcaption")).to_have_text(
        "Stopped after round 2, which changed only 0.8%. Words accepted: from 1,300 to 1,100."
    )


def test_a_runs_inputs_and_outcome_are_in_the_readers_language(opened, make_workspace):
    workspace = make_workspace()
    (run,) = workspace.runs()
    summary = {"pairs": 6, "outcome": "converged after 2 iterations", "evaluation": {"acc": 0.5}}
    with workspace.locked():
        workspace.record_run(
            "mine", inputs={"cn": "甲", "tw_terms": "乙"}, settings=run["settings"], summary=summary
        )
    inputs, outcome, _ = opened(workspace, locale="zh-TW").locator("#runs .card").all()
    expect(inputs.locator("dt")).to_have_text(["大陸語料", "台灣詞表"])
    assert not re.search("[a-z]", outcome.text_content())


@pytest.mark.parametrize("locale", ["en-GB", "zh-TW"])
def test_no_tab_is_cut_off_on_a_phone(opened, workspace, build_converter, locale):
    build_converter()
    page = opened(workspace, locale=locale, viewport=NARROW)
    for tab in page.get_by_role("tab").all():
        tab.click()
        assert cut_off(page) == []
    page.get_by_role("tab").nth(1).click()
    expect(page.locator(".detail:visible")).to_contain_text("请安装软件軟體吧")


def test_it_shows_what_a_refresh_added(opened, make_workspace):
    workspace = make_workspace()
    changes = {"change": ["added", "lost"], "cn": ["鼠标", "激光"], "tw": ["滑鼠", "雷射"]}
    workspace.write_table("changes.tsv", pl.DataFrame(changes | {"score": [1.0, 2.0]}))
    page = opened(workspace)
    page.get_by_label("New pairs").select_option(label="Added by a refresh")
    expect(mainland(page)).to_have_text(["鼠标"])
    page.get_by_role("tab", name="Added and lost").click()
    expect(page.locator(".row:visible")).to_contain_text(["added鼠标滑鼠", "lost激光雷射"])


def test_a_pair_from_translations_shows_its_strings(opened, workspace, monkeypatch):
    with workspace.store() as store:
        best = store.rows("report/pairs")[0]
    aligned = Aligned(9, 9, 10, [("<b>更新软件", "<b>更新軟體")])
    evidence = {(best["cn_id"], best["tw_id"]): aligned}
    monkeypatch.setattr(report, "aligned_evidence", lambda store: evidence)
    shown = opened(workspace, "By score").locator(".translations")
    expect(shown).to_contain_text("Strings that pair them: 9 (软件 is in 9, 軟體 in 10).")
    expect(shown.locator(".example div")).to_have_text(["<b>更新软件", "<b>更新軟體"])


def test_synonyms_and_the_concepts_of_three_regions_are_listed(opened, make_workspace):
    workspace = make_workspace([])
    concepts = {"cn": ["出租车"], "tw": ["計程車"], "hk": ["的士"], "confidence": [0.9]}
    workspace.write_table("pairs.tsv", pl.DataFrame(concepts))
    synonyms = {"word": ["帐号"], "synonym": ["账号"], "confidence": [0.8], "set": [1]}
    workspace.write_table("synonyms.tsv", pl.DataFrame(synonyms))
    with workspace.locked():
        settings = workspace.runs()[0]["settings"]
        summary = {"pairs": 1, "parts": ["cn-hk"]}
        workspace.record_run("mine", inputs={}, settings=settings, summary=summary)
    page = opened(workspace, viewport=NARROW)
    expect(page.locator(".row:visible .term")).to_have_text(["出租车", "計程車", "的士"])
    expect(page.get_by_text("Mainland ⇄ Hong Kong")).to_have_attribute("href", "cn-hk/report.html")
    page.get_by_role("tab", name="Synonyms").click()
    page.get_by_label("Search synonyms.tsv").fill("账")
    expect(page.locator(".row:visible .term")).to_have_text(["帐号", "账号"])


def test_it_marks_the_pairs_that_the_built_in_model_lacks(opened, make_workspace):
    page = opened(make_workspace([("软件", "軟體"), ("甲乙器", "丙丁機")]))
    expect(page.locator(".row:has(.dot.unknown)")).to_contain_text(["甲乙器"])
    page.get_by_label("New pairs").select_option(label="Not in the built-in model")
    expect(mainland(page)).to_have_text(["甲乙器"])
