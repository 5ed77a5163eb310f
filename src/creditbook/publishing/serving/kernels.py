"""A Jupyter server that offers kernels and nothing else: no files, terminals or extensions."""

import asyncio
import os
import secrets
import subprocess
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from jupyter_server.auth.identity import IdentityProvider
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import Application

from creditbook.publishing.pages import PAGE_ENVIRONMENT

CHECK_EVERY = 10.0  # seconds
# A kernel is ended once this many checks in a row have found no page connected to it. A new one
# gets longer, since its page can connect only when the libraries are imported.
_CHECKS_ONCE_LEFT, _CHECKS_WHEN_NEW = 2, 10
# Importing these is most of the wait for a first result, so a spare kernel does it beforehand.
_WARM_UP = "; ".join(
    f"__import__('creditbook.{name}')"
    for name in ("display", "scoring", "loans", "losses", "cases")
)
# A socket's path may have about 100 characters, and Jupyter's name for it takes half of them.
_LONGEST_FOLDER = 45


@asynccontextmanager
async def jupyter_server(base_url: str, token: str) -> AsyncIterator[Application]:
    """Jupyter's web application, for the caller to serve. Its kernels end with the block."""
    with tempfile.TemporaryDirectory(prefix="creditbook-") as private:
        app: Any = _KernelsOnly(
            base_url=base_url,
            runtime_dir=private,
            cookie_secret=secrets.token_bytes(32),
            identity_provider_class=_TokenOnly,
            kernel_manager_class=Kernels,
            log_level="CRITICAL",
        )
        app.config.IdentityProvider.token = token
        # Another user of this computer could listen to a kernel's port, but not in this folder.
        if os.name == "posix" and len(private) <= _LONGEST_FOLDER:
            app.config.KernelManager.transport = "ipc"
        app.initialize([], find_extensions=False, new_httpserver=False)
        # With no folder to look in, the only kernel is this Python, which has the package.
        app.kernel_spec_manager.kernel_dirs = []
        keeping = asyncio.create_task(app.kernel_manager.keep())
        try:
            yield app.web_app
        finally:
            keeping.cancel()
            await asyncio.wait([keeping])
            await app.kernel_manager.shutdown_all(now=True)


class _KernelsOnly(ServerApp):
    default_services = ("kernels",)  # type: ignore[assignment]

    def load_config_file(self, *_: Any, **__: Any) -> None:
        """The user's own settings for Jupyter could turn the token off."""

    def migrate_config(self) -> None:
        """Nor are they touched."""

    def init_signal(self) -> None:
        """Jupyter would answer Ctrl-C with a question."""


class _TokenOnly(IdentityProvider):
    """Jupyter would trade the token for a cookie, which browsers send to every port of a host."""

    def set_login_cookie(self, *_: Any, **__: Any) -> None:
        pass

    def get_user_cookie(self, *_: Any, **__: Any) -> None:
        return None


class Kernels(AsyncMappingKernelManager):
    """Each page that asks gets a kernel of its own, which was started before it asked."""

    _spare: str | None = None

    async def start_kernel(self, **_: Any) -> str:  # type: ignore[override]
        spare, self._spare = self._spare, None
        return spare if spare and spare in self else await self._start()

    async def keep(self) -> None:
        """For ever: have a spare kernel ready, and end those that their pages have left."""
        grace: dict[str, int] = {}
        while True:
            if self._spare is None:
                self._spare = await self._start()
            await asyncio.sleep(CHECK_EVERY)
            # Jupyter's own culling goes by activity, and spares a loop that prints for ever.
            connected = {each["id"]: each["connections"] for each in self.list_kernels()}
            grace = {
                kernel: _CHECKS_ONCE_LEFT if pages else grace.get(kernel, _CHECKS_WHEN_NEW) - 1
                for kernel, pages in connected.items()
                if kernel != self._spare
            }
            ending = [self.shutdown_kernel(each, now=True) for each in grace if grace[each] <= 0]
            await asyncio.gather(*ending, return_exceptions=True)

    async def _start(self) -> str:
        # As in the build, no IPython start-up file of the user's is run.
        return await super().start_kernel(
            env=os.environ | PAGE_ENVIRONMENT | {"IPYTHONDIR": self.connection_dir},
            extra_arguments=[
                f"--IPKernelApp.exec_lines={_WARM_UP}",
                "--HistoryManager.enabled=False",
            ],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
