"""Which criteria a case file asks for and draws on, told without reading its tables.

Only the lines that matter are parsed, so a case with a slip elsewhere is still found, and its fault told.
"""

import re
import tomllib
from collections.abc import Collection
from pathlib import Path

from ...diagnostics import RuleError
from ...inputs.case_file import MAX_CASE_BYTES
from ...language import library
from ...language.identity import IN_FORCE
from ...language.program import Program
from ...storage import is_in_bounds

_FIRST_TABLE = re.compile(r"^[ \t]*\[\[?[\w.\"' -]+\]\]?[ \t]*(#.*)?$", re.MULTILINE)
_CRITERIA_KEY = re.compile(r"""^[ \t]*["']?criteria["']?[ \t]*=.*$""", re.MULTILINE)
_LINK = re.compile(r"""^[^#\n]*=[ \t]*(["'])([^\n=]+?\.toml)\1""", re.MULTILINE | re.IGNORECASE)


def criteria_of(path: Path) -> str | None:
    """The name of the rule set that a file asks for: None if it asks for none, and empty if unclear."""
    written = _written_criteria(path)
    if not written:
        return written
    name = written.partition("@")[0]
    return name if name in library.shipped() else next(iter(_rule_sets(path)), "")


def dependence(path: Path, criteria: Collection[str]) -> str | None:
    """In words, how a case for other criteria draws on one of these, if it does."""
    if not (own := criteria_of(path)) or own in criteria:
        return None
    if used := [name for name in _rule_sets(path) if name in criteria]:
        return f"{own} uses {used[0]}"
    seen, waiting = {path.resolve()}, _links(path)
    while waiting:
        linked = waiting.pop()
        if linked.resolve() in seen:
            continue
        seen.add(linked.resolve())
        if used := [name for name in _rule_sets(linked) if name in criteria]:
            return f"it takes a table that rests on {used[0]}"
        waiting += _links(linked)
    return None


def rules_asked_for(path: Path) -> Program | None:
    """None if they do not load. For the edition in force, the newest will do."""
    written = _written_criteria(path)
    try:
        return library.load(written.removesuffix(f"@{IN_FORCE}"), path.parent) if written else None
    except RuleError:
        return None


def _rule_sets(path: Path) -> list[str]:
    """The case's own comes first, and then those that it uses."""
    program = rules_asked_for(path)
    return [it.header.name.text for it in reversed(program.rule_set.with_used())] if program else []


def _links(path: Path) -> list[Path]:
    named = (path.parent / re.sub(r"\\+", "/", name) for _, name in _LINK.findall(_text(path) or ""))
    return [each for each in named if _text(each)]


def _written_criteria(path: Path) -> str | None:
    text = _text(path)
    if text is None:
        return ""
    line = _CRITERIA_KEY.search(_FIRST_TABLE.split(text, 1)[0])
    try:
        written = tomllib.loads(line[0]).get("criteria") if line else None
    except tomllib.TOMLDecodeError:
        return ""
    return written.strip() if isinstance(written, str) else "" if line else None


def _text(path: Path) -> str | None:
    """None if it cannot be read."""
    try:
        if not is_in_bounds(path) or not path.is_file():
            return None
        with path.open("rb") as file:
            raw = file.read(MAX_CASE_BYTES)
    except OSError:
        return None
    # Dropping the zero bytes reads the UTF-16 that Notepad saves well enough.
    return raw.replace(b"\0", b"").decode(errors="ignore").lstrip("\ufeff").replace("\r", "")
