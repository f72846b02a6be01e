"""Waiting, limits, stored pages and keys, whatever the service."""

import gzip
import json
import logging
import shutil
import time
import traceback
from email.utils import formatdate
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from servers import free_port

from ciqiao.settings.search import Provider
from ciqiao.sources.search import SearchError, client
from ciqiao.sources.search.client import FIRST_BACK_OFF_SECONDS
from ciqiao.sources.search.queries import Batch

KEY = "s3cret/+key"


def endless(request):
    return {"results": [{"url": f"{request.query['page']}/{n}", "text": "甲"} for n in range(10)]}


@pytest.fixture
def waits(monkeypatch):
    """The client's sleeps, which take no time."""
    waits = []
    clock = SimpleNamespace(sleep=waits.append, monotonic=time.monotonic)
    monkeypatch.setattr(client, "time", clock)
    return waits


def test_a_term_gets_a_thousand_results_at_most(serve, search):
    service = serve(endless)
    assert len(search(service, "json").hits["激光"]) == 1000
    assert len(service.requests) == 100


def test_a_repeated_page_ends_the_paging(serve, search):
    assert search(serve({"results": [{"url": "a", "text": "甲"}]}), "json").fetched == 2


def test_no_page_is_fetched_twice(serve, search):
    service = serve(lambda r: (401, {}, {}) if r.query["page"] == "3" else endless(r))
    with pytest.raises(SearchError):
        search(service, "json", key="old")
    service.answer = endless
    found = search(service, "json", most=35, key="new", timeout_seconds=9)
    assert (found.reused, found.fetched, len(found.hits["激光"])) == (2, 2, 35)
    assert [request.query["page"] for request in service.requests] == list("12334")


def test_the_budget_is_shared_evenly_and_holds_across_runs(serve, search):
    service = serve(endless)
    for _ in range(2):
        found = search(service, "json", "甲乙丙", budget=7)
        assert [len(hits) for hits in found.hits.values()] == [30, 20, 20]
        assert (found.cut_short, len(service.requests)) == (3, 7)
    with pytest.raises(SearchError, match="budget of 7 pages is spent before 丁"):
        search(service, "json", "甲丁", budget=7)


def test_a_batch_leaves_the_rest_of_the_budget_to_later_ones(serve, search):
    service = serve(endless)
    first, second = Batch("甲乙", 0.5), Batch("乙丙丁戊己庚", 1)
    for _ in range(2):
        assert search(service, "json", [first], budget=8).hits.keys() == set("甲乙")
        found = search(service, "json", [first, second], budget=8)
        sizes = {term: len(hits) for term, hits in found.hits.items()}
        assert sizes == {"甲": 20, "乙": 30, "丙": 10, "丁": 10, "戊": 10}
        assert (found.cut_short, len(service.requests)) == (7, 8)


def test_stale_pages_are_fetched_again_as_far_as_the_budget_goes(serve, search):
    service = serve({"results": [{"text": "旧"}]})
    search(service, "json", "甲乙丙", most=1)
    service.answer = lambda request: {"results": [{"text": "新"}]}
    found = search(service, "json", "甲乙丙", most=1, budget=2, stale=time.time())
    assert [hits[0].texts[0] for hits in found.hits.values()] == ["新", "新", "旧"]


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(total=st.integers(1, 30), asked=st.integers(1, 20), given_=st.integers(1, 20))
def test_no_result_is_skipped_whatever_size_of_page_is_given(
    serve, search, tmp_path, total, asked, given_
):
    def answer(request):
        numbers = range(total)[int(request.query["from"]) :][:given_]
        return {"results": [{"url": str(number), "text": "甲"} for number in numbers]}

    shutil.rmtree(tmp_path / "pages", ignore_errors=True)
    parameters = {"q": "{term}", "from": "{offset}", "size": "{size}"}
    hits = search(serve(answer), "json", parameters=parameters, page_size=asked).hits["激光"]
    assert [int(hit.url) for hit in hits] == list(range(total))


def test_a_service_that_promises_more_and_repeats_itself_is_reported(serve, search):
    service = serve({"results": [{"url": "a", "text": "甲"}], "more": True})
    found = search(service, "json", more_field="more")
    assert (found.fetched, found.stuck) == (2, 1)


@pytest.mark.parametrize(
    ("text", "encoding", "declared"),
    [
        ("模式", "gbk", "GBK"),
        ("這種雷射印表機很貴", "big5", "big5"),
        ("这种激光打印机很贵", "gbk", None),
        ("这种激光打印机很贵", "gbk", "utf-8"),
        ("這種雷射印表機很貴", "big5", None),
        ("这种激光打印机很贵", "utf-8", "ISO-8859-1"),
        ("这种激光打印机很贵", "utf-8", "gb2312"),
    ],
)
def test_a_reply_is_read_in_its_own_encoding(serve, search, text, encoding, declared):
    body = json.dumps({"results": [{"text": text}]}, ensure_ascii=False).encode(encoding)
    headers = {"Content-Type": f"application/json; charset={declared}"} if declared else {}
    assert search(serve((200, headers, body)), "json").hits["激光"][0].texts == (text,)


