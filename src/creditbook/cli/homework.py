"""The commands that set homework and mark it. Each imports what it needs when it runs."""

from argparse import Namespace, _SubParsersAction
from pathlib import Path

from creditbook.checks import InputError, some_names
from creditbook.cli.messages import warnings_printed
from creditbook.homework.assignments import ASSIGNMENTS


def add_commands(commands: _SubParsersAction) -> None:
    assignment = commands.add_parser(
        "assignment", help="set homework or an exam for a class, or write a practice copy"
    )
    assignment.add_argument(
        "case", choices=ASSIGNMENTS, metavar="CASE", help=", ".join(ASSIGNMENTS)
    )
    whom = assignment.add_mutually_exclusive_group(required=True)
    whom.add_argument("--roster", type=Path, metavar="FILE", help="a table with a 'student' column")
    whom.add_argument("--seed", type=int, metavar="S", help="a practice copy, whose key is public")
    either = assignment.add_mutually_exclusive_group(required=True)
    either.add_argument("--out", type=Path, metavar="DIR", help="write the briefs and the data")
    either.add_argument("--key", action="store_true", help="print a practice copy's answers")
    assignment.add_argument(
        "--names", metavar="COL,...", help="the roster's columns that make a name, if not 'student'"
    )
    assignment.add_argument("--sheet", metavar="NAME", help="the roster's sheet, in a workbook")
    assignment.add_argument("--encoding", metavar="NAME", help="the roster's, such as cp1252")
    assignment.set_defaults(run=_assignment)

    mark = commands.add_parser("mark", help="mark the answer sheets of a class")
    mark.add_argument("folder", type=Path, metavar="DIR", help="what 'assignment --roster' wrote")
    mark.add_argument("submissions", type=Path, metavar="SUBMISSIONS", help="a folder or a zip")
    mark.add_argument(
        "--out", type=Path, required=True, metavar="DIR2", help="for the marks and the feedback"
    )
    mark.add_argument(
        "--skip",
        action="append",
        default=[],
        metavar="PATH",
        help="leave out a file, as it is listed or by a pattern with * (repeatable)",
    )
    mark.add_argument(
        "--worksheet",
        type=Path,
        metavar="FILE",
        help="Moodle's grading worksheet, to fill in a copy",
    )
    mark.add_argument("--bare-percent", action="store_true", help="accept 12.5 for 12.5%%")
    mark.set_defaults(run=_mark)


def _assignment(options: Namespace) -> int:
    if options.roster is None:
        return _practice(options)
    if options.key:
        raise InputError("--key is for --seed. Give --out DIR: the key is DIR/instructor/key.csv.")
    from creditbook.homework.names import from_disk
    from creditbook.homework.roster import read_roster
    from creditbook.homework.setting import GRID, set_homework

    _check_folder(options.out)
    columns = [name.strip() for name in from_disk(options.names or "student").split(",")]
    with warnings_printed():
        roster = read_roster(
            options.roster,
            columns,
            sheet=options.sheet and from_disk(options.sheet),
            encoding=options.encoding,
        )
        done = set_homework(options.case, roster, options.out)
    size = len(done.course.copies)
    new = f" New: {some_names(done.added) or 'none'}." if len(done.added) < size else ""
    print(f"{size} {'copy is' if size == 1 else 'copies are'} in {options.out / 'students'}.{new}")
    if done.for_the_class:
        print("Also wrote", *(options.out / name for name in done.for_the_class), sep="\n  ")
    if done.course.on_paper:
        print("Print the papers from a browser. Afterwards, type each script on its row of the")
        print(f"workbook, and mark the folder {(options.out / GRID).parent}.")
    else:
        print("Give each student one folder.")
    print(f"Keep {options.out / 'instructor'} to yourself, and safe.")
    return 0


def _practice(options: Namespace) -> int:
    from creditbook.homework.single_copy import answer_key, write_assignment

    if options.names or options.sheet or options.encoding:
        raise InputError("--names, --sheet and --encoding go with --roster, not with --seed.")
    if options.key:
        print(answer_key(options.case, options.seed))
    else:
        written = write_assignment(options.case, options.seed, options.out)
        print(f"Wrote {', '.join(file.name for file in written)} in {options.out}.")
    return 0


def _mark(options: Namespace) -> int:
    from creditbook.homework.marking import mark_class
    from creditbook.homework.moodle.returns import FEEDBACK_ZIP, WORKSHEET
    from creditbook.homework.moodle.worksheet import read_worksheet
    from creditbook.homework.names import from_disk
    from creditbook.homework.reports import CLASS_PAGE, MARKS, in_words, write_reports

    out = options.out
    _check_folder(out)
    if out.resolve().is_relative_to((options.folder / "students").resolve()):
        raise InputError(f"{out} is among the students' folders. Give another --out.")
    if out.resolve() == options.submissions.resolve():
        raise InputError(f"{out} holds the submissions. Give another --out.")
    for given in filter(None, [options.worksheet, options.submissions]):
        for name in (MARKS, CLASS_PAGE, WORKSHEET, FEEDBACK_ZIP):
            if given.exists() and (out / name).exists() and given.samefile(out / name):
                raise InputError(f"{given} would be replaced. Rename it, or give another --out.")
    worksheet = read_worksheet(options.worksheet) if options.worksheet else None
    with warnings_printed():
        marking = mark_class(
            options.folder,
            options.submissions,
            apart=[out],
            skip=list(map(from_disk, options.skip)),
            bare_percent=options.bare_percent,
        )
    moodle, earlier = write_reports(marking, out, worksheet)
    marked = [script for script in marking.scripts if script.status == "marked"]
    unmarked = [script for script in marking.scripts if script.status != "marked"]
    print(f"Marked {len(marked)} of {len(marking.scripts)} students.")
    sections = {
        "Without a mark": [
            " ".join([f"{each.copy.student}: {each.status}.", *each.notes]) for each in unmarked
        ],
        "Marked, and worth a look": [
            " ".join([f"{each.copy.student}:", *each.notes]) for each in marked if each.notes
        ],
        "Files that belong to no student": marking.strays,
        "Sheets that hold another student's answers": list(map(in_words, marking.likenesses)),
        "For Moodle": moodle.done + moodle.notes,
    }
    for title, lines in sections.items():
        if lines:
            print(f"{title}:", *lines, sep="\n  ")
    if earlier:
        print(f"The earlier files that differed were moved to {earlier}.")
    print(f"Wrote {MARKS}, {CLASS_PAGE} and a page of feedback for each student in {out}.")
    return 0


def _check_folder(out: Path) -> None:
    if file := next((each for each in [out, *out.parents] if each.is_file()), None):
        raise InputError(f"{file} is a file, where a folder must go. Give another --out.")
