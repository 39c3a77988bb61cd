"""Every test here talks to its own server on the loopback address, and to no other."""

import io
import socket
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from districter import read_blocks
from districter.census import tiger
from districter.census.states import STATES, find_state
from districter.errors import Cancelled
from districter.progress import Progress
from tests.support import grid_table


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder, packed = tmp_path_factory.mktemp("tiger"), io.BytesIO()
    table = grid_table(3, 2, 5, COUNTYFP20=["001", "003", "007"] * 2).to_crs(4269)
    table.rename(columns={"POP": "POP20"}).to_file(folder / "tl_2020_44_tabblock20.shp")
    with zipfile.ZipFile(packed, "w") as contents:
        for part in sorted(folder.iterdir()):
            contents.write(part, part.name)
    return packed.getvalue()


class Census(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(self.server.status)
        if self.server.length:
            self.send_header("Content-Length", str(self.server.length))
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(archive, monkeypatch, tmp_path):
    with HTTPServer(("127.0.0.1", 0), Census) as server:
        server.asked, server.status, server.body, server.length = [], 200, archive, len(archive)
        address = f"http://127.0.0.1:{server.server_port}/blocks"
        monkeypatch.setattr(tiger, "CENSUS", f"{address}/default")
        monkeypatch.setenv("DISTRICTER_TIGER_URL", address)
        monkeypatch.setenv("DISTRICTER_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_a_state_is_downloaded_once(cli, server):
    first, second = cli("fetch", "ri"), cli("fetch", "Rhode Island", "--json")
    assert server.asked == ["/blocks/tl_2020_44_tabblock20.zip"]
    assert first.out.strip() == second.json["path"]
    assert read_blocks(second.json["path"]).population.sum() == 30
    assert (cli("fetch", "44", "--refresh").status, len(server.asked)) == (0, 2)


def test_counties_are_cut_out(cli):
    assert cli("fetch", "RI", "--county", "44001", "--county", "3", "-o", "two.zip").status == 0
    assert list(read_blocks("two.zip").table["COUNTYFP20"]) == ["001", "003"] * 2
    assert "give one of 001, 003 or 007" in cli("fetch", "RI", "--county", "005").err


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda body: {"body": body[:500]}, "broke off after 500 bytes"),
        (lambda body: {"body": body[:500], "length": None}, "not a readable zip"),
        (lambda body: {"body": body[:200] + b"\xff" + body[201:]}, "not a readable zip"),
        (lambda _: {"status": 404}, "answered 404"),
        (lambda _: {"body": b"<html>Sign in</html>", "length": None}, "web page"),
        (lambda _: {"length": 3 * 2**30}, "more than 2 GB"),
    ],
)
def test_a_failed_download_leaves_nothing_and_spoils_nothing(
    cli, server, tmp_path, change, message
):
    good = {"status": 200, "body": server.body, "length": server.length}
    vars(server).update(bad := change(server.body))
    outcome = cli("fetch", "RI")
    assert (outcome.status, message in outcome.err) == (2, True)
    assert not list((tmp_path / "cache").iterdir())
    vars(server).update(good)
    path = cli("fetch", "RI").out.strip()
    vars(server).update(bad)
    assert cli("fetch", "RI", "--refresh").status == 2
    assert len(read_blocks(path)) == 6


def test_no_network(cli):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        outcome = cli("fetch", "RI", "--base-url", f"http://127.0.0.1:{deaf.getsockname()[1]}")
    assert (outcome.status, "Cannot reach" in outcome.err) == (2, True)


def test_progress_is_reported_and_cancel_is_heard(tmp_path):
    progress = Progress(lambda stage, done: progress.cancel() if done > 0 else None)
    with pytest.raises(Cancelled):
        tiger.fetch_blocks("RI", progress=progress)
    assert not list((tmp_path / "cache").iterdir())


@pytest.mark.parametrize(
    "arguments",
    [
        ["Atlantis"],
        ["RI", "--county", "09001"],
        ["RI", "-o", "b.shp"],
        ["RI", "--base-url", "blocks"],
    ],
)
def test_bad_requests_are_refused_before_any_download(cli, server, arguments):
    assert (cli("fetch", *arguments).status, server.asked) == (2, [])


def test_states():
    assert len({fips for fips, _ in STATES.values()}) == 56
    assert find_state("9") == find_state("connecticut") == ("09", "Connecticut")
