"""`creditbook serve`, on servers that these tests start."""

import asyncio
import json
import os
import signal
import socket
from contextlib import closing
from http.client import HTTPConnection

import psutil
import pytest

from creditbook.cli import main
from creditbook.publishing.serving import kernels, server
from tests.served import serving

KERNELS = "/jupyter/api/kernels"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    top = tmp_path_factory.mktemp("served")
    (top / "site" / "folder").mkdir(parents=True)
    for name in ("site/index.html", "site/a.mjs", "site/a.wasm", "private.txt"):
        (top / name).write_text(name)
    return top / "site"


@pytest.fixture(scope="module")
def book(site):
    """Its user has told Jupyter to let everyone in, which must not count."""
    lax = {"IdentityProvider": {"token": ""}, "ServerApp": {"allow_origin": "*"}}
    (site.parent / "jupyter_server_config.json").write_text(json.dumps(lax))
    # The oldest Jupyter Server and ipykernel have warnings of their own.
    quiet = {"PYTHONWARNINGS": "ignore", "PYDEVD_DISABLE_FILE_VALIDATION": "1"}
    with serving(site, JUPYTER_CONFIG_DIR=str(site.parent), **quiet) as served:
        yield served
        started = served.kernels()
        served.process.terminate()
        assert served.process.communicate()[1] == ""
        assert served.process.returncode == 0 or os.name == "nt"
        assert started and psutil.wait_procs(started, timeout=10)[1] == []


def ask(book, path, method="GET", token=None, **headers):
    if token:
        headers["Authorization"] = f"token {token}"
    with closing(HTTPConnection("127.0.0.1", book.port, timeout=60)) as connection:
        connection.request(method, path, headers=headers)
        answer = connection.getresponse()
        answer.body = answer.read()
        return answer


@pytest.fixture(scope="module")
def channels(book):
    """The address of a kernel's websocket."""
    started = ask(book, KERNELS, "POST", book.token)
    assert started.status == 201 and started.getheader("Set-Cookie") is None
    return f"{KERNELS}/{json.loads(started.body)['id']}/channels?session_id=test"


def test_it_serves_the_site_alone(book):
    front = ask(book, "/")
    assert (front.status, front.body) == (200, b"site/index.html")
    assert front.getheader("Cache-Control") == "no-cache"
    assert front.getheader("X-Frame-Options") == "SAMEORIGIN"
    assert ask(book, "/a.mjs").getheader("Content-Type") == "text/javascript"
    assert ask(book, "/a.wasm").getheader("Content-Type") == "application/wasm"
    assert ask(book, "/folder/").status == ask(book, "/../private.txt").status == 404


def test_it_and_its_kernels_listen_on_the_loopback_alone(book):
    processes = [psutil.Process(book.process.pid), *book.kernels()]
    sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_no_page_gives_the_token_to_whoever_lacks_it(book):
    for path in ("/", "/?token=", "/?token=%C3%A9", "/_static/run/kernel.json", KERNELS):
        answer = ask(book, path)
        assert book.token not in f"{answer.headers}{answer.body}" and answer.status < 500
    assert book.token.encode() in ask(book, f"/?token={book.token}").body
    for kernel in book.kernels():
        assert book.token not in f"{kernel.cmdline()}{kernel.environ()}"


@pytest.mark.parametrize("token", [None, "0" * 48])
def test_kernels_need_the_token(book, channels, token):
    assert ask(book, KERNELS, "GET", token).status == 403
    assert ask(book, KERNELS, "POST", token).status == 403
    assert ask(book, channels, token=token, **UPGRADE).status == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Host": "elsewhere.example"},
        {"Host": "localhost.example", "Origin": "http://localhost.example"},
    ],
)
def test_other_origins_and_host_names_are_refused_even_with_the_token(book, channels, headers):
    assert ask(book, f"/?token={book.token}", **headers).status == 403
    assert ask(book, KERNELS, "POST", book.token, **headers).status == 403
    assert ask(book, channels, token=book.token, **UPGRADE, **headers).status == 403


def test_its_own_origin_gets_a_websocket(book, channels):
    own = {"Origin": f"http://127.0.0.1:{book.port}"}
    assert ask(book, channels, token=book.token, **UPGRADE, **own).status == 101


def test_jupyter_offers_nothing_but_kernels(book):
    for path in ("api/contents", "api/terminals", "api/sessions", "files/a.mjs", "login", "lab"):
        assert ask(book, f"/jupyter/{path}", token=book.token).status == 404


@pytest.mark.skipif(os.name == "nt", reason="Windows has neither signal")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_kernels_end_with_the_command(site, tmp_path, name):
    """SIGTERM ends the module's own server."""
    with serving(site, TMPDIR=str(tmp_path)) as served:
        assert ask(served, KERNELS, "POST", served.token).status == 201
        started = served.kernels()
        served.process.send_signal(getattr(signal, name))
        assert served.process.wait() == (0 if name == "SIGINT" else -signal.SIGKILL)
        # Where nobody collects an orphan that has ended, it stays listed.
        while left := psutil.wait_procs(started, timeout=0.1)[1]:
            if all(each.status() == psutil.STATUS_ZOMBIE for each in left):
                break
            assert served.age() < 60
        assert started and (name == "SIGKILL" or list(tmp_path.iterdir()) == [])


def test_a_kernel_that_no_page_is_connected_to_is_ended(monkeypatch):
    monkeypatch.setattr(kernels, "CHECK_EVERY", 0.05)

    async def leave_one():
        async with kernels.jupyter_server("/", "secret") as jupyter, asyncio.timeout(60):
            manager = jupyter.settings["kernel_manager"]
            kept = await manager.start_kernel()
            manager.notify_connect(kept)
            left = await manager.start_kernel()
            assert kept != left
            while left in manager:
                await asyncio.sleep(0.05)
            assert kept in manager

    asyncio.run(leave_one())


def test_a_busy_port_is_passed_over_unless_it_was_asked_for(site, capsys, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert main(["serve", "--site", str(site), "--port", str(port)]) == 2
        assert f"Port {port} is in use" in capsys.readouterr().err
        monkeypatch.setattr(server, "USUAL_PORTS", [port, 0])
        with server.listen() as opened:
            assert opened.getsockname()[1] != port


def test_bad_options_are_explained(site, capsys):
    assert main(["serve", "--site", str(site / "folder")]) == 2
    assert "creditbook build" in capsys.readouterr().err
    assert main(["serve", "--site", str(site), "--port", "70000"]) == 2
    assert "from 0 to 65535" in capsys.readouterr().err
