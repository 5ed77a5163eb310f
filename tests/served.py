"""Runs `creditbook serve` for a test."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil


class Served:
    def __init__(self, process):
        self.process, self.since = process, time.monotonic()
        printed = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=(\w+)", process.stdout.readline())
        assert printed, process.stderr.read()
        self.address, self.port, self.token = printed[0], int(printed[1]), printed[2]

    def page(self, name):
        return f"http://127.0.0.1:{self.port}/chapters/{name}.html"

    def kernels(self):
        return psutil.Process(self.process.pid).children()

    def age(self):
        return time.monotonic() - self.since


@contextmanager
def serving(site, **variables):
    command = [sys.executable, "-m", "creditbook", "serve", "--site", site, "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, env=os.environ | variables, **pipes) as process:
        try:
            yield Served(process)
        finally:
            process.terminate()
