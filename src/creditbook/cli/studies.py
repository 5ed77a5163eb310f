"""The commands that work on the reader's own file. Each imports what it needs when it runs."""

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace, _SubParsersAction
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from creditbook.cases import registry
from creditbook.checks import InputError, collected_warnings, count_of, for_shell
from creditbook.cli.messages import reworded, warnings_printed, with_flags
from creditbook.cli.options import (
    ACCEPT,
    ANSWERS,
    CASHFLOWS_SHEET,
    STUDIES,
    Option,
    add_reading_options,
)

if TYPE_CHECKING:
    from creditbook.reading import Conventions, Table
    from creditbook.studies import StudyResult


# The BPCE portfolio, at its own size, makes a CSV of 2 GB.
SAMPLE_ROWS = 20_000


def add_commands(commands: _SubParsersAction) -> _SubParsersAction:
    """Returns the studies of `run`, to which more can be added."""
    sample = commands.add_parser("sample", help="write a case's synthetic twin")
    sample.add_argument(
        "case", choices=registry.CASES, metavar="CASE", help=", ".join(registry.CASES)
    )
    sample.add_argument("--out", type=Path, required=True, metavar="FILE", help=".csv or .parquet")
    sample.add_argument(
        "--rows",
        type=int,
        metavar="N",
        help=f"default: the case's size, or {SAMPLE_ROWS:,} for bpce",
    )
    sample.add_argument("--seed", type=int, default=0, metavar="S")
    sample.set_defaults(run=_sample)

    run = commands.add_parser("run", help="run a study on your own file")
    studies = run.add_subparsers(title="studies", metavar="STUDY", required=True)
    for name, (purpose, options) in STUDIES.items():
        add_study(studies.add_parser(name, help=purpose, description=purpose), name, options)

    score = commands.add_parser("score", help="apply a saved model to new rows")
    add_model(score)
    score.add_argument("file", type=Path, metavar="FILE")
    score.add_argument("--out", type=Path, required=True, metavar="FILE", help=".csv or .parquet")
    score.add_argument(ACCEPT.flag, default="", **ACCEPT.settings())
    add_reading_options(score)
    score.set_defaults(run=_score)

    sql = commands.add_parser("export-sql", help="print a saved model as one SELECT")
    add_model(sql)
    sql.add_argument("--dialect", default="duckdb", metavar="NAME", help="default: duckdb")
    sql.add_argument("--table", default="portfolio", metavar="NAME", help="default: portfolio")
    sql.set_defaults(run=_export_sql)
    return studies


def add_study(study: ArgumentParser, name: str, options: list[Option]) -> None:
    study.add_argument("file", type=Path, metavar="FILE")
    study.add_argument("--out", type=Path, required=True, metavar="DIR")
    for option in options:
        # An option that is not given takes the default of the study's own function.
        study.add_argument(option.flag, default=SUPPRESS, **option.settings())
    study.add_argument("--seed", type=int, default=0, metavar="S")
    answers = study.add_argument_group("only if the study asks")
    for option in ANSWERS:
        answers.add_argument(option.flag, default=SUPPRESS, **option.settings())
    add_reading_options(study)
    study.set_defaults(run=_run, study=name, known=[*options, *ANSWERS])


