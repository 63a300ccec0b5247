"""The workbench's folder: the cases and rule sets in it, and the notes kept there between visits."""

import json
import os
import re
import threading
import tomllib
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property, lru_cache
from itertools import count
from pathlib import Path
from typing import Any

from ..audit import MANIFEST
from ..diagnostics import Code, WellcitedError, refusal
from ..frozen import frozen
from ..inputs import Files
from ..inputs.case_file import MAX_CASE_BYTES
from ..language import library
from ..language.identity import IN_FORCE
from ..regression.portfolio import find_cases
from ..starters import sample_folders
from ..storage import confined_to, is_in_bounds, refuse_out_of_bounds, save_file, stamp_of

OWN, DRAFTS = ".workbench", "drafts"
# Whoever changes a file or a note holds this.
WRITING = threading.RLock()


@frozen
class Rules:
    """`key` is NAME@EDITION for a shipped set, and for any other `./` and its path in the folder."""

    key: str
    folder: Path

    @property
    def is_shipped(self) -> bool:
        return not self.key.startswith(".")

    @property
    def is_draft(self) -> bool:
        return self.key.startswith(f"./{DRAFTS}/")

    @property
    def location(self) -> str | Path:
        """As the library takes it."""
        return self.key if self.is_shipped else self.folder

    @property
    def place(self) -> str:
        return "shipped" if self.is_shipped else "this folder" if self.key == "./." else self.key[2:]

    @cached_property
    def heading(self) -> tuple[str, str, str]:
        """Its name, edition and title, as saved."""
        with suppress(WellcitedError):
            header = library.read_rule_set(self.folder).header
            return header.name.text, header.edition, header.title
        return self.folder.name, "", self.folder.name

    @property
    def name(self) -> str:
        return self.heading[0]

    @property
    def edition(self) -> str:
        return self.heading[1]

    @property
    def title(self) -> str:
        return self.heading[2] or self.name


@frozen
class ListedCase:
    """`rules` are None if they cannot be found. One that `is_dated` asks for the edition in force."""

    file: str
    name: str
    rules: Rules | None
    is_dated: bool


