"""The data of the seminar's workshop: its author's file, which we may not ship, or a twin."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from creditbook.checks import InputError, some_names
from creditbook.datasets import published

REPOSITORY = "https://github.com/pierreclauss/ensai"
COLUMNS = ["LGD", "CA", "Collateral"]
# The author's four kinds of collateral, and their names in English.
COLLATERAL = {
    "Secured cautions": "Guarantee",
    "Secured escompte": "Trade bills",
    "Secured tangibles": "Tangible assets",
    "Unsecured": "Unsecured",
}
AUTHOR_ROWS = 2700
# Of the values and not of the file, so that a copy saved in another format is still the author's.
AUTHOR_DIGEST = "4abfaf747d43c95cb230798e344fb5518d45212c41a282d8368575d50331d181"
_REMEDY = f"The workshop's file is data_LGD.xlsx, at {REPOSITORY}: download the raw file."


@dataclass(frozen=True)
class WorkshopData:
    """A `frame` of `LGD` (a fraction), `CA` (turnover) and `Collateral`, and where it comes from.

    `name` can go in a sentence. `unlike` says how a file departs from the author's, and is empty
    for his own. `synthetic` is true of the twin, and of the author's data, which he simulated.
    """

    frame: pd.DataFrame
    name: str
    synthetic: bool
    unlike: str

    @property
    def is_authors(self) -> bool:
        return not self.unlike


def workshop_data(path: str | Path | None = None, *, seed: int = 0) -> WorkshopData:
    """The workshop's facilities: the file at `path`, or with no path the twin drawn from `seed`."""
    if path is None or path == "":
        return WorkshopData(workshop_twin(seed), "the workshop's twin", True, "it is synthetic")
    frame = _read(path)
    unlike = _unlike(frame)
    if unlike:
        name = f"{Path(path).name}, which is not the author's file ({unlike})"
        return WorkshopData(frame, name, False, unlike)
    return WorkshopData(frame, "the author's simulated data", True, "")


def workshop_twin(seed: int = 0) -> pd.DataFrame:
    """Synthetic facilities whose mean LGD is that of the model which the workshop keeps.

    Each LGD is drawn from a beta distribution with about the printed residual variance. The sizes
    of the groups are those that the printed standard errors suggest. The turnovers are invented.
    """
    kept = published("lgd", "workshop", as_text=True).query("model == 'common-slope'")
    printed = kept.set_index(["quantity", "term"])["printed"].sort_index()
    estimate = printed["estimate"].astype(float)
    rng = np.random.default_rng(seed)
    collateral = np.repeat(list(COLLATERAL), [100, 500, 500, 1600])
    unsecured = collateral == "Unsecured"
    turnover = rng.lognormal(np.log(np.where(unsecured, 130, 100)), np.where(unsecured, 0.6, 0.2))
    mean = np.maximum(estimate[collateral].to_numpy() + estimate["CA"] * turnover, 0.01)
    variance = float(printed["residual standard error", "fit"]) ** 2
    concentration = np.mean(mean * (1 - mean)) / variance - 1
    lgd = rng.beta(mean * concentration, (1 - mean) * concentration)
    return pd.DataFrame({"LGD": lgd, "CA": turnover, "Collateral": collateral})


def _read(path: str | Path) -> pd.DataFrame:
    from creditbook.reading import read_table

    try:
        table = read_table(path, wanted=COLUMNS)
    except InputError as error:
        raise InputError(f"{error} {_REMEDY}") from None
    try:
        frame = pd.DataFrame(
            {
                "LGD": table.numbers("LGD", need="only").astype(float),
                "CA": table.numbers("CA", need="only").astype(float),
                "Collateral": table.labels("Collateral").astype(object),
            }
        )
        faults = {f"{name} is missing": frame[name].isna() for name in COLUMNS}
        faults["LGD is not a fraction from 0 to 1"] = ~frame["LGD"].between(0, 1)
        faults["the turnover CA is negative"] = frame["CA"] < 0
        for fault, rows in faults.items():
            if rows.any():
                others = f" and {rows.sum() - 1:,} more" if rows.sum() > 1 else ""
                raise InputError(f"{fault} at {table.place(int(rows.argmax()))}{others}.")
        _check_groups(frame)
    except InputError as error:
        raise InputError(f"{path}: {error} {_REMEDY}") from None
    return frame


def _check_groups(frame: pd.DataFrame) -> None:
    if unknown := sorted(set(frame["Collateral"]) - set(COLLATERAL), key=str):
        raise InputError(
            f"Collateral holds {some_names(unknown)}, where the workshop has "
            f"{some_names(COLLATERAL)}."
        )
    turnovers = frame.groupby("Collateral")["CA"].nunique().reindex(list(COLLATERAL), fill_value=0)
    if turnovers.min() < 3:
        raise InputError(
            f"a line for each collateral needs 3 different turnovers, and {turnovers.idxmin()!r} "
            f"has {turnovers.min()} among the file's {len(frame):,} rows."
        )
    if frame["LGD"].nunique() == 1:
        raise InputError("LGD is the same in every row.")


def _unlike(frame: pd.DataFrame) -> str:
    if len(frame) != AUTHOR_ROWS:
        return f"it has {len(frame):,} rows, and his has {AUTHOR_ROWS:,}"
    if _digest(frame) != AUTHOR_DIGEST:
        return "it has as many rows as his, but their values or their order differ"
    return ""


def _digest(frame: pd.DataFrame) -> str:
    rows = (f"{lgd:.6f} {turnover:.4f} {kind}" for lgd, turnover, kind in frame.to_numpy())
    return hashlib.sha256("\n".join(rows).encode()).hexdigest()
