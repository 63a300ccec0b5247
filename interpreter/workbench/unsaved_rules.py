"""A rule set with its unsaved edits. They are kept in the desk's notes, and so outlast the page."""

import difflib
import threading
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ..diagnostics import Code, RuleError, Span, WellcitedError, listing, refusal
from ..editor import analysis, formatting
from ..language import library
from ..language.program import Program, RuleSet, portable_folders
from ..starters import copy_criteria
from ..storage import restore_files, save_files
from .desk import DRAFTS, WRITING, Desk, Rules

# Typing with no longer a pause than this many seconds is undone as one step.
_PAUSE = 2.0
_MOST_STEPS = 200


@dataclass
class _History:
    """Each step holds what some files said before it. `typist` is the page that made the last, by typing."""

    steps: list[dict[str, str]] = field(default_factory=list)
    typed_at: float = 0
    typist: str | None = None


_histories: dict[Path, _History] = {}
_analyses: dict[Path, analysis.Analysis] = {}
_ANALYSING = threading.Lock()


class EditedRules:
    """Files go by their path within the rule set. An edit has its `text`, and what `was` on disk."""

    def __init__(self, desk: Desk, key: str) -> None:
        self.desk, self.rules = desk, desk.rules(key)
        self.edits: dict[str, dict[str, str]] = desk.notes().get("edits", {}).get(self.rules.key, {})

    @property
    def unsaved(self) -> dict[Path, str]:
        return {self.path(file).resolve(): edit["text"] for file, edit in self.edits.items()}

    @property
    def history(self) -> _History:
        return _histories.setdefault(self.rules.folder, _History())

    def rule_set(self) -> RuleSet | None:
        """None while its header, or a set that it uses, cannot be found."""
        with suppress(RuleError):
            return library.read_rule_set(self.rules.folder, self.unsaved)
        return None

    def analysed(self) -> analysis.Analysis:
        folder = self.rules.folder
        with _ANALYSING:
            _analyses[folder] = analysis.analyse(folder, self.unsaved, _analyses.get(folder))
            return _analyses[folder]

    def last_analysed(self) -> analysis.Analysis:
        """It may be a few keystrokes old."""
        last = _analyses.get(self.rules.folder)
        return last if last and last.program else self.analysed()

    def program(self) -> Program:
        found = self.analysed()
        if found.errors or not found.program:
            raise RuleError(*found.errors)
        return found.program

    def files(self) -> dict[str, Path]:
        """A draft of a shipped set will hold the sets that it uses, so their files count too."""
        folder = self.rules.folder
        places = {Path(): folder} | {
            each.relative_to(folder).parent: each.parent for each in map(self.path, self.edits)
        }
        with suppress(RuleError):
            places |= {
                Path(place): each.folder
                for place, each in portable_folders(self.rule_set() or library.read_rule_set(folder))
                if each.folder and (self.rules.is_shipped or each.folder.is_relative_to(folder))
            }
        return {
            (place / it.name).as_posix(): it
            for place, each in places.items()
            for it in library.rule_paths(each)
        }

    def file_names(self) -> dict[str, str]:
        """Each file's name, by the path that its `Source` has."""
        paths = {path.resolve(): file for file, path in self.files().items()}
        rule_set = self.rule_set()
        found = {
            it.path: paths.get(analysis.path_of(it), "") for it in (rule_set.sources if rule_set else ())
        }
        return {str(path): file for path, file in paths.items()} | found

    def path(self, file: str) -> Path:
        rules = self.rules
        path = self.files().get(file) if rules.is_shipped else self.desk.path(f"{rules.key}/{file}")
        if not path or not library.is_rule_file(path) or ".." in Path(file).parts:
            raise refusal(Code.RULE_FILE, f"these rules have no file {file}", cure="choose one from the list")
        return path

    def text(self, file: str) -> str:
        return self.edits[file]["text"] if file in self.edits else self.saved(file)

    def saved(self, file: str) -> str:
        """Empty for one that is not there."""
        path = self.path(file)
        return library.read_source(path).text if path.exists() else ""

    def conflicts(self) -> list[str]:
        """The edited files that have changed on disk meanwhile."""
        return [
            file for file, edit in self.edits.items() if self.saved(file) not in (edit["was"], edit["text"])
        ]

    def as_draft(self) -> "EditedRules":
        """Itself, unless it is shipped."""
        return self.copied() if self.rules.is_shipped else self

    def copied(self) -> "EditedRules":
        with WRITING:
            folder = self.desk.vacant(DRAFTS, self.rules.name)
            copy_criteria(self.rules.location, folder)
        return EditedRules(self.desk, f"./{self.desk.name_of(folder)}")

    def type(self, file: str, was: str, text: str, typist: str) -> None:
        """`was` is what the page knows us to have. It may not have heard of its own last edit."""
        history = self.history
        is_same_run = history.typist == typist and file in history.steps[-1]
        if file in self.edits and self.text(file) not in (was, text) and not is_same_run:
            cure = "copy what you have just typed, and reload this page"
            raise refusal(Code.OUTPUT, f"{file} has been edited in another window meanwhile", cure=cure)
        self._note({file: text}, {file: was})
        if not is_same_run or time.monotonic() - history.typed_at > _PAUSE:
            history.steps[:] = [*history.steps[-_MOST_STEPS:], {file: was}]
        history.typed_at, history.typist = time.monotonic(), typist

    def change(self, texts: Mapping[str, str]) -> None:
        self.history.steps.append({file: self.text(file) for file in texts})
        self.history.typist = None
        self._note(texts)

    def rewrite(self, edits: Iterable[tuple[Span, str]]) -> None:
        names, texts = self.file_names(), dict[str, str]()
        for span, new in sorted(edits, key=lambda edit: -edit[0].start):
            text = texts.get(file := names[span.source.path], span.source.text)
            texts[file] = text[: span.start] + new + text[span.end :]
        self.change(texts)

    def undo(self) -> None:
        if self.history.steps:
            self.history.typist = None
            self._note(self.history.steps.pop())

    def save(self) -> None:
        """Each file keeps its encoding and its line ends."""
        with WRITING:
            if conflicts := self.conflicts():
                cure = "under Review changes, choose what to keep"
                problem = f"{listing(conflicts)} changed on disk while you were editing, so nothing was saved"
                raise refusal(Code.OUTPUT, problem, cure=cure)
            folders: dict[Path, dict[Path, bytes]] = {}
            for file, edit in self.edits.items():
                original, encoding = library.read_text(path := self.path(file))
                text = formatting.with_line_ends_of(original, edit["text"])
                try:
                    content = text.encode(encoding)
                except UnicodeEncodeError:
                    content = text.encode(errors="replace")
                folders.setdefault(path.parent, {})[path] = content
            for folder, contents in folders.items():
                restore_files(folder)
                save_files(folder, contents)
            self.forget(*self.edits)

    def forget(self, *files: str) -> None:
        self.history.typist = None
        self.edits = {file: edit for file, edit in self.edits.items() if file not in files}
        self._note({})

    def close(self) -> None:
        """Drops all that is noted of rules whose folder has gone."""
        _histories.pop(self.rules.folder, None)
        for kind in ("edits", "reviews"):
            with self.desk.noting(kind) as notes:
                notes.pop(self.rules.key, None)

    def combined(self, file: str) -> str | None:
        """The edit, made to what is now on disk. None if the two touch the same lines."""
        was = self.edits[file]["was"].splitlines(keepends=True)
        both = {*hunks(was, self.text(file)), *hunks(was, self.saved(file))}
        lines, reached = list(was), len(was) + 1
        for start, end, new in sorted(both, reverse=True):
            if end > reached or start == reached:
                return None
            lines[start:end], reached = new, start
        return "".join(lines)

    def _note(self, texts: Mapping[str, str], seen: Mapping[str, str] | None = None) -> None:
        for file, text in texts.items():
            if len(text.encode(errors="replace")) > library.MAX_FILE_BYTES:
                problem = f"{file} would have more than {library.MAX_FILE_BYTES:,} bytes"
                raise refusal(Code.RULE_LIMIT, problem, cure="take out what you have just added")
            was = self.edits[file]["was"] if file in self.edits else (seen or {}).get(file, self.saved(file))
            self.edits[file] = {"was": was, "text": text}
            if text in (was, self.saved(file)):
                del self.edits[file]
        with self.desk.noting("edits") as edits:
            edits.pop(self.rules.key, None)  # The last in the notes is the last edited.
            edits[self.rules.key] = self.edits


def hunks(before: list[str], after: str) -> list[tuple[int, int, tuple[str, ...]]]:
    """The runs of lines that differ, each with the lines that take its place."""
    lines = after.splitlines(keepends=True)
    codes = difflib.SequenceMatcher(None, before, lines, autojunk=len(lines) > 2000).get_opcodes()
    return [
        (start, end, tuple(lines[first:last])) for tag, start, end, first, last in codes if tag != "equal"
    ]


def default_rules(desk: Desk) -> Rules:
    """Those last edited, or else those that most cases use."""
    for key in reversed(desk.notes().get("edits", {})):
        with suppress(WellcitedError):
            return desk.rules(key)
    return desk.usual_rules
