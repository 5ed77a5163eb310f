"""A practice copy of an assignment, and its key. Both follow from a public seed."""

from pathlib import Path

from creditbook.checks import InputError
from creditbook.homework.assignments import draw
from creditbook.homework.handout import HOW_TO_ANSWER, paper_files, task_text
from creditbook.homework.pages import shown
from creditbook.homework.wording import typed_indices
from creditbook.writing import writing_to


def write_assignment(case: str, seed: int, folder: Path) -> list[Path]:
    """Write one student's brief and data into `folder`. No file there is overwritten."""
    work = draw(case, _checked(seed))
    tasks = "\n\n".join(task_text(n, task) for n, task in enumerate(work.tasks, start=1))
    files = ", ".join(f"`{name}.csv`" for name in work.data)
    texts = {
        "assignment.md": f"# {work.title}\n\nCopy {seed}. Your data is synthetic: {files}.\n\n"
        f"{work.brief.strip()}\n\n## Your answers\n\n{HOW_TO_ANSWER}\n\n{tasks}\n",
        **work.data_files(),
    }
    if work.on_paper:
        texts = paper_files(f"copy {seed}", work)
    with writing_to(folder) as drafts:
        for name, text in texts.items():
            file = folder / name
            if file.exists() and file.read_text(encoding="utf-8", errors="replace") != text:
                raise InputError(f"{file} exists, with other content. Give --out another folder.")
            drafts.write(name, text)
    return [folder / name for name in texts]


def answer_key(case: str, seed: int) -> str:
    """The answers for one student's data, in Markdown."""
    work = draw(case, _checked(seed))
    answers = []
    for n, task in enumerate(work.tasks, start=1):
        if work.on_paper:
            answers += [f"## {n}. {task.title}", typed_indices(task.method)]
        else:
            parts = "\n".join(f"- `{part.name}`: {shown(part.answer, part)}" for part in task.parts)
            answers += [f"## Task {n}", task.question, f"**{task.answer}**", task.method, parts]
    return "\n\n".join([f"# {work.title}: key to copy {seed}", *answers])


def _checked(seed: int) -> int:
    if seed < 0:
        raise InputError(f"--seed must be 0 or more; got {seed}.")
    return seed