class Desk:
    """Made anew for each request, so that it sees the folder as it is."""

    def __init__(self, root: Path) -> None:
        self.root = root

    def confining(self) -> AbstractContextManager[None]:
        return confined_to(self.root, library.shipped_root(), *sample_folders().values())

    def path(self, name: str) -> Path:
        """A path that a request names."""
        path = Path(os.path.normpath(self.root / name))
        refuse_out_of_bounds(path, to_write=True)
        return path

    def name_of(self, path: Path | str) -> str:
        return Path(os.path.relpath(path, self.root)).as_posix()

    def vacant(self, parent: str, name: str, suffix: str = "") -> Path:
        """A path with nothing at it, named as nearly so as can be."""
        stem = re.sub(r"[^\w.]+", "-", name).strip("-.")[:60] or "untitled"
        paths = (self.path(f"{parent}/{stem}{f'-{number}' * (number > 1)}{suffix}") for number in count(1))
        return next(path for path in paths if not os.path.lexists(path))

    def rules(self, key: str) -> Rules:
        if not key.startswith(".") and key.partition("@")[0] in library.shipped():
            folder = library.locate(key.removesuffix(f"@{IN_FORCE}"))
            return Rules(f"{folder.parent.name}@{folder.name}", folder)
        folder = self.path(key).resolve()
        if not library.rule_paths(folder):
            raise refusal(Code.RULE_FILE, f"there are no rules in {key}", cure="choose others, under Rules")
        return Rules(f"./{self.name_of(folder)}", folder)

    @cached_property
    def rule_sets(self) -> list[Rules]:
        """The folder's own, and then the shipped ones."""
        own = (self.rules(f"./{self.name_of(folder)}") for folder in self._rule_folders())
        shipped = (
            f"{name}@{each}" for name, editions in library.shipped().items() for each in reversed(editions)
        )
        return [*own, *map(self.rules, shipped)]

    def case_files(self, *criteria: str) -> list[str]:
        """By their whole paths: all of them, or those that draw on some criteria."""
        return _case_files(self.root, self._state, criteria)

    @cached_property
    def cases(self) -> list[ListedCase]:
        return _listed_cases(self.root, self._state)

    @cached_property
    def in_use(self) -> list[Rules]:
        """The rules that the cases name, the commonest first."""
        return [rules for rules, _ in Counter(each.rules for each in self.cases).most_common() if rules]

    @property
    def usual_rules(self) -> Rules:
        """Those that most cases use, or else the first that are not a draft."""
        return [*self.in_use, *(each for each in self.rule_sets if not each.is_draft)][0]

    def predecessor(self, rules: Rules) -> Rules:
        """What edits are measured against: the edition that these rules began as, or else the one in use."""
        if rules.is_shipped or rules in self.in_use:
            return rules
        used = [each for each in self.in_use if each.name == rules.name]
        if same := next((each for each in used if each.edition == rules.edition), None):
            return same
        others = (it for it in self.rule_sets if it.is_shipped or (rules.is_draft and not it.is_draft))
        named = [*used, *(each for each in others if each.name == rules.name)]
        return min(named, key=lambda each: each.edition != rules.edition, default=rules)

    def notes(self) -> dict[str, Any]:
        with suppress(WellcitedError, ValueError):
            if isinstance(notes := json.loads(Files(self.root).read(f"{OWN}/notes.json")), dict):
                return notes
        return {}

    @contextmanager
    def noting(self, kind: str) -> Iterator[dict[str, Any]]:
        """Gives the notes of one kind, to change."""
        with WRITING:
            notes = self.notes()
            yield notes.setdefault(kind, {})
            save_file(self.own_folder() / "notes.json", json.dumps(notes).encode())

    def own_folder(self) -> Path:
        if not (self.root / OWN / ".gitignore").exists():
            save_file(self.root / OWN / ".gitignore", b"*\n")
        return self.path(OWN)

    def set_aside(self, path: Path) -> None:
        """Nothing is deleted: it goes where no command looks."""
        self.own_folder()
        self.move(path, self.vacant(f"{OWN}/discarded", path.stem, path.suffix))

    def move(self, path: Path, target: Path) -> None:
        for each in (path, target):
            refuse_out_of_bounds(each, to_write=True)
        target.parent.mkdir(parents=True, exist_ok=True)
        path.rename(target)

    def uploaded(self, names: object) -> list[Path]:
        paths = [self.path(f"{OWN}/uploads/{name}") for name in names] if isinstance(names, list) else []
        if not paths:
            raise refusal(Code.USAGE, "no file was given", cure="choose one, or drop it on the page")
        return paths

    @cached_property
    def _state(self) -> Hashable:
        """It differs once a case or a rule file has come, gone or changed."""
        found = []
        for parent, folders, files in os.walk(self.root):
            folders[:] = (each for each in folders if not each.startswith("."))
            for name in (it for it in files if it.lower().endswith((".toml", ".rules", MANIFEST))):
                found.append((parent, name, stamp_of(Path(parent, name))))
        return frozenset(found)

    def _rule_folders(self) -> Iterator[Path]:
        for parent, folders, files in os.walk(self.root):
            folder = Path(parent)
            folders[:] = sorted(each for each in folders if not each.startswith((".", "~")))
            if MANIFEST in files or folder == library.shipped_root():
                folders.clear()
            elif any(map(library.is_rule_file, files)) and library.rule_paths(folder):
                yield folder
                with suppress(WellcitedError):
                    used = [each.folder for each in library.read_rule_set(folder).used]
                    folders[:] = (each for each in folders if folder / each not in used)

    def listed(self, path: Path) -> ListedCase:
        content, rules = dict[str, Any](), None
        with suppress(WellcitedError, ValueError, RecursionError, OSError):
            if path.stat().st_size <= MAX_CASE_BYTES:
                content = tomllib.loads(Files().fetch(str(path)).decode("utf-8-sig", "replace"))
            named = str(content.get("criteria", "?")).strip()
            is_shipped = named.partition("@")[0] in library.shipped()
            rules = self.rules(named if is_shipped else f"./{self.name_of(path.parent / named)}")
        name = content.get("name") or (path.parent.name if path.stem == "case" else path.stem)
        return ListedCase(
            self.name_of(path), str(name), rules, str(content.get("criteria")).endswith(f"@{IN_FORCE}")
        )


# To tell which rules a case asks for is to load them: too slow for each keystroke.
@lru_cache(maxsize=8)
def _case_files(root: Path, state: Hashable, criteria: tuple[str, ...]) -> list[str]:
    try:
        found = find_cases([root], criteria).cases
    except WellcitedError as error:
        if error.diagnostics[0].code is not Code.USAGE:
            raise
        return []
    return [each for each in found if is_in_bounds(Path(each), to_write=True)]


@lru_cache(maxsize=1)
def _listed_cases(root: Path, state: Hashable) -> list[ListedCase]:
    return [Desk(root).listed(Path(file)) for file in _case_files(root, state, ())]
