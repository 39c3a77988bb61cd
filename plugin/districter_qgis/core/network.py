"""QGIS's way to the internet, for the set-up and for the engine."""

from __future__ import annotations

from urllib.parse import quote

from qgis.core import QgsBlockingNetworkRequest, QgsFeedback, QgsNetworkAccessManager
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtNetwork import (
    QNetworkProxy,
    QNetworkProxyFactory,
    QNetworkProxyQuery,
    QNetworkRequest,
)

from ..engine.uv import RELEASES
from ..engine.watcher import Problem, Watcher


def proxy_variables() -> dict[str, str]:
    """The proxy of Settings > Options > Network, as other programs read it. On the main thread."""
    manager, kinds = QgsNetworkAccessManager.instance(), QNetworkProxy.ProxyType
    proxy = manager.fallbackProxy()
    if manager.useSystemProxy():  # which may be a script, and only Qt can run that
        query = QNetworkProxyQuery(QUrl(RELEASES))
        proxy = next(iter(QNetworkProxyFactory.systemProxyForQuery(query)), proxy)
    host = proxy.hostName().rpartition("://")[2].strip("/ ")
    if not host or proxy.type() in (kinds.NoProxy, kinds.FtpCachingProxy):
        return {}
    login = f"{quote(proxy.user(), '')}:{quote(proxy.password(), '')}@" if proxy.user() else ""
    host = f"[{host}]" if host.count(":") > 1 and not host.startswith("[") else host
    place = f"{login}{host}:{proxy.port()}" if proxy.port() else f"{login}{host}"
    if proxy.type() == kinds.Socks5Proxy:
        variables = {"all_proxy": f"socks5h://{place}"}
    else:
        variables = dict.fromkeys(("http_proxy", "https_proxy"), f"http://{place}")
    exempt = (QUrl.fromUserInput(address).host() for address in manager.noProxyList())
    variables["no_proxy"] = ",".join(["localhost", "127.0.0.1", *filter(None, exempt)])
    return variables


def download(address: str, watcher: Watcher) -> bytes:
    """With QGIS's proxy and certificates, which its Python may not have. On any thread."""
    request, feedback, timer = QgsBlockingNetworkRequest(), QgsFeedback(), QTimer()
    timer.timeout.connect(lambda: watcher.is_cancelled() and feedback.cancel())
    timer.start(100)
    error = request.get(QNetworkRequest(QUrl(address)), True, feedback)
    timer.stop()
    watcher.check()
    if error != QgsBlockingNetworkRequest.ErrorCode.NoError:
        raise Problem(request.errorMessage())
    return bytes(request.reply().content())