def add_model(parser: ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL.json")


def _sample(options: Namespace) -> int:
    from creditbook.reading import limits
    from creditbook.studies.outputs import protect

    _check_suffix(options.out)
    protect([], [options.out])
    most = limits.CELLS // 200  # the widest twin has 146 columns
    if options.rows is not None and not 1 <= options.rows <= most:
        raise InputError(f"--rows must be from 1 to {most:,}; got {options.rows}.")
    if options.seed < 0:
        raise InputError(f"--seed must be 0 or more; got {options.seed}.")
    twin = registry.part(options.case, "twin")
    size = options.rows or (SAMPLE_ROWS if options.case == "bpce" else None)
    frame = twin.sample(size, options.seed)
    _write(frame, options.out, synthetic=True)
    if options.case == "lgd":
        beside = options.out.with_stem(f"{options.out.stem}-flows")
        protect([], [beside])
        _write(twin.sample_flows(size, options.seed), beside, synthetic=True)
        told = f"--cashflows {for_shell(str(beside))} --discount-rate {twin.DISCOUNT_RATE}"
        print(f"Wrote their cash flows too. {told} reads them.", file=sys.stderr)
    rows = count_of(len(frame), "synthetic row")
    print(f"Wrote {rows} to {options.out}. To study the file:", file=sys.stderr)
    folder = for_shell(f"{options.out.with_suffix('')}-study")
    print(f"creditbook run {twin.RUN.format(file=for_shell(str(options.out)))} --out {folder}")
    return 0


def _run(options: Namespace) -> int:
    table, settings = read_study(options)
    module = import_module(f"creditbook.studies.{options.study}")
    with about(options.file):
        result = getattr(module, f"{options.study}_study")(table, seed=options.seed, **settings)
    save_and_print(result, options)
    return 0


def read_study(
    options: Namespace, needed: Sequence[str] = (), others: Sequence[Path] = ()
) -> tuple["Table", dict[str, Any]]:
    """The table, and the options given, as a study's arguments.

    The table should have the columns `needed`, and no output may replace the `others`.
    """
    from creditbook.studies.outputs import STUDY_FILES, protect

    given = [option for option in options.known if option.name in options]
    settings = {option.name: getattr(options, option.name) for option in given}
    second = settings.get("cashflows")
    files = [each for each in settings.values() if isinstance(each, Path)]
    protect([options.file, *files, *others], [options.out / name for name in STUDY_FILES])
    wanted = [name for option in given for name in option.columns(settings[option.name])]
    wanted += needed
    flows_sheet = settings.pop(CASHFLOWS_SHEET.name, None)
    if second:
        table, settings["cashflows"] = _read_workouts(options, wanted, second, flows_sheet)
    elif flows_sheet is not None:
        raise InputError("--cashflows-sheet needs --cashflows.")
    else:
        table = _read(options.file, options, wanted, options.sheet)
    for option in (option for option in given if option.name in settings):
        settings[option.name] = option.resolve(
            settings[option.name], _items(option, settings, table)
        )
    return table, settings


def save_and_print(result: "StudyResult", options: Namespace) -> None:
    from creditbook.studies.outputs import save_study

    result = reworded(result)
    with warnings_printed():
        written = save_study(result, options.out, for_shell("creditbook", *options.arguments))
    print(replace(result, warnings=[]))
    print(f"Wrote {', '.join(file.name for file in written)} in {options.out}.")
    for warning in result.warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def _score(options: Namespace) -> int:
    from creditbook.studies.outputs import protect, with_scores
    from creditbook.studies.saved.format import load_model, score

    _check_suffix(options.out)
    protect([options.file, options.model], [options.out])
    model = load_model(options.model)
    table = _read(options.file, options, list(model.inputs), options.sheet)
    with about(options.file), collected_warnings() as said:
        scores = score(model, table, accept=ACCEPT.resolve(options.accept, table.columns))
    _write(with_scores(table, scores), options.out, table.declared.synthetic)
    for note in [*table.warnings, *said]:
        print(f"Note: {with_flags(note)}", file=sys.stderr)
    print(f"Scored {count_of(len(scores), 'row')} into {options.out}.")
    return 0


def _export_sql(options: Namespace) -> int:
    from creditbook.studies.saved.format import load_model
    from creditbook.studies.saved.sql import to_sql

    model = load_model(options.model)
    print(to_sql(model, dialect=options.dialect, table=options.table))
    units = {"%": "a fraction (0.05 for 5%)"}
    if bare := [
        f"{name} as {units.get(each.unit, f'a number of {each.unit}')}"
        for name, each in model.magnitudes.items()
        if each.unit
    ]:
        print(f"Note: the query reads no units. Store {'; '.join(bare)}.", file=sys.stderr)
    return 0


def _conventions(options: Namespace) -> "Conventions":
    from creditbook.reading import Conventions

    given = {each.name: getattr(options, each.name) for each in fields(Conventions)}
    return Conventions(**{name: value for name, value in given.items() if value is not None})


def _read(file: Path, options: Namespace, wanted: list[str], sheet: str | None) -> "Table":
    from creditbook.reading import read_table

    return read_table(file, wanted=wanted, sheet=sheet, conventions=_conventions(options))


def _read_workouts(
    options: Namespace, wanted: list[str], second: Path, flows_sheet: str | None
) -> tuple["Table", "Table"]:
    """The facilities and their cash flows, which may be two sheets of one workbook."""
    from creditbook.reading import read_table
    from creditbook.studies.lgd.columns import NAMES

    def usual(*roles: str) -> list[str]:
        return [name for role in roles for name in NAMES[role].split(",")]

    rules = _conventions(options)
    shared = second.exists() and options.file.exists() and second.samefile(options.file)
    facilities = read_table(
        options.file,
        wanted=wanted,
        sheet=options.sheet,
        conventions=rules,
        likely=usual("exposure", "default_date", "close_date"),
        other_than=flows_sheet if shared else None,
    )
    return facilities, read_table(
        second,
        sheet=flows_sheet,
        # Lines are counted in the first file.
        conventions=replace(rules, header=None, skip_rows=(), keep_rows=()),
        likely=usual("amount", "kind", "recovery", "cost", "date", "years", "months", "days"),
        other_than=facilities.declared.sheet if shared else None,
    )


def _items(option: Option, settings: dict[str, Any], table: "Table") -> list[str]:
    """The names or the cells that an option's list may hold, in which a comma splits nothing."""
    if option.of in settings and "," in settings[option.name]:
        with suppress(InputError):
            return list(table.labels(settings[option.of]).cat.categories)
    return table.columns


def _check_suffix(out: Path) -> None:
    if out.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"--out {out} must end in .csv or .parquet.")


def _write(frame: Any, out: Path, synthetic: bool) -> None:
    from creditbook.studies.outputs import staged, write_table

    with warnings_printed(), staged(out.parent, synthetic) as drafts:
        write_table(frame, drafts.path(out.name), synthetic)


@contextmanager
def about(file: Path) -> Iterator[None]:
    """Errors raised meanwhile carry the file's name, as a note."""
    from creditbook.studies.edited_toml import EditError

    try:
        yield
    except EditError:
        raise
    except InputError as error:
        error.add_note(str(file))
        raise
