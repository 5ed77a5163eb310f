"""What marking writes: the gradebook's table, each student's feedback, and the class's page."""

from collections import Counter
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from statistics import mean, median

from creditbook.homework.copying import Likeness
from creditbook.homework.csv_files import csv_text
from creditbook.homework.judging import BARE_PERCENT, Verdict
from creditbook.homework.marking import Marking, Script
from creditbook.homework.moodle.returns import FEEDBACK_ZIP, WORKSHEET, Returns, for_moodle
from creditbook.homework.moodle.worksheet import Worksheet
from creditbook.homework.names import on_disk
from creditbook.homework.pages import render
from creditbook.homework.records import Course
from creditbook.reading.conventions import fold
from creditbook.writing import encoded, writing_to

MARKS, CLASS_PAGE = "marks.csv", "class.html"
_COLUMNS = ("student", "mark", "out_of", "status", "notes")
_WHY_NO_MARK = {
    "missing": "No answer of yours was found.",
    "doubled": "More than one answer sheet of yours was found.",
    "unreadable": "What you handed in could not be read as an answer sheet.",
    "misnamed": "The sheet that you handed in does not bear your name.",
}


@dataclass(frozen=True)
class Tally:
    """How the class did on one question, with its mistakes from the commonest down."""

    name: str
    label: str
    sheets: int
    outcomes: Counter[str]
    mistakes: list[tuple[str, int]]


def write_reports(
    marking: Marking, out: Path, worksheet: Worksheet | None = None
) -> tuple[Returns, Path | None]:
    """Write every report. Returns what goes to Moodle, and the folder of any that were replaced."""
    pages = {each.copy.student: _feedback(each, marking.course) for each in marking.scripts}
    moodle = for_moodle(marking, pages, worksheet)
    texts = {MARKS: _marks(marking.scripts), CLASS_PAGE: _class_page(marking, moodle)}
    for student, page in pages.items():
        texts[on_disk(f"feedback/{marking.course.copies[student].folder}.html")] = page
    files = {name: encoded(text) for name, text in texts.items()} | moodle.files
    with writing_to(out) as drafts:
        earlier = next(each for n in count(1) if not (out / (each := f"earlier-{n}")).exists())
        # An old file for Moodle goes too, so that it is not uploaded in place of these marks.
        for name in dict.fromkeys([*files, WORKSHEET, FEEDBACK_ZIP]):
            if (out / name).is_file() and (out / name).read_bytes() != files.get(name):
                drafts.set_aside(name, f"{earlier}/{name}")
        for name, content in files.items():
            drafts.path(name).write_bytes(content)
    return moodle, out / earlier if drafts.renamed else None


def in_words(likeness: Likeness) -> str:
    """What two sheets have in common, as a fact."""
    facts = {
        f"right for the data of {likeness.other}": likeness.fit_their_data,
        f"the same as on the sheet of {likeness.other}": likeness.on_their_sheet,
    }
    told = [
        f"{len(names)} {'is' if len(names) == 1 else 'are'} {fact} ({', '.join(names)})"
        for fact, names in facts.items()
        if names
    ]
    return f"{likeness.student}: of the answers that miss, {', and '.join(told)}."


def _marks(scripts: list[Script]) -> str:
    details = dict.fromkeys(name for script in scripts for name in script.copy.details)
    taken = set(map(fold, _COLUMNS))
    headings = [f"{name} (roster)" if fold(name) in taken else name for name in details]
    rows: list[list[str | float | None]] = []
    for each in scripts:
        figures = each.copy.student, each.mark, each.out_of, each.status, " ".join(each.notes)
        rows.append([*figures, *map(each.copy.details.get, details)])
    return csv_text([*_COLUMNS, *headings], rows)


def _feedback(script: Script, course: Course) -> str:
    verdicts = {each.question.name: each for each in script.verdicts}
    tasks = [
        (number, task, own)
        for number, task in enumerate(script.copy.tasks, start=1)
        if (own := [verdicts[part.name] for part in task.parts if part.name in verdicts])
    ]
    why = _WHY_NO_MARK.get(script.status)
    return render(
        "feedback",
        title=course.title,
        on_paper=course.on_paper,
        script=script,
        tasks=tasks,
        why_no_mark=why,
    )


def _class_page(marking: Marking, moodle: Returns) -> str:
    by_question: dict[str, list[Verdict]] = {}
    for script in marking.scripts:
        for verdict in script.verdicts:
            by_question.setdefault(verdict.question.name, []).append(verdict)
    tallies = [
        Tally(
            name,
            own[0].question.label,
            len(own),
            Counter(each.outcome for each in own),
            Counter(
                each.remark for each in own if each.remark and each.outcome != "carried"
            ).most_common(),
        )
        for name, own in by_question.items()
    ]
    marks = [script.mark for script in marking.scripts if script.mark is not None]
    return render(
        "class",
        title=marking.course.title,
        marking=marking,
        marks=marks,
        moodle=moodle,
        centre=(mean(marks), median(marks)) if marks else None,
        tallies=tallies,
        likenesses=[in_words(each) for each in marking.likenesses],
        bare_percents=sum(dict(each.mistakes).get(BARE_PERCENT, 0) for each in tallies),
    )
