"""Tiles from a server, each kept on disk for as long as the server allows."""

import hashlib
import http.client
import json
import re
import ssl
import time
import urllib.error
import urllib.request
import uuid
from contextlib import suppress
from email.message import Message
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path

import truststore

from districter import __version__
from districter.census.download import SILENCE_SECONDS
from districter.gui.map.tiles.sources import OSM_CREDIT, Source, Tile, Unavailable

AGENT = f"Districter/{__version__} (desktop redistricting application)"
WEEK = 7 * 24 * 3600  # how long a tile keeps if its server does not say
MOST_BYTES, MOST_KEPT = 8 * 2**20, 256 * 2**20  # of one tile, and of them all
VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
PICTURES = (b"\x89PNG", b"\xff\xd8", b"RIFF", b"GIF8")


class WebTiles:
    def __init__(self, source: Source, folder: Path) -> None:
        source.check()
        self._source, self._folder = source, folder
        self.zooms = range(source.deepest + 1)
        self.credit = source.credit or (OSM_CREDIT if source.is_live_only else source.host)
        secure = urllib.request.HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
        self._opener = urllib.request.build_opener(secure)
        _prune(folder)

    def read(self, tile: Tile) -> bytes | None:
        url = self._source.url(tile)
        path = self._folder / f"{hashlib.sha256(url.encode()).hexdigest()[:32]}.tile"
        until, conditions, kept = _recall(path)
        if time.time() < until:
            return kept or None
        status, headers, body = self._get(url, conditions)
        if status == http.HTTPStatus.NOT_MODIFIED:
            body = kept
        elif status != http.HTTPStatus.OK or not body:
            return None
        elif not body.startswith(PICTURES) or len(body) > MOST_BYTES:
            raise Unavailable(f"{self._source.host} sends something other than map pictures.")
        else:
            conditions = {ask: headers[name] for name, ask in VALIDATORS.items() if headers[name]}
        if "no-store" not in headers.get("Cache-Control", "").lower():
            _keep(path, time.time() + _lifetime(headers), conditions, body)
        return body

    def _get(self, url: str, conditions: dict[str, str]) -> tuple[int, Message, bytes]:
        host = self._source.host
        try:
            request = urllib.request.Request(url, headers={"User-Agent": AGENT, **conditions})
            with self._opener.open(request, timeout=SILENCE_SECONDS) as response:
                body = response.read(MOST_BYTES + 1)
                if response.length and len(body) <= MOST_BYTES:
                    raise http.client.IncompleteRead(body)
                return response.status, response.headers, body
        except urllib.error.HTTPError as error:
            error.close()
            if error.code in (304, 404, 410):
                return error.code, error.headers, b""
            asked = error.headers.get("Retry-After", "").strip()
            pause = float(asked) if asked.isdecimal() else (_moment(asked) or 0) - time.time()
            raise Unavailable(f"{host} answered {error.code} ({error.reason}).", pause) from error
        except (OSError, ValueError, http.client.HTTPException) as error:
            if isinstance(getattr(error, "reason", error), ssl.SSLCertVerificationError):
                why = f"This computer does not trust the certificate of {host}."
            else:
                why = f"Cannot reach {host}; check the network connection and any proxy."
            raise Unavailable(why) from error


def _lifetime(headers: Message) -> float:
    control, age = headers.get("Cache-Control", "").lower(), headers.get("Age", "")
    if "no-cache" in control:
        return 0
    if most := re.search(r'(?<![\w-])max-age="?(\d+)', control):
        return float(most[1]) - (float(age) if age.isdecimal() else 0)
    if "Expires" in headers:
        return (_moment(headers["Expires"]) or 0) - (_moment(headers["Date"]) or time.time())
    return WEEK


def _moment(date: str | None) -> float | None:
    with suppress(ValueError, OverflowError):
        return mktime_tz(parts) if (parts := parsedate_tz(date or "")) else None
    return None


def _recall(path: Path) -> tuple[float, dict[str, str], bytes]:
    """When the kept tile expires, the headers that ask whether it has changed, and its picture."""
    try:
        head, body = path.read_bytes().split(b"\n", 1)
        until, conditions = json.loads(head)
        return float(until), dict(conditions), body
    except (OSError, ValueError, TypeError):
        return 0, {}, b""


def _keep(path: Path, until: float, conditions: dict[str, str], body: bytes) -> None:
    with suppress(OSError):  # a full disk costs only the cache
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary = path.with_stem(uuid.uuid4().hex)
        temporary.write_bytes(json.dumps([until, conditions]).encode() + b"\n" + body)
        temporary.replace(path)


def _prune(folder: Path) -> None:
    """The oldest go first."""
    with suppress(OSError):
        total, files = 0, {path: path.stat() for path in folder.glob("*.tile")}
        for path in sorted(files, key=lambda path: -files[path].st_mtime):
            if (total := total + files[path].st_size) > MOST_KEPT:
                path.unlink()
