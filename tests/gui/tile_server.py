"""A tile server on loopback, whose tiles show their own coordinates."""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
from matplotlib.image import imsave


def picture(z, x, y):
    """Red and green count a pixel's column and row in the tile, and blue tells the tile."""
    row, column = np.indices((256, 256), np.uint8)
    which = np.full_like(row, z % 4 * 64 + x % 8 * 8 + y % 8)
    imsave(file := io.BytesIO(), np.dstack([column, row, which]), format="png")
    return file.getvalue()


class TileServer(ThreadingHTTPServer):
    """`answer(z, x, y, headers)` gives a status, headers and a body; `asked` lists the requests."""

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.root = f"http://127.0.0.1:{self.server_port}"
        self.address, self.asked = self.root + "/{z}/{x}/{y}.png", []
        self.answer = lambda z, x, y, _: (200, {}, picture(z, x, y))
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def handle_error(self, *_):
        """A window that has closed no longer listens."""

    def stop(self):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        tile = tuple(map(int, self.path.split("?")[0].removesuffix(".png").split("/")[-3:]))
        self.server.asked.append((tile, self.headers))
        status, headers, body = self.server.answer(*tile, self.headers)
        self.send_response_only(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
