"""How a table writes its numbers and dates, which settles a column that does not show it."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from creditbook.reading.dates import digit_formats, orders_shown, read_date
from creditbook.reading.numbers import marks_shown, read_number


@dataclass(frozen=True)
class Habits:
    """Each is learnt from the top of the `frame`, and only once a column is in doubt."""

    frame: pd.DataFrame
    semicolons: bool
    date_count: str | None

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark, or "plain" where nothing speaks for a point, nor against it."""
        readings = {cell: read_number(cell) for cell in self._texts}
        if shown := marks_shown(readings.values()):
            return shown.pop() if len(shown) == 1 else None
        commas = any("," in cell for cell, reading in readings.items() if reading)
        return None if commas or self.semicolons else "plain"

    @cached_property
    def order(self) -> str | None:
        """The order of day and month."""
        shown = orders_shown(map(read_date, self._texts))
        return shown.pop() if len(shown) == 1 else None

    @cached_property
    def date_forms(self) -> list[str | None]:
        """The forms that a column of digits proves, and how the file's program counts dates."""
        forms = (digit_formats(cells.dropna()) for _, cells in self.frame.head(200).items())
        return [*(each[0] for each in forms if len(each) == 1 and "%" in each[0]), self.date_count]

    @cached_property
    def _texts(self) -> set[str]:
        text = self.frame.head(2000).select_dtypes(exclude=["number", "bool", "datetime"])
        top = text.head(max(50, 4000 // max(1, text.shape[1]))).to_numpy().ravel()
        dated = (text[name].unique() for name in text if read_date(text[name].iloc[0]))
        return {cell for cells in (top, *dated) for cell in cells if isinstance(cell, str)}
