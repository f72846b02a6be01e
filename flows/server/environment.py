"""The environment that Prefect must find when it is imported."""

import os
from urllib.request import getproxies

from ciqiao.settings import Settings

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def configure_prefect(settings: Settings, defaults: dict[str, str]) -> None:
    """Call before importing Prefect. What the user has set in the environment stays."""
    for name, value in (defaults | ({} if settings.run.telemetry else NO_TELEMETRY)).items():
        os.environ.setdefault(name, value)
    bypass_proxy_on_loopback()


def bypass_proxy_on_loopback() -> None:
    """A proxy cannot reach this machine's own servers. Every other host still goes through it."""
    proxies = getproxies()
    exempt = [host.strip() for host in proxies.pop("no", "").split(",") if host.strip()]
    if not proxies:
        return
    for scheme in proxies.keys() & {"http", "https", "all"}:
        # Set anew, since Python ignores the proxy of Windows or macOS once no_proxy is set.
        # GNOME writes socks://, at which Prefect's client stops even if it need not use it.
        _set(f"{scheme}_proxy", proxies[scheme].replace("socks://", "socks5://"))
    if "*" not in exempt:
        _set("no_proxy", ",".join(dict.fromkeys([*exempt, *_LOOPBACK])))


def _set(name: str, value: str) -> None:
    os.environ[name] = os.environ[name.upper()] = value
