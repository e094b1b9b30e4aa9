"""A stand-in for OSRM's table service, on this machine only."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit


def seconds(origin, end):
    """Going east takes longer than coming back, so that a transposed table shows."""
    east, north = end[0] - origin[0], end[1] - origin[1]
    return round(3600 * (abs(north) + (2 * east if east > 0 else -east)), 1)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        server.asked.append(self.path)
        status, body = server.canned or self._table(url)
        self.send_response(status)
        if status == 302:
            self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    def _table(self, url):
        server = self.server
        if time.monotonic() < server.next_at:
            return 429, b"Too Many Requests"
        server.next_at = time.monotonic() + server.pause
        service, _, coordinates = url.path.rpartition("/")
        if service != "/table/v1/driving":
            return 400, {"code": "InvalidUrl", "message": "URL string malformed"}
        points = [tuple(map(float, pair.split(","))) for pair in coordinates.split(";")]
        query = parse_qs(url.query, separator="&")
        sources, ends = (
            [points[int(n)] for n in query[key][0].split(";")]
            for key in ("sources", "destinations")
        )
        if len(sources) * len(ends) > server.limit**2:
            return 400, {"code": "TooBig", "message": "Too many table coordinates"}

        def waypoints(group):
            return [{"location": p, "distance": server.remote.get(p, 0)} for p in group]

        durations = [
            [None if (a in server.island) != (b in server.island) else seconds(a, b) for b in ends]
            for a in sources
        ]
        places = {"sources": waypoints(sources), "destinations": waypoints(ends)}
        return 200, {"code": "Ok", "durations": durations, **places}

    def log_message(self, *_):
        pass


@contextmanager
def stand_in(limit=100, island=(), remote=(), canned=None, pause=0):
    """`island` and `remote` hold (lon, lat) positions, the second with the metres to a road.

    `canned` is a fixed (status, body). Requests must come `pause` seconds apart.
    """
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        vars(server).update(limit=limit, island=island, remote=dict(remote), canned=canned)
        vars(server).update(asked=[], pause=pause, next_at=0)
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
