"""The options of each study. Each is passed to the study's function under the same name."""

from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import dataclass
from pathlib import Path
from typing import Any


class _Joined(Action):
    """A list that is given twice is one list, so that an answer can be added to a command."""

    def __call__(self, parser: Any, options: Namespace, value: Any, flag: Any = None) -> None:
        before = getattr(options, self.dest, None)
        setattr(options, self.dest, f"{before},{value}" if before else value)


def fraction(text: str) -> float:
    """A number as 0.1, 0,1 or 10%."""
    return float(text.replace(",", ".").removesuffix("%")) / (100 if text.endswith("%") else 1)


@dataclass(frozen=True)
class Option:
    """`metavar` also gives the type: COL a column, F a fraction, N a count, FILE a path.

    COL|F is a column or a number. One that ends in ",..." is a list, whose items are cells of the
    column that the option `of` names.
    """

    flag: str
    metavar: str
    help: str
    required: bool = False
    of: str | None = None

    @property
    def name(self) -> str:
        return self.flag.removeprefix("--").replace("-", "_")

    def settings(self) -> dict[str, Any]:
        kind = {"F": fraction, "N": int, "FILE": Path}.get(self.metavar, str)
        found = {"metavar": self.metavar, "help": self.help, "required": self.required}
        return found | ({"action": _Joined} if self.metavar.endswith(",...") else {"type": kind})

    def columns(self, value: Any) -> list[str]:
        """The columns that a value of this option may name."""
        if self.metavar.startswith("COL|"):
            return [value] * (not value.lstrip("+-.,")[:1].isdigit())
        return {"COL": [value], "COL,...": str(value).split(",")}.get(self.metavar, [])

    def resolve(self, value: Any, columns: list[str]) -> Any:
        """A list's items. A comma inside the name of one of `columns` does not split it."""
        if not self.metavar.endswith(",..."):
            return value
        known = {name.casefold() for name in columns}
        pieces, items = value.split(","), []
        while pieces:
            sizes = range(len(pieces), 1, -1)
            size = next((n for n in sizes if ",".join(pieces[:n]).strip().casefold() in known), 1)
            items.append(",".join(pieces[:size]).strip())
            pieces = pieces[size:]
        return [item for item in items if item]


CATEGORIES = Option("--categories", "COL,...", "columns whose numbers are codes, not quantities")
# This says how to read a file, and is not passed to the study.
CASHFLOWS_SHEET = Option("--cashflows-sheet", "NAME", "the sheet of --cashflows")

ACCEPT = Option("--accept", "COL,...", "columns that are right as they stand")
ANSWERS = [
    Option("--leave-out", "COL,...", "leave out the rows whose cell there was asked about"),
    Option("--fill", "COL=V,...", "give such cells a value; COL=CELL=V for one text"),
    ACCEPT,
    Option("--only", "COL=V,...", "study only these rows: one currency, or one date"),
    Option("--hidden-rows", "HOW", "keep or skip the rows that a sheet hides"),
]
DEFAULT_VALUE = Option(
    "--default-value",
    "V,...",
    "the outcomes that mean default (1, true or yes unless given)",
    of="target",
)
DATES = [
    Option("--as-of", "DATE", "the date up to which defaults are known, to find rows too young"),
    Option("--horizon", "N", "the months that the outcome covers; default 12"),
]

_DEFAULT_MODEL = [
    Option("--target", "COL", "the outcome", required=True),
    DEFAULT_VALUE,
    Option("--variables", "COL,...", "use exactly these, with no screening"),
    Option("--ignore", "COL,...", "never use these"),
    Option("--test-share", "F", "share of rows held out; 0 fits on every row"),
    Option("--id", "COL", "the borrower, whose rows stay together; or none"),
    Option("--date", "COL", "when each row was scored"),
    Option("--test-from", "DATE", "hold out the rows from this date on, and none at random"),
    *DATES,
    CATEGORIES,
]

