"""A number that is typed as one would write it on paper is refused with its cause."""

import pytest

from creditbook.cases.limits import check_number
from creditbook.checks import InputError


@pytest.mark.parametrize(
    ("value", "cause"),
    [((15, 000), "comma"), ((1, 500, 000), "comma"), ((2, 5), "comma"), ("15000", "quotes")],
)
def test_the_refusal_names_the_cause(value, cause):
    with pytest.raises(InputError, match=cause):
        check_number("amount", value, 500, 75_000, "euros")
