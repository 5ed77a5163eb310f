"""Two additions to nbval, which `--plain-nbval` turns off.

On Linux its kernels come from `kernel_server.py`, with their libraries imported. And the kernel
that checks a page also checks the student's notebook of it, which has most of the same cells.
"""

import json
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from unittest.mock import patch

import psutil
import pytest

from creditbook.publishing.notebooks.export import notebook

SERVER = pytest.StashKey()
BEFORE_ANY = -1
PATIENCE = 60


class Forked(psutil.Process):
    """What Jupyter asks of a kernel's `Popen`."""

    stdin = stdout = stderr = None

    def poll(self):
        return None if self.is_running() else 0


def server_of(config):
    if SERVER not in config.stash:
        command = [sys.executable, Path(__file__).with_name("kernel_server.py")]
        server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        config.stash[SERVER] = server
        config.add_cleanup(server.wait)
        config.add_cleanup(server.terminate)
    return config.stash[SERVER]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    if item.config.getoption("plain_nbval") or sys.platform != "linux":
        return (yield)

    def launch(command, **_):
        server = server_of(item.config)
        print(json.dumps(command[command.index("-f") :]), file=server.stdin, flush=True)
        return Forked(int(server.stdout.readline()))

    with patch("jupyter_client.provisioning.local_provisioner.launch_kernel", launch):
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A student's notebook runs in any folder, and a second run of a cell changes nothing.

    A cell may also spoil a later one, which then differs from its snapshot.
    """
    if item.config.getoption("plain_nbval"):
        return (yield)
    kernel, added = item.parent.kernel, students_cells(item.parent)
    if item.cell_num == 0:
        folder = tempfile.TemporaryDirectory()
        item.config.add_cleanup(folder.cleanup)
        shown(kernel, f"__import__('os').chdir({folder.name!r})")
        check_added_cells(kernel, added[BEFORE_ANY])
    yield
    if item.cell_num in added:
        try:
            item.runtest()
        except Exception:
            print("The cell matched its snapshot. This is its second run, which must do so too.")
            raise
        check_added_cells(kernel, added[item.cell_num])


@cache
def students_cells(snapshot):
    """The place of each cell that a student has too, with the added cells that follow it."""
    stored = [cell.source for cell in snapshot.nb.cells]
    place, added = BEFORE_ANY, {BEFORE_ANY: []}
    for cell in notebook(snapshot.path.stem, student=True).cells:
        if cell.cell_type != "code":
            continue
        if cell.source in stored[place + 1 :]:
            place = stored.index(cell.source, place + 1)
            added[place] = []
        else:
            added[place].append(cell)
    return added


def check_added_cells(kernel, cells):
    """A starter names its gap and no answer. Any other cell shows the output that it came with."""
    for cell in cells:
        source = cell.source
        first, second = shown(kernel, source), shown(kernel, source)
        if "show.check(" in source:
            sound = "still has a gap" in first and "expected" not in first
        else:
            sound = first == "".join(output.data["text/plain"] for output in cell.outputs)
        assert sound and second == first, f"A student's cell:\n{source}\nshows {[first, second]}"


def shown(kernel, source):
    """What a cell shows, as text. An error or a warning fails the test."""
    messages = []
    kernel.kc.execute_interactive(source, output_hook=messages.append, timeout=PATIENCE)
    outputs = [message["content"] for message in messages]
    faults = [each for each in outputs if "ename" in each or each.get("name") == "stderr"]
    assert faults == [], f"A student's cell:\n{source}"
    return "".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs)
