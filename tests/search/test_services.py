"""Each service's own ways of paging, of finding nothing and of failing."""

from pathlib import Path

import pytest

from ciqiao.errors import InputError
from ciqiao.sources.search import SearchError, find_providers
from ciqiao.sources.search.services import Hit
from ciqiao.sources.settings_file import load_settings


def searxng(*engines, silent=()):
    results = [{"url": f"u/{name}", "content": "激光", "engines": [name]} for name in engines]
    return {"results": results, "unresponsive_engines": [[name, "CAPTCHA"] for name in silent]}


def serpapi(*links, more=False, **fields):
    results = [{"link": link, "snippet": "激光"} for link in links]
    return {
        "search_metadata": {"status": "Success"},
        **({"organic_results": results} if results else {}),
        **({"serpapi_pagination": {"next": "elsewhere"}} if more else {}),
        **fields,
    }


def opensearch(*ids, **fields):
    hits = [{"_index": "news", "_id": i, "highlight": {"body": ["甲", "乙"]}} for i in ids]
    return {"timed_out": False, "_shards": {"failed": 0}, "hits": {"hits": hits}, **fields}


def test_searxng_pages_from_one_in_the_sides_language(serve, search):
    service = serve(searxng("a"), searxng("b"), searxng())
    found = search(service, "searxng", ["雷射"], side="tw")
    assert [hit.url for hit in found.hits["雷射"]] == ["u/a", "u/b"]
    assert [request.query for request in service.requests] == [
        {"q": '"雷射"', "format": "json", "language": "zh-TW", "pageno": page} for page in "123"
    ]


def test_a_blocked_upstream_is_not_no_hits(serve, search):
    service = serve(searxng(silent=["google"]))
    with pytest.raises(SearchError, match=r"google \(CAPTCHA\)"):
        search(service, "searxng")
    replies = [searxng(), searxng("google")]
    service.answer = lambda request: replies.pop()
    assert len(search(service, "searxng").hits["激光"]) == 1


def test_the_last_page_is_trusted_only_if_the_answering_engine_still_answers(serve, search):
    assert search(serve(searxng("a", silent="b"), searxng(silent="b")), "searxng").fetched == 2
    with pytest.raises(SearchError, match="did not answer"):
        search(serve(searxng("a"), searxng(silent="a")), "searxng")


@pytest.mark.parametrize(
    ("engine", "expected", "offset", "step"),
    [
        ("google", {"gl": "tw", "hl": "zh-tw", "lr": "lang_zh-TW"}, "start", "10"),
        ("baidu", {"ct": "3", "rn": "50"}, "pn", "50"),
    ],
)
def test_serpapi_pages_by_offset_while_there_is_a_next(
    serve, search, engine, expected, offset, step
):
    service = serve(serpapi("a", more=True), serpapi("b"))
    search(service, "serpapi", side="tw", key="s3cret", parameters={"engine": engine})
    common = {"q": '"激光"', "engine": engine, "api_key": "s3cret", **expected}
    assert [r.query for r in service.requests] == [common | {offset: o} for o in ("0", step)]


def test_serpapis_empty_result_is_a_page_though_it_carries_an_error(serve, search):
    found = search(serve(serpapi(error="Google hasn't returned any results.")), "serpapi")
    assert (found.hits, found.fetched) == ({"激光": []}, 1)


def test_opensearch_posts_a_phrase_query_until_a_page_is_short(serve, search):
    service = serve(opensearch("1", "2"), opensearch("3"))
    found = search(service, "opensearch", text_field="body", page_size=2, key="user:word")
    assert found.hits["激光"] == [Hit(f"news/{i}", ("甲", "乙")) for i in "123"]
    first, second = service.requests
    assert first.body["query"] == {"match_phrase": {"body": "激光"}}
    assert [(r.body["from"], r.body["size"]) for r in (first, second)] == [(0, 2), (2, 2)]
    assert first.headers["Authorization"] == "Basic dXNlcjp3b3Jk"