STUDIES = {
    "rating": ("fit, validate and grade a default model", _DEFAULT_MODEL),
    "staging": (
        "fit a scorecard and choose a stage 2 cut-off",
        [
            *_DEFAULT_MODEL,
            Option("--exposure", "COL", "amounts, to sum by stage"),
            Option("--group", "COL", "a network or segment, to compare"),
            Option("--bins", "FILE", "an edited bins.toml: use its variables and bins"),
        ],
    ),
    "prepayment": (
        "measure early repayment by loan age",
        [
            Option("--start", "COL", "the date on which each loan began (with --end)"),
            Option("--end", "COL", "the date on which it ended, or was last seen"),
            Option("--age", "COL", "instead of dates: its age then, in months"),
            Option("--entry", "COL", "its age on entering the file, in months"),
            Option("--term", "COL", "its term in months", required=True),
            Option("--status", "COL", "its state", required=True),
            Option(
                "--repaid",
                "V,...",
                "the states that mean repaid in full",
                required=True,
                of="status",
            ),
            Option("--defaulted", "V,...", "the states that mean default", of="status"),
            Option("--running", "V,...", "the states of the other loans, if asked", of="status"),
            Option("--amount", "COL", "the amount lent"),
            Option("--rate", "COL", "its yearly interest rate"),
            Option("--as-of", "DATE", "the date of the file, for loans with no end date"),
            Option("--id", "COL", "the loan, whose rows are folded into one; or none"),
            Option("--grace-days", "N", "a loan repaid this near its term has matured; default 10"),
        ],
    ),
    "lgd": (
        "measure and model loss given default",
        [
            Option("--lgd", "COL", "each facility's LGD"),
            Option("--exposure", "COL", "its exposure at default"),
            Option("--recovered", "COL", "what was recovered"),
            Option("--costs", "COL", "what recovering it cost"),
            Option("--loss", "COL", "in place of --recovered: the amount lost"),
            Option("--cashflows", "FILE", "dated recoveries, costs and drawings"),
            Option("--discount-rate", "F", "yearly, for --cashflows"),
            Option("--as-of", "DATE", "the date of the file, for cases still open"),
            Option("--variables", "COL,...", "drivers of a model of LGD"),
            Option("--test-share", "F", "share of rows held out to compare models"),
            CASHFLOWS_SHEET,
            Option("--status", "COL", "each workout's state; or none"),
            Option(
                "--open", "V,...", "the states of a case that is still open; or none", of="status"
            ),
            Option("--close-date", "COL", "its end, empty while it is open; or none"),
            Option("--names", "ROLE=NAME,...", "what the files call a column or a kind of flow"),
            Option("--id", "COL", "the facility or the borrower; or none"),
            Option("--repeats", "HOW", "for a facility's several rows: sum, first, last or keep"),
            CATEGORIES,
        ],
    ),
}

