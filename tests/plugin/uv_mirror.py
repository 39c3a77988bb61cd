"""A stand-in for uv's releases, on this machine."""

import hashlib
import io
import tarfile
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from plugin.districter_qgis.engine import uv


def release(program, name="uv-x/uv"):
    """The files of a release, by the end of their address."""
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w:gz", compresslevel=1) as tarred:
        member = tarfile.TarInfo(name)
        member.size = len(program)
        tarred.addfile(member, io.BytesIO(program))
    path = f"/{uv.VERSION}/{uv.archive_name()}"
    checksum = f"{hashlib.sha256(archive.getvalue()).hexdigest()}  {uv.archive_name()}\n"
    return {path: archive.getvalue(), f"{path}.sha256": checksum.encode()}


@contextmanager
def serving(files):
    """Gives the address. Like the real one, it redirects each request."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = self.path.removeprefix("/stored")
            body = files.get(path, b"") if path != self.path else b""
            self.send_response(302 if path == self.path else 200 if body else 404)
            if path == self.path:
                self.send_header("Location", f"{address}/stored{path}")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield address
        finally:
            server.shutdown()
