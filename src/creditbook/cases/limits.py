"""The check on one number of a chapter's parameters cell."""

from numbers import Integral, Real

from creditbook.checks import InputError


def check_number(
    name: str, value: object, low: float, high: float, unit: str = "", *, whole: bool = False
) -> None:
    """Refuse a `value` that is not one number from `low` to `high`. No `unit` means a fraction."""
    number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (number and low <= value <= high):  # type: ignore[operator]
        kind = f"a {'whole ' * whole}number of {unit}" if unit else "a fraction"
        hint = "" if unit else " Write 0.055 for 5.5%."
        if isinstance(value, tuple):
            hint += " Python reads a comma as the start of another number: write 15000 or 2.5."
        elif isinstance(value, str):
            hint += " Write it in digits, without quotes."
        raise InputError(f"{name} must be {kind} from {low:,g} to {high:,g}; got {value!r}.{hint}")
