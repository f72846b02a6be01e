"""Each service's own ways of paging, of finding nothing and of failing."""

from pathlib import Path

import pytest

from ciqiao.errors import InputError
from ciqiao.localise.settings_file import load_settings
from ciqiao.sources.search import SearchError, find_providers
from ciqiao.sources.search.services import Hit

KEY_NAMES = ["password", "secret", "appkey", "clientSecret", "Ocp-Apim-Subscription-Key", "pwd"]


def searxng(*engines, silent=()):
    results = [{"url": f"u/{name}", "content": "激光", "engines": [name]} for name in engines]
    return {"results": results, "unresponsive_engines": [[name, "CAPTCHA"] for name in silent]}


def serpapi(*links, more=None, **fields):
    results = [{"link": link, "snippet": "激光"} for link in links]
    return {
        "search_metadata": {"status": "Success"},
        **({"organic_results": results} if results else {}),
        **({"serpapi_pagination": {"next": f"elsewhere?{more}"}} if more else {}),
        **fields,
    }


def opensearch(*ids, total=3, **fields):
    hits = [{"_index": "news", "_id": i, "highlight": {"body": ["甲", "乙"]}} for i in ids]
    return {
        "timed_out": False,
        "_shards": {"failed": 0},
        "hits": {"hits": hits, "total": {"value": total, "relation": "eq"}},
        **fields,
    }


def solr(key):
    return {"response": {"numFound": 1, "docs": [{}]}, "highlighting": {key: {"body": ["甲"]}}}


@pytest.mark.parametrize(("side", "tag"), [("tw", "zh-TW"), ("hk", "zh-HK")])
def test_searxng_pages_from_one_in_the_sides_language(serve, search, side, tag):
    service = serve(searxng("a"), searxng("b"), searxng())
    found = search(service, "searxng", ["雷射"], side=side)
    assert [hit.url for hit in found.hits["雷射"]] == ["u/a", "u/b"]
    assert [request.query for request in service.requests] == [
        {"q": '"雷射"', "format": "json", "language": tag, "pageno": page} for page in "123"
    ]
    # What its limiter asks of a client.
    headers = service.requests[0].headers
    assert "text/html" in headers["Accept"] and headers["Accept-Language"] == tag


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
    ("engine", "side", "expected", "offset"),
    [
        ("google", "tw", {"gl": "tw", "hl": "zh-tw", "lr": "lang_zh-TW"}, "start"),
        (
            "google",
            "hk",
            {"gl": "hk", "hl": "zh-tw", "lr": "lang_zh-TW", "cr": "countryHK"},
            "start",
        ),
        ("baidu", "tw", {"ct": "3", "rn": "100"}, "pn"),
    ],
)
def test_serpapi_goes_on_from_where_its_reply_says(serve, search, engine, side, expected, offset):
    service = serve(serpapi("a", more=f"{offset}=10"), serpapi("b"))
    search(
        service, "serpapi", side=side, key="s3cret", page_size=100, parameters={"engine": engine}
    )
    common = {"q": '"激光"', "engine": engine, "api_key": "s3cret", **expected}
    assert [r.query for r in service.requests] == [common | {offset: o} for o in ("0", "10")]


def test_serpapis_empty_result_is_a_page_though_it_carries_an_error(serve, search):
    found = search(serve(serpapi(error="Google hasn't returned any results.")), "serpapi")
    assert (found.hits, found.fetched) == ({"激光": []}, 1)


def test_opensearch_posts_a_phrase_query_until_the_total_is_reached(serve, search):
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
        ("solr", {"cluster_name": "x"}, "/select"),
        ("json", [{"text": "甲"}], "bare list"),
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
        ("opensearch", opensearch("1", timed_out=True), opensearch("2", total=1)),
        ("opensearch", opensearch("1", _shards={"failed": 1}), opensearch("2", total=1)),
        ("solr", {"responseHeader": {"partialResults": True}, **solr("1")}, solr("2")),
        ("json", (200, {}, b'{"results": [{"te'), {}),
    ],
)
def test_a_passing_fault_is_asked_again_and_not_kept(serve, search, kind, fault, page):
    service = serve(fault, page)
    hits = search(service, kind, text_field="body").hits["激光"]
    assert [hit.url[-1] for hit in hits] == ["2"] * (kind in ("opensearch", "solr"))
    assert len(service.requests) == 2


