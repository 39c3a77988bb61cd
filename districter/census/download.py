"""Downloading one file, through the system's proxy and with its certificates."""

import http.client
import ssl
import time
import urllib.error
import urllib.request
from pathlib import Path
from typing import BinaryIO

import truststore

from districter import __version__
from districter.errors import InputError
from districter.progress import Progress

SILENCE_SECONDS = 30
PAUSES = (1.0, 2.0, 4.0)  # seconds before each further attempt
LONGEST_PAUSE = 60  # however long the server asks for
PASSING = (408, 429, 500, 502, 503, 504)
MOST_DOWNLOADED = 2 * 2**30


class Absent(InputError):
    """There is no such file to download."""


class _Passing(InputError):
    """A failure that another attempt may not meet."""

    def __init__(self, message: str, pause: float = 0) -> None:
        super().__init__(message)
        self.pause = pause


def download(url: str, path: Path, stage: str, progress: Progress) -> None:
    if not url.lower().startswith(("http://", "https://")):
        raise InputError(f"'{url}' is not a web address; give one that starts with https://.")
    version = ""  # of the file so far; a server sends the rest only if it still has that one
    with path.open("wb") as file:
        for pause in (*PAUSES, None):
            progress.step(stage)
            resuming = {"Range": f"bytes={file.tell()}-", "If-Range": version}
            try:
                with _open(url, resuming if version and file.tell() else {}) as response:
                    if response.status != http.HTTPStatus.PARTIAL_CONTENT:
                        file.seek(0)
                        file.truncate()
                    version = response.headers["ETag"] or response.headers["Last-Modified"] or ""
                    _receive(response, file, stage, progress)
                    return
            except _Passing as failure:
                if pause is None:
                    raise InputError(str(failure)) from failure
                _wait(max(pause, failure.pause), f"{stage}: waiting to try again", progress)


def _open(url: str, headers: dict[str, str]) -> http.client.HTTPResponse:
    # A new opener reads the proxy settings as they are now.
    secure = urllib.request.HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
    try:
        request = urllib.request.Request(
            url, headers={"User-Agent": f"districter/{__version__}", **headers}
        )
        return urllib.request.build_opener(secure).open(request, timeout=SILENCE_SECONDS)
    except urllib.error.HTTPError as error:
        error.close()
        raise _refused(url, error) from error
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise _unreached(url, getattr(error, "reason", error)) from error


def _refused(url: str, error: urllib.error.HTTPError) -> InputError:
    if error.code == http.HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return _unreached(url, "Tunnel connection failed: 407")
    message = (
        f"The server answered {error.code} ({error.reason}) for {url}; "
        "try later, or download the file in a browser."
    )
    if error.code in PASSING:
        asked = error.headers.get("Retry-After", "").strip()
        return _Passing(message, min(float(asked), LONGEST_PAUSE) if asked.isdecimal() else 0)
    return Absent(message) if error.code in (404, 410) else InputError(message)


def _unreached(url: str, cause: object) -> InputError:
    if isinstance(cause, ssl.SSLCertVerificationError):
        why = str(getattr(cause, "verify_message", cause)).rstrip(".")
        return InputError(
            f"This computer does not trust the certificate of {url} ({why}); check its clock, or, "
            "if your network inspects secure traffic, have the network's certificate added to "
            "the system's store."
        )
    if "Tunnel connection failed: 407" in str(cause):
        return InputError(
            f"The proxy wants a name and password before it fetches {url}; "
            "give them in the variable https_proxy, as http://NAME:PASSWORD@PROXY:PORT."
        )
    is_lasting = isinstance(cause, ValueError | http.client.InvalidURL | str)
    return (InputError if is_lasting else _Passing)(
        f"Cannot reach {url} ({cause}); check the network connection and any proxy, then try again."
    )


def _receive(
    response: http.client.HTTPResponse, file: BinaryIO, stage: str, progress: Progress
) -> None:
    received = file.tell()
    expected = received + response.length if response.length else 0
    while max(expected, received) <= MOST_DOWNLOADED:
        try:
            chunk = response.read1(2**18)
        except (OSError, http.client.HTTPException):
            chunk, expected = b"", received + 1
        if not chunk:
            if received < expected:
                raise _Passing(f"The download broke off after {received:,} bytes; try again.")
            return
        received += file.write(chunk)
        progress.step(stage, received / expected if expected else 0)
    raise InputError(
        f"The server offers more than {MOST_DOWNLOADED / 2**30:g} GB, which no state's files "
        "take; check the address."
    )


def _wait(seconds: float, stage: str, progress: Progress) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        progress.step(stage, 1 - left / seconds)
        time.sleep(min(left, 0.1))
