"""The lesson plans of the teaching page, from which the speaker's notes are made."""

import re
from dataclasses import dataclass

_STEP = re.compile(
    r"^\| (?P<minutes>\d+) \| \{slides\}`(?P<topic>[^`]+) <(?P<deck>[\w-]+) ?(?P<slide>[\w-]*)>`"
    r" \| (?P<advice>.*) \|$",
    re.MULTILINE,
)
# An item of a list, with the indented lines that continue it.
_ITEM = re.compile(r"^- (.*(?:\n  .*)*)", re.MULTILINE)


@dataclass(frozen=True)
class Step:
    """A row of a plan. It lasts from `slide`, which is empty for the cover, to the next row's."""

    minutes: int
    topic: str
    slide: str
    advice: str


@dataclass(frozen=True)
class Plan:
    steps: list[Step]
    mistakes: list[str]


def plan_of(deck: str, teaching: str) -> Plan:
    """The plan in the section of `teaching` whose rows link to the slides of `deck`, if any."""
    for section in re.split(r"(?m)^#+ ", teaching):
        steps = [
            Step(int(row["minutes"]), row["topic"], row["slide"], row["advice"])
            for row in _STEP.finditer(section)
            if row["deck"] == deck
        ]
        if steps:
            return Plan(steps, _ITEM.findall(section))
    return Plan([], [])
