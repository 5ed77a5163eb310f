"""Serves a built site to this computer alone, with Jupyter kernels for its pages.

The pages and the kernels share one address, so no request from another origin is ever needed.
"""

import asyncio
import errno
import json
import secrets
import signal
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.routing import Router
from tornado.web import Application, ErrorHandler, HTTPError, RequestHandler, StaticFileHandler

from creditbook.checks import InputError

HOST = "127.0.0.1"
# A browser keeps a reader's work by address, so the port should be the same each time.
USUAL_PORTS = range(8000, 8020)
# Jupyter's own addresses begin with this.
JUPYTER = "/jupyter/"

# Windows's registry may hold other types for these, and a browser would then refuse them.
_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".wasm": "application/wasm",
}
# A cookie would also be sent to whoever listens on another port. This storage is the port's own.
_WELCOME = """<!doctype html><title>creditbook</title><script>
try {{ localStorage.setItem("creditbook.token", {token}); }} catch {{}}
location.replace(location.origin + location.pathname + location.hash);
</script><noscript><a href="/">Open the book</a></noscript>"""


def listen(port: int | None = None) -> socket.socket:
    """A socket on the loopback, at `port` or else at the first usual one that is free."""
    if port is not None and not 0 <= port <= 65_535:
        raise InputError(f"--port must be from 0 to 65535, not {port}.")
    for each in USUAL_PORTS if port is None else [port]:
        try:
            return socket.create_server((HOST, each))
        except OSError as error:
            why = "is in use" if error.errno == errno.EADDRINUSE else "may not be used"
    raise InputError(f"Port {each} {why}. Give --port another number, or 0 for any.")


def serve(site: Path, port: int | None, announce: Callable[[str], object]) -> None:
    """Serve `site` until Ctrl-C or SIGTERM. `announce` gets the address, which holds the token."""
    if not (site / "index.html").is_file():
        raise InputError(f"{site} holds no built book. Run `creditbook build --out {site}` first.")
    # Jupyter's connections to its kernels need this kind of loop, which is not Windows's own.
    with listen(port) as listening, asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as loop:
        loop.run(_serve(site.resolve(), listening, announce))


async def _serve(site: Path, listening: socket.socket, announce: Callable[[str], object]) -> None:
    from creditbook.publishing.serving.kernels import jupyter_server

    token = secrets.token_hex(24)
    pages = Application(
        [
            (r"/_static/run/kernel\.json", _WhereKernelsAre),
            (r"/(.*)", _Files, {"path": str(site), "default_filename": "index.html"}),
        ],
        token=token,
        log_function=lambda _: None,
    )
    stopped = _stop_signal()
    async with jupyter_server(JUPYTER, token) as jupyter:
        server = HTTPServer(_Gate(pages, jupyter))
        listening.setblocking(False)
        server.add_socket(listening)
        announce(f"http://{HOST}:{listening.getsockname()[1]}/?token={token}")
        await stopped.wait()
        server.stop()


def _stop_signal() -> asyncio.Event:
    """Set by Ctrl-C, SIGTERM or a closed terminal. A second one does not cut the clean-up short."""
    stopped, loop = asyncio.Event(), asyncio.get_running_loop()

    def stop(*_: object) -> None:
        with suppress(RuntimeError):
            loop.call_soon_threadsafe(stopped.set)

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        # `nohup` has asked for a closed terminal to be ignored.
        if number and not (name == "SIGHUP" and signal.getsignal(number) is signal.SIG_IGN):
            signal.signal(number, stop)
    return stopped


class _Gate(Router):
    """Every request passes here, a websocket's too. Only those for kernels reach Jupyter."""

    def __init__(self, pages: Application, jupyter: Application) -> None:
        self.pages, self.jupyter = pages, jupyter

    def find_handler(self, request: HTTPServerRequest, **_: Any) -> Any:
        # Another site can point a name of its own at this computer, and so share our origin.
        ours = request.host_name in (HOST, "localhost")
        # Jupyter itself lets any origin in once it has the token.
        origin = f"http://{request.host}"
        if not ours or request.headers.get("Origin", origin) != origin:
            return self.pages.get_handler_delegate(request, ErrorHandler, {"status_code": 403})
        for_kernels = request.path.startswith(f"{JUPYTER}api/kernels")
        return (self.jupyter if for_kernels else self.pages).find_handler(request)


class _WhereKernelsAre(RequestHandler):
    """Stands in for the built file, which names Binder or nothing."""

    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"local": JUPYTER})


class _Files(StaticFileHandler):
    async def get(self, path: str, include_body: bool = True) -> None:
        token = self.settings["token"]
        if secrets.compare_digest(self.get_query_argument("token", "").encode(), token.encode()):
            self.set_header("Cache-Control", "no-store")
            self.write(_WELCOME.format(token=json.dumps(token)))
            return
        try:
            await super().get(path, include_body)
        except HTTPError:
            # A folder, or a file outside the site, is simply not there.
            raise HTTPError(404) from None

    def set_default_headers(self) -> None:
        # The browser asks again each time, so a new build shows at once.
        self.set_header("Cache-Control", "no-cache")
        # Another site may not frame a page, to have its buttons pressed.
        self.set_header("X-Frame-Options", "SAMEORIGIN")

    def get_cache_time(self, *_: Any) -> int:
        """Tornado would have a file kept for years if its address has a `v`, as Sphinx's do."""
        return 0

    def compute_etag(self) -> None:
        """Tornado would keep a file's first checksum through a new build. Its date serves."""

    def get_content_type(self) -> str:
        return _TYPES.get(Path(self.absolute_path or "").suffix) or super().get_content_type()
