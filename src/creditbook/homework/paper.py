"""What is printed: a student's paper, a class's papers and keys, and the grid for its scripts."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill

from creditbook.homework import wording
from creditbook.homework.assignments.exam import aids
from creditbook.homework.assignments.shape import Task
from creditbook.homework.pages import margin, plain, render
from creditbook.homework.records import Copy

# What a box has printed before the student's number, and after it.
_BOXES = {"rate": ("", "%"), "euros": ("€", ""), "millions": ("€", "m")}


def papers_page(title: str, papers: Mapping[str, Sequence[Task]]) -> str:
    """Each student's paper, on an even number of A4 pages, so that it prints on both sides."""
    return render(
        "papers",
        title=title,
        papers=papers,
        instructions=aids.INSTRUCTIONS,
        formulas=aids.FORMULAS,
        normal_tables=aids.normal_tables(),
        boxes=_BOXES,
    )


def paper_text(title: str, student: str, tasks: Sequence[Task]) -> str:
    """The same paper in Markdown."""
    parts = [
        f"# {title}",
        f"For {plain(student)}.",
        aids.INSTRUCTIONS,
        "## Formulas",
        aids.FORMULAS,
    ]
    parts += ["## The normal distribution", aids.normal_tables()]
    for number, task in enumerate(tasks, start=1):
        heading = f"## {number}. {task.title} ({task.points:g} points, {task.minutes} minutes)"
        rows = [
            [
                part.number,
                part.label,
                f"{part.points:g}",
                margin(part),
                "…".join(_BOXES.get(part.unit, ("", ""))),
            ]
            for part in task.parts
        ]
        parts += [
            heading,
            task.question,
            wording.table(["Part", "Give", "Points", "Margin", "Box"], *rows),
        ]
    return wording.typed_indices("\n\n".join(parts)) + "\n"


def save_grid(copies: Sequence[Copy], file: Path) -> None:
    """A workbook with a row for each student, and a column for each box of the paper."""
    book, questions = Workbook(), list(copies[0].questions.values())
    sheet = book.active
    sheet.append(["student", *(each.number for each in questions)])
    for copy in copies:
        sheet.append([copy.student])
    shaded = [False, *(int(each.number[:-1]) % 2 == 1 for each in questions)]
    for row in sheet.iter_rows():
        row[0].data_type = "s"  # a name is never a formula
        for cell, is_shaded in zip(row, shaded, strict=True):
            # As text, 3.4 is not turned into a date, whatever the spreadsheet's language.
            cell.number_format = "@"
            cell.font = Font(bold=cell.row == 1)
            cell.alignment = Alignment(horizontal="left" if cell.column == 1 else "right")
            if is_shaded:
                cell.fill = PatternFill("solid", fgColor="EEF3F8")
    sheet.column_dimensions["A"].width = 28
    sheet.freeze_panes = "B2"
    book.save(file)
