"""The files of one student's folder. None holds an answer, a seed or a classmate's name."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from creditbook.homework.assignments.shape import Assignment, Task
from creditbook.homework.csv_files import csv_text
from creditbook.homework.pages import brief_page, margin, plain
from creditbook.homework.paper import paper_text, papers_page

SHEET = "answers.csv"

HOW_TO_ANSWER = """\
- Write a rate as `0.125` or `12.5%`, not as `12.5`, unless it is asked for in percent. A decimal
  comma is fine.
- An answer is right if it lies within the margin shown. That of a rate is in percentage points:
  ± 0.1% accepts 12.4% to 12.6% for 12.5%. Round nothing until the end.
- Only the numbers in each task's table are marked. Where a task also asks why, or for a name or a
  verdict, write a sentence or two with your working, in a file of its own, for your instructor."""

_HANDING_IN = f"""\
## Handing in

Put one number on each line of `{SHEET}`, and hand in that file, as CSV or as an Excel workbook,
with your working beside it. Leave its first two columns as they are. `starter.ipynb` loads the
data and fills in the sheet for you, but any tool will do.

{HOW_TO_ANSWER}
- A slip costs its points once. A later step that is right on your own earlier figure earns its
  points, so write every figure down.
- Your data is yours alone, so a classmate's numbers will not fit it."""

_SAVE = f"""\
sheet = pd.read_csv("{SHEET}", dtype=str, keep_default_na=False)
for question, value in answers.items():
    if value is not None:
        sheet.loc[sheet["question"] == question, "answer"] = repr(np.asarray(value, float).item())
sheet.to_csv("{SHEET}", index=False)
print(f"{{(sheet['answer'] != '').sum()}} of {{len(sheet)}} answers are in {SHEET}.")"""


def handout(student: str, work: Assignment) -> dict[str, str]:
    """The text of each file, by its name."""
    rows = [[student, part.name, None] for task in work.tasks for part in task.parts]
    sheet = csv_text(["student", "question", "answer"], rows)
    if work.on_paper:
        return paper_files(student, work) | {SHEET: sheet}
    data, name = work.data_files(), plain(student)
    files = ", ".join(f"`{file}`" for file in data)
    opening = f"# {work.title}\n\nFor {name}. Your data is synthetic: {files}.\n\n{work.brief}"
    tasks = [task_text(number, task) for number, task in enumerate(work.tasks, start=1)]
    brief = "\n\n".join([opening, _HANDING_IN, *tasks]) + "\n"
    return {
        "assignment.md": brief,
        "assignment.html": brief_page(work.title, brief),
        "starter.ipynb": _notebook(work, f"{opening}\n\n{_HANDING_IN}", tasks),
        SHEET: sheet,
        **data,
    }


def paper_files(student: str, work: Assignment) -> dict[str, str]:
    return {
        "assignment.md": paper_text(work.title, student, work.tasks),
        "assignment.html": papers_page(work.title, {student: work.tasks}),
    }


def task_text(number: int, task: Task) -> str:
    rows = [f"| `{part.name}` | {part.label} | {margin(part)} |" for part in task.parts]
    table = "\n".join(["| Question | Give | Margin |", "|---|---|--:|", *rows])
    return "\n\n".join(filter(None, [f"## Task {number}", task.question, task.conventions, table]))


def _notebook(work: Assignment, opening: str, tasks: list[str]) -> str:
    loading = ["import numpy as np", "import pandas as pd", ""]
    for name, table in work.data.items():
        dates = [column for column, dtype in table.dtypes.items() if dtype.kind == "M"]
        option = f", parse_dates={dates}".replace("'", '"') if dates else ""
        loading.append(f'{name} = pd.read_csv("{name}.csv"{option})')
    loading += ["answers = {}", f"{next(iter(work.data))}.head()"]
    cells = [new_markdown_cell(opening), new_code_cell("\n".join(loading))]
    for text, task in zip(tasks, work.tasks, strict=True):
        lines = [f'answers["{part.name}"] = None' for part in task.parts]
        cells += [new_markdown_cell(text), new_code_cell("\n".join(["# Your working", "", *lines]))]
    closing = "## Fill in the sheet\n\nAn answer left as `None` keeps what the sheet has."
    cells += [new_markdown_cell(closing), new_code_cell(_SAVE)]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": kernel})) + "\n"