def test_the_retries_outlast_searxngs_suspension_of_an_engine(serve, search, waits, monkeypatch):
    monkeypatch.setattr(client, "FIRST_BACK_OFF_SECONDS", FIRST_BACK_OFF_SECONDS)

    def answer(_):
        silent = [["brave", "Suspended: too many requests"]] * (sum(waits) < 400)
        return {"results": [], "unresponsive_engines": silent}

    retries = Provider.model_fields["retries"].default
    assert search(serve(answer), "searxng", retries=retries).fetched == 1


def test_a_service_is_reached_through_the_proxy(serve, search, monkeypatch):
    service, proxy = serve({}), serve({})
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", proxy.url.removesuffix("/search"))
    search(service, "json")
    assert service.requests == []
    assert [request.headers["Host"] for request in proxy.requests] == [service.url.split("/")[2]]


def test_netrc_does_not_replace_the_key(serve, search, tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("machine 127.0.0.1 login user password word")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    service = serve({})
    search(service, "json", "甲", key=KEY)
    search(service, "json", "乙")
    sent = [request.headers["Authorization"] for request in service.requests]
    assert sent == [f"Bearer {KEY}", "Basic dXNlcjp3b3Jk"]


def test_requests_are_paced(serve, search):
    service, started = serve(endless), time.monotonic()
    search(service, "json", most=40, requests_per_second=20)
    assert service.requests[3].time - started >= 4 / 20


def test_back_off_doubles_and_ends(serve, search, waits, monkeypatch):
    monkeypatch.setattr(client, "FIRST_BACK_OFF_SECONDS", 4)
    with pytest.raises(SearchError, match="HTTP 503; gave up after 3 tries"):
        search(serve((503, {"Retry-After": "soon"}, b"")), "json")
    first, second = [wait for wait in waits if wait > 1]
    assert 4 <= first <= 5 and 8 <= second <= 10


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(serve, search, waits, as_date):
    header = formatdate(time.time() + 300, usegmt=True) if as_date else "300"
    search(serve((429, {"Retry-After": header}, b""), {}), "json")
    assert max(waits) == pytest.approx(300, abs=10)


def test_a_very_long_retry_after_stops_the_run(serve, search, waits):
    with pytest.raises(SearchError, match="3600 s"):
        search(serve((429, {"Retry-After": "3600"}, b"")), "json")


@pytest.mark.parametrize("gap", [0.02, 1])
def test_a_silent_or_trickling_reply_times_out(serve, search, gap):
    def trickle():
        while True:
            time.sleep(gap)
            yield b" "

    with pytest.raises(SearchError, match=r"no reply within 0\.2 s"):
        search(serve(lambda r: (200, {}, trickle())), "json", timeout_seconds=0.2, retries=0)


def test_the_size_cap_counts_unpacked_bytes(serve, search):
    reply = (200, {"Content-Encoding": "gzip"}, gzip.compress(b" " * 2_000_000 + b"{}"))
    assert search(serve(reply), "json", max_reply_mb=3).fetched == 1
    with pytest.raises(SearchError, match="max_reply_mb"):
        search(serve(reply), "json", max_reply_mb=1)


def test_redirects_are_not_followed(serve, search):
    other = serve({})
    with pytest.raises(SearchError, match="redirects"):
        search(serve((302, {"Location": other.url}, b"")), "json")
    assert other.requests == []


def test_an_echoed_key_is_neither_stored_nor_logged(serve, search, tmp_path, caplog):
    caplog.set_level(logging.DEBUG, "urllib3")
    service = serve(lambda request: {"results": [], "echo": [request.query, "k=s3cret%2F%2Bkey"]})
    search(service, "json", key=KEY, key_parameter="k")
    assert service.requests[0].query["k"] == KEY
    (page,) = (tmp_path / "pages").iterdir()
    for text in (page.read_text(), caplog.text):
        assert "k=***" in text and "s3cret" not in text


def test_no_error_quotes_the_key(serve, search):
    closed = SimpleNamespace(url=f"http://127.0.0.1:{free_port()}/search")
    for service in (closed, serve((401, {}, {"error": f"{KEY} is wrong"}))):
        with pytest.raises(SearchError) as error:
            search(service, "serpapi", key=KEY)
        assert "s3cret" not in "".join(traceback.format_exception(error.value))


@pytest.mark.parametrize(
    ("key", "reply"),
    [
        ("me:s3cret", (401, {}, {"error": "the password s3cret is wrong"})),
        ("me:s3cret", {"error": "the password S3CRET is wrong"}),
        ("s3cret", (401, {}, {"error": {"s3cret": "unknown"}})),
        ("s3cret密", {}),
        ("s3cret\nx", {}),
    ],
)
def test_no_error_quotes_a_part_of_the_key(serve, search, key, reply):
    with pytest.raises(SearchError) as error:
        search(serve(reply), "json", key=key)
    assert "s3cret" not in "".join(traceback.format_exception(error.value)).lower()
