"""A small OpenSearch and a small Solr on loopback, as conda-forge installs them. See .ci/run."""

import json
import os
import shutil
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import requests
from servers import background, free_port, program, wait_until_up

INSTALLED = Path(os.environ.get("CIQIAO_TEST_ENGINES", "/opt/ciqiao-engines"))
# They live for a minute, so a quick start counts for more than fast code.
QUICK_START = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1"


def _call(method, url, body=None, **options):
    response = requests.request(method, url, json=body, timeout=120, **options)
    assert response.ok, response.text
    return response.json()


def _new_name():
    return f"n{uuid.uuid4().hex}"


class OpenSearch(NamedTuple):
    url: str
    config: Path

    def index(self, documents, definition=None):
        """The search address of a new index of these documents."""
        index = f"{self.url}/{_new_name()}"
        _call("PUT", index, definition or {})
        lines = (f'{{"index": {{}}}}\n{json.dumps(document)}\n' for document in documents)
        headers = {"Content-Type": "application/x-ndjson"}
        loaded = _call("POST", f"{index}/_bulk?refresh=true", data="".join(lines), headers=headers)
        assert not loaded["errors"], loaded
        return f"{index}/_search"


class Solr(NamedTuple):
    url: str
    home: Path
    stock_config: Path

    def core(self, documents, files=(), schema_changes=()):
        """The search address of a new core: the stock config, with these files and changes."""
        name = _new_name()
        config = shutil.copytree(self.stock_config, self.home / name / "conf")
        for file in files:
            shutil.copy(file, config)
        _call("GET", f"{self.url}/admin/cores", params={"action": "CREATE", "name": name})
        for change in schema_changes:
            _call("POST", f"{self.url}/{name}/schema", change)
        numbered = [{"id": f"{at:05}"} | document for at, document in enumerate(documents)]
        _call("POST", f"{self.url}/{name}/update?commit=true", numbered)
        return f"{self.url}/{name}/select"


def _installation(name):
    """The program, its own folder, and the Java that was installed with it."""
    command = Path(program(str(INSTALLED / "bin" / name)))
    return command, command.resolve().parents[1], INSTALLED / "lib" / "jvm"


@contextmanager
def running_opensearch():
    command, installed, java = _installation("opensearch")
    port = free_port()
    # It refuses to run as root, and no other user can enter pytest's temporary folder.
    user = {"user": "nobody"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory(prefix="ciqiao-opensearch-") as name:
        home = Path(name)
        for part in ("agent", "bin", "lib", "modules"):
            (home / part).symlink_to(installed / part)
        config = shutil.copytree(installed / "config", home / "config")
        (config / "jvm.options").write_text(
            "\n".join(
                [
                    "-Xms256m",
                    "-Xmx256m",
                    *QUICK_START.split(),
                    "-javaagent:agent/opensearch-agent.jar",
                ]
            )
        )
        for part in ("logs", "plugins", "tmp"):
            (home / part).mkdir()
        for folder in (home, config, home / "logs", home / "tmp") if user else ():
            shutil.chown(folder, **user)
        environment = {
            "PATH": os.environ["PATH"],
            "OPENSEARCH_HOME": name,
            "OPENSEARCH_JAVA_HOME": str(java),
            "OPENSEARCH_TMPDIR": str(home / "tmp"),
        }
        settings = {
            "discovery.type": "single-node",
            "network.host": "127.0.0.1",
            "http.port": port,
            "transport.port": free_port(),
            "cluster.routing.allocation.disk.threshold_enabled": "false",
        }
        arguments = [command, *(f"-E{key}={value}" for key, value in settings.items())]
        with background(arguments, home / "server.log", env=environment, cwd=home, **user) as node:
            url = f"http://127.0.0.1:{port}"
            wait_until_up(f"{url}/_cluster/health", node, log=home / "server.log")
            yield OpenSearch(url, config)


@contextmanager
def running_solr():
    command, installed, java = _installation("solr")
    port = free_port()
    with tempfile.TemporaryDirectory(prefix="ciqiao-solr-") as name:
        home = Path(name)
        environment = {
            "PATH": os.environ["PATH"],
            "SOLR_JAVA_HOME": str(java),
            "SOLR_HEAP": "256m",
            "GC_TUNE": QUICK_START,
            "SOLR_HOME": name,
            "SOLR_LOGS_DIR": str(home / "logs"),
            "SOLR_PID_DIR": name,
            "SOLR_JETTY_HOST": "127.0.0.1",
            "STOP_PORT": str(free_port()),
            "SOLR_MODULES": "analysis-extras",  # for the Smart Chinese analyser
            "SOLR_SECURITY_MANAGER_ENABLED": "false",  # which today's Java no longer has
        }
        arguments = [command, "start", "-f", "--force", "-p", str(port)]
        with background(arguments, home / "server.log", env=environment, cwd=home) as node:
            url = f"http://127.0.0.1:{port}/solr"
            wait_until_up(f"{url}/admin/cores", node, log=home / "server.log")
            yield Solr(url, home, installed / "server/solr/configsets/_default/conf")