def test_a_described_service_follows_its_cursor(serve, search):
    service = serve(
        {"web": {"items": [{"link": "a", "body": "甲"}]}, "paging": {"next": "c2"}},
        {"web": {"items": [{"link": "b", "body": ["乙", "丙"]}]}, "paging": {}},
    )
    found = search(
        service,
        "json",
        ["a&b={page}"],
        key="s3cret",
        key_header="X-Token",
        parameters={"q": "title:{term}", "after": "{cursor}", "spellcheck": False},
        cn={"country": "CN"},
        tw={"country": "TW"},
        results_field="web.items",
        url_field="link",
        text_field="body",
        more_field="paging.next",
    )
    assert found.hits["a&b={page}"] == [Hit("a", ("甲",)), Hit("b", ("乙", "丙"))]
    first = {"q": "title:a&b={page}", "spellcheck": "false", "country": "CN"}
    assert [request.query for request in service.requests] == [first, first | {"after": "c2"}]
    assert service.requests[0].headers["X-Token"] == "s3cret"


def test_a_described_service_may_take_a_body_and_give_a_bare_list(serve, search):
    service = serve([{"text": "甲"}], [])
    found = search(service, "json", method="POST", results_field="", first_page=0)
    assert found.hits["激光"] == [Hit("", ("甲",))]
    assert [r.body for r in service.requests] == [{"q": "激光", "page": page} for page in (0, 1)]


@pytest.mark.parametrize(
    ("kind", "reply", "message"),
    [
        ("searxng", (403, {}, b"Forbidden"), "search.formats"),
        ("searxng", {"other": 1}, "not SearXNG's"),
        ("serpapi", (401, {}, {"error": "Invalid API key."}), "key was refused"),
        ("serpapi", (429, {}, {"error": "Your account has run out of searches."}), "no credit"),
        ("opensearch", (404, {}, {"error": {"reason": "no such index [x]"}}), "no such index"),
        ("opensearch", {"cluster_name": "x"}, "_search"),
        ("json", {"error": {"message": "bad query"}}, "bad query"),
        ("json", {"results": {"a": 1}}, "results_field"),
    ],
)
def test_a_lasting_error_stops_at_once(serve, search, kind, reply, message):
    service = serve(reply)
    with pytest.raises(SearchError, match=message):
        search(service, kind)
    assert len(service.requests) == 1


@pytest.mark.parametrize(
    ("kind", "fault", "page"),
    [
        ("searxng", (500, {}, b""), searxng()),
        ("serpapi", (429, {}, {"error": "Hourly throughput limit."}), serpapi()),
        ("serpapi", {"search_metadata": {"status": "Processing"}}, serpapi()),
        ("opensearch", opensearch("1", timed_out=True), opensearch()),
        ("opensearch", opensearch("1", _shards={"failed": 1}), opensearch()),
        ("json", (200, {}, b'{"results": [{"te'), {}),
    ],
)
def test_a_passing_fault_is_asked_again_and_not_kept(serve, search, kind, fault, page):
    service = serve(fault, page)
    assert search(service, kind).hits == {"激光": []}
    assert len(service.requests) == 2


@pytest.mark.parametrize(
    ("provider", "message"),
    [
        ({"url": "search.invalid"}, "http"),
        ({"url": "http://me:s3cret@search.invalid"}, "key_env"),
        ({"url": "http://search.invalid?api_key=s3cret"}, "key_env"),
        ({"parameters": {"token": "s3cret"}}, "key_env"),
        ({"kind": "serpapi"}, "needs a key"),
        ({"kind": "json"}, "{term}"),
    ],
)
def test_bad_providers_are_refused_without_quoting_a_key(provider, message):
    table = {"kind": "searxng", "url": "http://search.invalid"} | provider
    with pytest.raises(InputError, match=message) as error:
        load_settings(overrides={"search.providers.web": table})
    assert "s3cret" not in str(error.value)


def test_the_example_settings_name_every_kind():
    settings = load_settings(Path(__file__).parents[2] / "data" / "search.toml").search
    kinds = {provider.kind for provider in settings.providers.values()}
    assert kinds == {"searxng", "serpapi", "opensearch", "json"}
    assert list(find_providers(["a.txt", "search:web"], settings)) == ["web"]
    with pytest.raises(InputError, match=r"search\.providers\.wbe"):
        find_providers(["search:wbe"], settings)
