from contextlib import ExitStack, closing

import pytest
from servers import mock_service

from ciqiao.regions import REGIONS
from ciqiao.settings.search import Provider
from ciqiao.sources.search import client
from ciqiao.sources.search.pages import harvest
from ciqiao.sources.search.queries import Batch
from ciqiao.sources.search.services import service_for


@pytest.fixture(autouse=True)
def short_back_off(monkeypatch):
    monkeypatch.setattr(client, "FIRST_BACK_OFF_SECONDS", 0.01)


@pytest.fixture
def serve():
    """Start a mock that answers with a function, or with given replies (the last for ever)."""

    def start(*answers):
        replies = list(answers)

        def in_turn(_):
            return replies.pop(0) if len(replies) > 1 else replies[0]

        return stack.enter_context(mock_service(answers[0] if callable(answers[0]) else in_turn))

    with ExitStack() as stack:
        yield start


@pytest.fixture
def search(tmp_path):
    """Harvest from a service, keeping the pages in one folder for the whole test."""

    def run(service, kind, terms=("激光",), side="cn", most=1000, key=None, stale=0, **settings):
        defaults = {"requests_per_second": 1000, "retries": 2, "key_env": "UNUSED"}
        if kind == "json":
            defaults["parameters"] = {"q": "{term}", "page": "{page}"}
        provider = Provider(kind=kind, url=service.url, **defaults | settings)
        with closing(
            client.Client(service_for(provider, REGIONS[side]), lambda: key, print)
        ) as asking:
            batches = terms if isinstance(terms[0], Batch) else [Batch(terms)]
            return harvest(asking, batches, most, tmp_path / "pages", lambda share: None, stale)

    return run