PROVISIONS = [
    Option("--exposure", "COL", "what each loan owes", required=True),
    Option("--pd", "COL|F", "its PD over twelve months", required=True),
    Option("--lgd", "COL|F", "its loss given default", required=True),
    Option("--rate", "COL|F", "its yearly interest rate", required=True),
    Option("--term", "COL|N", "the months that it has left, or its maturity date", required=True),
    Option("--as-of", "DATE", "the date of the tape, for maturity dates"),
    Option("--stage", "COL", "its stage: 1, 2 or 3"),
    Option("--pd-at-origination", "COL", "its twelve-month PD when it was made"),
    Option("--days-past-due", "COL", "over 30 is stage 2, and over 90 stage 3"),
    Option("--multiple", "F", "the rise in PD that is significant; default 3"),
    Option("--low-risk", "F", "a PD up to this is exempt; default 0.003"),
    Option("--scenarios", "FILE", "weighted economies, in TOML"),
    Option("--repayment", "HOW", "instalments (the default) or bullet"),
    Option("--curves", "FILE", "grade, year and cumulative_pd: the shape of the later years"),
    Option("--grade", "COL", "its grade among --curves; or none, to place it by its PD"),
    Option("--limit", "COL", "its whole limit, drawn part included"),
    Option("--ccf", "COL|F", "the share of the undrawn part that is drawn before a default"),
    Option("--standardised-ccf", "COL|F", "for capital; default 0.4, or 0.1 for revolving retail"),
    Option("--asset-class", "NAME|COL", "other_retail (the default), mortgage, corporate, ..."),
    Option("--rules", "NAME", "basel2 or basel3 (the default)"),
    Option("--collateral", "NAME", "financial, receivables, real_estate or other_physical"),
    Option("--maturity", "COL|F", "in years, outside retail; default: the term"),
    Option("--sales", "COL|F", "yearly turnover in euros, for corporate or sme"),
    Option("--confidence", "F", "of the CreditVaR; default 0.999"),
    Option("--group", "COL", "a network or segment, to total by"),
    Option("--id", "COL", "the borrower, whose loans default together; or none"),
    Option("--percent", "COL,...", "columns in which 5 means 5%%"),
    Option("--term-unit", "UNIT", "months or years"),
]

VALIDATE = [
    Option("--target", "COL", "the outcome, or the realised LGD; without it, drift alone"),
    DEFAULT_VALUE,
    Option("--date", "COL", "when each row was scored, to test each period"),
    Option("--test-from", "DATE", "leave out the rows before this"),
    *DATES,
    Option("--period", "UNIT", "month, quarter or year; default: by the span of the dates"),
    Option("--group", "COL", "a network or segment, to test each one"),
    Option("--id", "COL", "the borrower, if it has several rows; or none"),
]


_READING = (
    "sheet decimal date_order rate_unit encoding missing zero thousands unit date_format header "
    "skip_rows keep_rows"
)
# The arguments that a message may name, and that the command has as options.
NAMES = {
    *(each.name for _, options in STUDIES.values() for each in options),
    *(each.name for each in [*PROVISIONS, *VALIDATE, *ANSWERS]),
    *_READING.split(),
    *("seed", "dialect", "table", "out"),
}


def add_reading_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("only if the file is ambiguous")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--decimal", choices=["point", "comma"], help="what 1,234 and 1.234 mean")
    group.add_argument("--date-order", choices=["dmy", "mdy"], help="what 01/02/2012 means")
    group.add_argument(
        "--rate-unit", choices=["fraction", "percent"], help="what a rate of 5 means"
    )
    group.add_argument("--encoding", metavar="NAME", help="such as cp1252")
    for flag, metavar, purpose in [
        ("--missing", "V,...", "cells that mean no value; COL=V for one column"),
        ("--zero", "V,...", "cells that mean 0, such as nil or COL=(blank)"),
        ("--thousands", "COL,...", "columns in which 10.540 and 10,540 are whole numbers"),
        ("--unit", "COL=UNIT,...", "as term=years, pd=percent, rate=monthly or ead=cents"),
    ]:
        group.add_argument(flag, type=_items, action="extend", metavar=metavar, help=purpose)
    group.add_argument(
        "--date-format", metavar="FORM", help="such as %%d%%m%%Y; or excel, sas, unix"
    )
    group.add_argument("--header", type=int, metavar="N", help="the header's line; 0 for none")
    for flag, purpose in [("--skip-rows", "are no data"), ("--keep-rows", "are data")]:
        group.add_argument(
            flag, type=_lines, action="extend", metavar="N,...", help=f"lines that {purpose}"
        )


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _lines(text: str) -> list[int]:
    if not all(item.isdecimal() for item in _items(text)):
        raise ArgumentTypeError(f"give the numbers of lines, as in 12,40; got {text!r}")
    return [int(item) for item in _items(text)]
