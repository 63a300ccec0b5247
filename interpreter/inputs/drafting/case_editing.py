"""Changes to a case file's text that keep its comments and its layout."""

import copy
import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import tomlkit

from ...diagnostics import Code, refusal
from ..case_file import KeyPath, key_of, merged, read_case_file, toml_of
from ..reading_log import ReadingLog


def with_value(text: str, path: KeyPath, value: object) -> str:
    """None takes the key out. An index one past a table's last row adds a row."""
    wanted = copy.deepcopy(tomllib.loads(text))
    _put(wanted, path, value, lambda it: it)
    if wanted == tomllib.loads(text):
        return text
    # tomlkit mislays some dotted keys, so what it writes is read back, and a wider entry is tried if need be.
    for end in range(len(path), 0, -1):
        part: Any = wanted
        for key in path[:end]:
            part = part.get(key) if isinstance(part, Mapping) else part[key]
        with suppress(tomlkit.exceptions.TOMLKitError, tomllib.TOMLDecodeError, LookupError, ValueError):
            document = tomlkit.parse(text)
            if end < len(path):
                _put(document, path[:end], None, _item)
            _put(document, path[:end], part, _item)
            written = tomlkit.dumps(document)
            if isinstance(path[-1], int):  # tomlkit leaves no blank line below a new row.
                written = re.sub(r"(?m)^([^#\n].*\n)\n*(?=\[\[)", r"\1\n", written)
            if tomllib.loads(written) == wanted:
                return _with_comments_of(text, written)
    raise refusal(
        Code.CASE_FILE, f"cannot change {path[0]} as it is laid out", cure="change it in the file's text"
    )


def with_settings(text: str, table: str, settings: Mapping[str, Any]) -> str:
    """Adds to a table's long form, which a bare file name first becomes."""
    stated = tomllib.loads(text).get(table)
    if isinstance(stated, str):
        return with_value(text, (table,), {"file": stated, **settings})
    for key, value in settings.items():
        before = (stated or {}).get(key)
        if isinstance(before, Mapping) and isinstance(value, Mapping):
            for name, each in value.items():
                text = with_value(text, (table, key, name), merged(before.get(name), each))
        else:
            text = with_value(text, (table, key), merged(before, value))
    return text


def with_row_removed(text: str, table: str, index: int) -> str:
    rows = tomllib.loads(text)[table]
    places = read_case_file(text.encode(), "the case", ReadingLog()).lines
    own = [line for path, line in places.items() if path[:2] == (table, index)]
    lines = text.split("\n")
    first, last = min(own) - 1, max(own)
    comments = [line for line in lines[first:last] if line.lstrip().startswith("#")]
    is_spaced = first > 0 and not lines[first - 1].strip() and not comments
    written = "\n".join([*lines[: first - is_spaced], *comments, *lines[last:]])
    del rows[index]
    with suppress(tomllib.TOMLDecodeError):
        wanted = {
            name: it for name, it in (tomllib.loads(text) | {table: rows}).items() if rows or name != table
        }
        if tomllib.loads(written) == wanted:
            return written
    return with_value(text, (table,), rows or None)


def _put(holder: Any, path: KeyPath, value: object, make: Callable[[Any], Any]) -> None:
    key, is_top = path[0], isinstance(holder, tomlkit.TOMLDocument)
    is_there = key < len(holder) if isinstance(key, int) else key in holder
    if is_there and path[1:]:
        _put(holder[key], path[1:], value, make)
    elif value is None:
        if is_there:
            del holder[key]
    else:
        for step in reversed(path[1:]):
            value = [value] if isinstance(step, int) else {step: value}
        is_row = isinstance(holder, tomlkit.items.AoT)
        is_rows = is_top and isinstance(value, list) and all(isinstance(each, Mapping) for each in value)
        item = _section(value) if is_row else _rows(value) if is_rows and value else make(value)
        if isinstance(key, int) and not is_there:
            holder.append(item)
        else:
            holder[key] = item


def _item(value: object) -> Any:
    return tomlkit.value(toml_of(value))


def _section(row: Any) -> Any:
    lines = "".join(f"{key_of(key)} = {toml_of(each)}\n" for key, each in row.items())
    section = tomlkit.table()
    section.update(tomlkit.parse(lines))
    section.trivia.indent = "\n"
    return section


def _rows(rows: Any) -> Any:
    sections = tomlkit.aot()
    for row in rows:
        sections.append(_section(row))
    return sections


def _with_comments_of(before: str, after: str) -> str:
    """Those that went with an entry which was taken out, or written anew, are put at the end."""
    kept = set(after.split("\n"))
    lost = [line for line in before.split("\n") if line.lstrip().startswith("#") and line not in kept]
    return "\n".join([after.rstrip("\n"), "", *lost, ""]) if lost else after
