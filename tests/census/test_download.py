import shutil
import socket
import ssl
import subprocess

import pytest

from districter import read_blocks
from districter.census import download, tiger
from districter.census.addresses import address, blocks_file, redistricting_file, reference_file
from districter.census.wanted import Wanted
from districter.errors import Cancelled
from districter.progress import Progress
from tests.census.bureau import BLOCKS, serving
from tests.support import missing


@pytest.fixture
def pauses(monkeypatch):
    waited = []
    monkeypatch.setattr(download, "PAUSES", (1, 2, 4))
    monkeypatch.setattr(download, "_wait", lambda seconds, *_: waited.append(seconds))
    return waited


@pytest.mark.parametrize(
    ("answer", "message", "attempts"),
    [
        (lambda b: (200, {"Content-Length": len(b)}, b[:500]), "broke off after 500 bytes", 4),
        (lambda b: (200, {}, b[:500]), "not a readable zip", 1),
        (lambda b: (200, {}, b[:200] + b"\xff" + b[201:]), "not a readable zip", 1),
        (lambda _: (404, {}, b""), "answered 404", 1),
        (lambda _: (503, {}, b""), "answered 503", 4),
        (lambda _: (200, {}, b"<html>Sign in</html>"), "web page", 1),
        (lambda b: (200, {"Content-Length": 3 * 2**30}, b), "more than 2 GB", 1),
    ],
)
def test_a_failed_download_leaves_nothing_and_spoils_nothing(
    cli, server, tmp_path, answer, message, attempts
):
    bad = [answer(server.files[BLOCKS])] * attempts
    server.script += bad
    outcome = cli("fetch", "RI")
    assert (outcome.status, message in outcome.err, len(server.asked)) == (2, True, attempts)
    assert not list((tmp_path / "cache").iterdir())
    path = cli("fetch", "RI").out.strip()
    server.script += bad
    assert cli("fetch", "RI", "--refresh").status == 2
    assert len(read_blocks(path)) == 24


@pytest.mark.parametrize(("asked", "waited"), [("", 2), ("9", 9), ("9999", 60), ("soon", 2)])
def test_a_busy_server_is_given_ever_more_time(cli, server, pauses, asked, waited):
    server.script += [(503, {}, b""), (429, {"Retry-After": asked}, b""), (502, {}, b"")]
    assert (cli("fetch", "RI").status, pauses) == (0, [1, waited, 4])


@pytest.mark.parametrize("can_resume", [True, False])
def test_a_broken_download_is_resumed_or_begun_again(cli, server, tmp_path, can_resume):
    body = server.files[BLOCKS]
    server.script.append((200, {"Content-Length": len(body), "ETag": '"a"'}, body[:500]))
    if can_resume:
        server.script.append((206, {"Content-Length": len(body) - 500}, body[500:]))
    assert cli("fetch", "RI", "-o", "b.zip").status == 0
    assert (server.heard[1]["Range"], server.heard[1]["If-Range"]) == ("bytes=500-", '"a"')
    assert (tmp_path / "b.zip").read_bytes() == body


def test_no_network(cli, pauses):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        outcome = cli("fetch", "RI", "--base-url", f"http://127.0.0.1:{deaf.getsockname()[1]}")
    assert (outcome.status, "Cannot reach" in outcome.err, pauses) == (2, True, [1, 2, 4])


@pytest.mark.parametrize("script", [[], [(503, {"Retry-After": 60}, b"")]])
def test_cancel_is_heard_while_receiving_and_while_waiting(server, tmp_path, script):
    server.script += script
    progress = Progress(lambda stage, done: progress.cancel() if done > 0 else None)
    with pytest.raises(Cancelled):
        tiger.fetch(Wanted("RI"), progress=progress)
    assert (len(server.asked), list((tmp_path / "cache").iterdir())) == (1, [])


def test_a_certificate_is_refused_by_name_until_the_system_trusts_it(
    cli, files, tmp_path, monkeypatch, pauses
):
    if not shutil.which("openssl"):
        missing("openssl is not installed")
    make = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out own.pem -days 2"
    names = "-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(f"{make} {names}".split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "own.pem", tmp_path / "key.pem")
    with serving(files, tls) as secure:
        outcome = cli("fetch", "RI", "--base-url", secure.url)
        assert (outcome.status, secure.asked, pauses) == (2, [], [])
        assert "does not trust the certificate" in outcome.err
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "own.pem"))
        assert cli("fetch", "RI", "--base-url", secure.url).status == 0


def test_the_proxy_is_used(cli, server, monkeypatch):
    with serving({server.root + BLOCKS: server.files[BLOCKS]}) as proxy:
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        for name in ("http_proxy", "https_proxy"):
            monkeypatch.setenv(name, proxy.root)
        assert (cli("fetch", "RI").status, len(proxy.asked), server.asked) == (0, 1, [])
        for url in (server.url, server.url.replace("http", "https")):
            proxy.script.append((407, {}, b""))
            assert "proxy wants a name" in cli("fetch", "RI", "--refresh", "--base-url", url).err


def test_a_mirror_is_asked_for_everything():
    roads, tables = reference_file("roads", "11", "001"), redistricting_file("11")
    assert tables.endswith("PL_94-171/District_of_Columbia/dc2020.pl.zip")
    assert address(tables, "/m/geo/tiger/TIGER2020/TABBLOCK20/") == f"/m/{tables}"
    assert address(roads, "/m/TABBLOCK20") == "/m/ROADS/tl_2020_11001_roads.zip"
    assert address(tables, "/m/TABBLOCK20") == "/m/TABBLOCK20/dc2020.pl.zip"
    assert address(roads, "/m/") == "/m/tl_2020_11001_roads.zip"
    assert address(blocks_file("11"), "/m") == "/m/tl_2020_11_tabblock20.zip"
