"""These tests run each chapter with other inputs, which is also a trial of its decks' numbers."""

import re

import pytest

from creditbook.publishing.running import shell
from creditbook.publishing.slides.numbers import numbers_for

# What a number that went wrong, or was never formatted, looks like on a slide.
RAW = re.compile(r"\b(nan|inf|None)\b|np\.\w+\(|\d\.\d{9}|\de[+-]\d")


@pytest.fixture(scope="module", autouse=True)
def _decks_follow_each_run():
    run_file = shell.run_file

    def run_and_read_slides(file, /, **parameters):
        run = run_file(file, **parameters)
        numbers = numbers_for(file.stem, run.names)
        assert numbers, f"no deck takes a number from {file.name}"
        faults = {
            expression: found
            for expression, found in numbers.items()
            if "error" in found or RAW.search(found["value"])
        }
        assert faults == {}
        return run

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shell, "run_file", run_and_read_slides)
        yield
