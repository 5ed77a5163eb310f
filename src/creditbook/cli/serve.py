"""`creditbook serve`: a built site, on this computer alone, with kernels for its pages."""

import sys
from argparse import Namespace, _SubParsersAction
from pathlib import Path

from creditbook.checks import for_shell

SITE = Path("_build/html")


def add_commands(commands: _SubParsersAction) -> None:
    serve = commands.add_parser("serve", help="serve the built site, and run its pages")
    serve.add_argument("--site", type=Path, default=SITE, metavar="DIR")
    serve.add_argument(
        "--port", type=int, metavar="N", help="8000 or the next that is free; 0 for any"
    )
    serve.set_defaults(run=_serve)


def command_for(site: Path) -> str:
    """What to type to serve `site`, naming the command as it was called: it may not be on PATH."""
    called = Path(sys.argv[0]).stem == "creditbook"
    words = [sys.argv[0]] if called else [sys.executable, "-m", "creditbook"]
    words += ["serve"] if site == SITE else ["serve", "--site", str(site)]
    return for_shell(*words)


def _serve(options: Namespace) -> int:
    from creditbook.publishing.serving.server import serve

    def announce(address: str) -> None:
        print(f"The book is at {address} (Ctrl-C stops it)")
        print("Keep the address to yourself: whoever has it can run code as you.", flush=True)

    serve(options.site, options.port, announce)
    return 0
