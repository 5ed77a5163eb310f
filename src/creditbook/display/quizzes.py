"""A chapter's quiz, from `chapters/quizzes/<case>.toml`. A script only remembers the answers."""

import re
import tomllib
from html import escape
from typing import Any

from creditbook import paths
from creditbook.checks import InputError, one_of
from creditbook.display.exhibit import Exhibit, short_id

# A chapter's cell that holds a quiz, and nothing else.
QUIZ = re.compile(r'^show\.quiz\("([\w-]+)"\)$', re.MULTILINE)


def quiz(name: str) -> Exhibit:
    """Multiple-choice questions. Choosing an option shows why it is right or wrong."""
    questions = read_questions(name)
    answered = has_answers(questions)
    blocks = [] if answered else ["<p>This copy of the book does not give the answers.</p>"]
    for number, question in enumerate(questions, start=1):
        options = question["options"]
        rights = sum(option.get("right", False) for option in options)
        if answered and (rights != 1 or not all(option.get("why") for option in options)):
            raise InputError(f"Question {number} of {name} needs one right option, and reasons.")
        choices = "".join(
            f'<div><label><input type="radio" name="quiz-{name}-{number}" '
            f'value="{short_id(option["text"])}"> {escape(option["text"])}</label>'
            f"{_verdict(option) if answered else ''}</div>"
            for option in options
        )
        blocks.append(
            f'<fieldset aria-live="polite" data-name="{question_id(question)}">'
            f"<legend>{number}. {escape(question['text'])}</legend>{choices}</fieldset>"
        )
    return Exhibit(
        "\n".join(f"Quiz: {question['text']}" for question in questions),
        lambda: f'<div class="cb-quiz" id="quiz-{name}">{"".join(blocks)}</div>',
    )


def _verdict(option: dict[str, Any]) -> str:
    kind, word = ("right", "Right") if option.get("right") else ("wrong", "No")
    return f'<p class="cb-{kind}"><b>{word}.</b> {escape(option["why"])}</p>'


def has_answers(questions: list[dict[str, Any]]) -> bool:
    """In a book without solutions, an option has nothing but its text."""
    return any(set(option) != {"text"} for each in questions for option in each["options"])


def read_questions(name: str) -> list[dict[str, Any]]:
    folder = paths.CHAPTERS / "quizzes"
    one_of("name", name, sorted(file.stem for file in folder.glob("*.toml")))
    return list(tomllib.loads((folder / f"{name}.toml").read_text(encoding="utf-8"))["question"])


def question_id(question: dict[str, Any]) -> str:
    """What a browser stores an answer under. It follows the words, and not their order."""
    return short_id(question["text"])