@pytest.mark.parametrize(
    ("provider", "message"),
    [
        ({"url": "search.invalid"}, "http"),
        ({"url": "http://me:s3cret@search.invalid"}, "key_env"),
        ({"url": "http://search.invalid?api_key=s3cret"}, "key_env"),
        ({"parameters": {"token": "s3cret"}}, "key_env"),
        *(({"parameters": {name: "s3cret"}}, "key_env") for name in KEY_NAMES),
        ({"hk": {"login": {"password": "s3cret"}}}, "key_env"),
        ({"url": "http://:s3cret@search.invalid"}, "key_env"),
        ({"key_parameter": "k", "parameters": {"k": "s3cret"}}, "key_env"),
        ({"parameters": {"after": "{cursor}"}}, "more_field"),
        ({"kind": "serpapi"}, "needs a key"),
        ({"kind": "json"}, "{term}"),
    ],
)
def test_bad_providers_are_refused_without_quoting_a_key(provider, message):
    table = {"kind": "searxng", "url": "http://search.invalid"} | provider
    with pytest.raises(InputError, match=message) as error:
        load_settings(overrides={"search.providers.web": table})
    assert "s3cret" not in str(error.value)


def test_names_that_only_look_like_a_keys_are_accepted():
    parameters = {"key": "{term}", "token": "{cursor}", "author": "x", "filter": {"key": "news"}}
    table = {"kind": "json", "url": "http://search.invalid", "more_field": "next"}
    settings = load_settings(overrides={"search.providers.a": table | {"parameters": parameters}})
    assert settings.search.providers["a"].parameters == parameters


def test_elasticsearch_gets_its_own_spelling_of_the_highlight_limit(serve, search):
    def answer(request):
        options = request.body["highlight"]
        if "max_analyzed_offset" in options:
            return opensearch("1", total=1)
        reason = (
            "[1:90] [highlight] unknown field [max_analyzer_offset]"
            if "max_analyzer_offset" in options
            else "The length [7000] of field [body] in doc[1]/index[news] exceeds the "
            "[index.highlight.max_analyzed_offset] limit [5000]."
        )
        return 400, {}, {"error": {"root_cause": [{"reason": reason}], "reason": "all failed"}}

    service = serve(answer)
    assert search(service, "opensearch", "甲乙", text_field="body").fetched == 2
    limits = [request.body["highlight"].get("max_analyzed_offset") for request in service.requests]
    assert limits == [None, None, 4999, 4999]


@pytest.mark.parametrize("terms", ["甲", "甲乙丙丁戊己"])
@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "results_field 'results'.* have took, web.items"),
        ({"results_field": "web.items"}, "text_field 'text'.* have link, page.body"),
    ],
)
def test_a_field_that_replies_lack_is_named_before_much_is_spent(
    serve, search, terms, fields, message
):
    service = serve({"took": 1, "web": {"items": [{"link": "a", "page": {"body": "甲"}}]}})
    with pytest.raises(SearchError, match=message):
        search(service, "json", terms, **fields)
    assert len(service.requests) <= 3


def test_a_list_may_be_left_out_where_nothing_was_found(serve, search):
    service = serve(*[{"took": 1}] * 4, {"results": [{"text": "戊"}]})
    assert search(service, "json", "甲乙丙丁戊").hits["戊"] == [Hit("", ("戊",))]


def test_the_example_settings_name_every_kind():
    settings = load_settings(Path(__file__).parents[2] / "data" / "search.toml").search
    kinds = {provider.kind for provider in settings.providers.values()}
    assert kinds == {"searxng", "serpapi", "opensearch", "solr", "json"}
    assert list(find_providers(["a.txt", "search:web"], settings)) == ["web"]
    with pytest.raises(InputError, match=r"search\.providers\.wbe"):
        find_providers(["search:wbe"], settings)
