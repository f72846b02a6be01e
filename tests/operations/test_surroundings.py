"""Proxies, signals, consoles and installations that are not as on a developer's machine."""

import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import httpx
import psutil
import pytest
from requests.utils import get_environ_proxies, select_proxy
from servers import wait_for

from ciqiao.flows.server import environment
from ciqiao.workspace import versions

SEARCH = "https://search.example/"


@pytest.fixture
def variables(monkeypatch):
    clean = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    monkeypatch.setattr(os, "environ", clean)
    return clean


def proxy_for(url):
    return select_proxy(url, get_environ_proxies(url))


@pytest.mark.parametrize(
    "given",
    [
        {"http_proxy": "http://proxy:1", "https_proxy": "http://proxy:1"},
        {"ALL_PROXY": "http://proxy:1", "NO_PROXY": "office.example"},
        {"all_proxy": "socks://proxy:1"},
    ],
)
def test_loopback_bypasses_a_proxy_and_search_services_do_not(variables, given, prefect_server):
    variables.update(given)
    environment.bypass_proxy_on_loopback()
    assert proxy_for(prefect_server) is None and proxy_for("http://localhost:4200") is None
    assert httpx.get(f"{prefect_server}/health").is_success
    assert proxy_for(SEARCH).endswith("://proxy:1")
    assert (proxy_for("https://office.example") is None) == ("NO_PROXY" in given)


def test_the_proxy_of_windows_or_macos_still_serves_search_services(variables, monkeypatch):
    monkeypatch.setattr(environment, "getproxies", lambda: {"https": "http://proxy:1"})
    environment.bypass_proxy_on_loopback()
    assert proxy_for(SEARCH) == "http://proxy:1"


def python(script, **options):
    return subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, **options)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_command_that_is_deep_in_compiled_code(number):
    script = """if True:
        import hashlib, signal
        from ciqiao import cli
        signal.signal(signal.SIGINT, signal.default_int_handler)
        from ciqiao.flows import signals
        signals.SECONDS_TO_UNWIND = 0.1
        def for_an_hour(**options):
            with signals.last_words(lambda: print("interrupted", flush=True)):
                print(flush=True)
                hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
        cli.app = for_an_hour
        cli.main()
    """
    with python(script) as command:
        try:
            command.stdout.readline()
            # Sent sooner, the signal could find it still between two statements.
            busy = sum(psutil.Process(command.pid).cpu_times()[:2]) + 0.05
            wait_for(lambda: sum(psutil.Process(command.pid).cpu_times()[:2]) > busy)
            command.send_signal(number)
            assert command.wait(60) == 128 + number
            assert command.stdout.read().strip() == b"interrupted"
        finally:
            command.kill()


def test_a_console_in_a_legacy_code_page_gets_utf_8():
    script = """if True:
        import sys
        from ciqiao.cli.output import show, write_utf8
        sys.stdout.reconfigure(encoding="big5")
        write_utf8()
        show("软件 軟體")
    """
    assert python(script).communicate()[0].decode().split() == ["软件", "軟體"]


def test_a_kernel_runs_where_no_folder_can_hold_its_cache(tmp_path):
    (tmp_path / "loop.py").write_text(
        "from ciqiao.runtime.kernels import kernel\n@kernel\ndef double(x):\n    return 2 * x"
    )
    # A file in a folder's place stops even root.
    (blocked := tmp_path / "__pycache__").touch()
    places = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
    command = python("import loop; print(loop.double(21))", cwd=tmp_path, env=os.environ | places)
    assert command.communicate()[0].strip() == b"42"


@pytest.mark.parametrize(
    ("package", "name"),
    [("ciqiao", "a.py"), ("ciqiao.sql", "a.sql"), ("jieba", "dict.txt"), ("opencc", "a.ocd2")],
)
def test_checkpoints_follow_the_code_and_the_tables(tmp_path, monkeypatch, package, name):
    assert any(file.name.endswith(name.lstrip("a")) for file in versions._files(package))
    moved = SimpleNamespace(submodule_search_locations=[tmp_path])
    monkeypatch.setattr(versions, "find_spec", {package: moved}.get)
    monkeypatch.delenv(versions.PINNED, raising=False)
    seen = []
    for content in ("old", "new", "old"):
        (tmp_path / name).write_text(content)
        seen.append(versions.code_version.__wrapped__())
    assert seen[0] == seen[2] != seen[1]
