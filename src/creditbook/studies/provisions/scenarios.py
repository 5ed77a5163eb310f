"""The economies over which the ECL is weighted, and the file that lists them."""

from dataclasses import replace
from pathlib import Path

from creditbook.losses.tapes.tape import Scenario, Scenarios
from creditbook.studies.edited_toml import Block, read_blocks

FORMAT_VERSION = 1
MOST_SCENARIOS = 20
# A year beyond this comes once in millions, so such a figure is in another unit.
LARGEST_FACTOR = 5

_EXAMPLE = (
    "A file of scenarios is TOML: the line format_version = 1, and then for each one the lines "
    '[[scenario]], name = "Recession", weight = 0.2, and factors = [-2, -1] or pd_multiple = 1.5.'
)


def read_scenarios(path: str | Path) -> Scenarios:
    top, blocks = read_blocks(path, "scenario", FORMAT_VERSION, _EXAMPLE, ["correlation"])
    if len(blocks) > MOST_SCENARIOS:
        raise blocks[MOST_SCENARIOS].fault(None, f"the limit is {MOST_SCENARIOS} scenarios.")
    found: dict[str, Scenario] = {}
    for block in blocks:
        each = _scenario(block)
        if found.setdefault(each.name, each) is not each:
            raise block.fault("name", f"another scenario is named {each.name!r}. Rename one.")
    total = sum(each.weight for each in found.values())
    # Three weights of 0.333 are meant as thirds.
    if abs(total - 1) > 0.0005 * len(found):
        raise blocks[-1].fault("weight", f"the weights must sum to 1; they sum to {total:g}.")
    hint = "Give a fraction: 0.08 for 8%."
    return Scenarios(
        tuple(replace(each, weight=each.weight / total) for each in found.values()),
        top.number("correlation", 0, 0.99, hint) if "correlation" in top.content else None,
    )


def _scenario(block: Block) -> Scenario:
    multiples = ["pd_multiple", "lgd_multiple"]
    if "correlation" in block.content:
        raise block.fault("correlation", "move correlation above the first [[scenario]].")
    block.allow(["name", "weight", "factors", *multiples])
    factors = block.numbers("factors") if "factors" in block.content else ()
    if any(abs(each) > LARGEST_FACTOR for each in factors):
        raise block.fault(
            "factors",
            f"factors are standard deviations, from -{LARGEST_FACTOR} to {LARGEST_FACTOR}: -2 is "
            "the worst year in 44.",
        )
    hint = "Write 1.5 for a rise of 50%."
    return Scenario(
        block.text("name"),
        block.number("weight", 0, 1, "Give a fraction: 0.2 for 20%."),
        factors,
        **{key: block.number(key, 0, 10, hint) for key in multiples if key in block.content},
    )
