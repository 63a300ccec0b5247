"""The questions that a drafted case still asks in its comments, as data again."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ...frozen import frozen

_SECTION = re.compile(r"\[(\w+)\]")
_QUESTION = re.compile(
    r"^# \? (?P<text>.*(?:\n#   .*)*)(?P<answer>(?:\n# [\w\"'][^\n=]* = .*)*)\n?", re.MULTILINE
)


@frozen
class OpenQuestion:
    """`answer` is the likely one: settings of `table`'s long form or, with no table, keys of the case."""

    text: str
    table: str | None
    answer: dict[str, Any]
    written: str

    @property
    def is_only_an_example(self) -> bool:
        """Nothing in the files speaks for it."""
        return "only an example" in self.text


def open_questions(text: str) -> list[OpenQuestion]:
    """Not those that the case has answered in other lines."""
    content, found = tomllib.loads(text), []
    for each in _QUESTION.finditer(text):
        headings = re.findall(r"(?m)^\[.*", text[: each.start()])
        section = _SECTION.match(headings[-1]) if headings else None
        table = section[1] if section else None
        answer: dict[str, Any] = {}
        with suppress(tomllib.TOMLDecodeError):
            answer = tomllib.loads(each["answer"].replace("\n# ", "\n"))
        if not (answer and _settles(content.get(table) if table else content, answer)):
            found.append(OpenQuestion(each["text"].replace("\n#   ", " "), table, answer, each[0]))
    return found


def without_question(text: str, question: OpenQuestion) -> str:
    spaced = f"\n\n{question.written}"
    return text.replace(spaced, "\n", 1) if spaced in text else text.replace(question.written, "", 1)


def _settles(stated: object, answer: object) -> bool:
    if isinstance(stated, Mapping) and isinstance(answer, Mapping):
        return all(key in stated and _settles(stated[key], each) for key, each in answer.items())
    if isinstance(stated, list) and isinstance(answer, list):
        return all(each in stated or isinstance(each, Mapping) for each in answer)
    return True
