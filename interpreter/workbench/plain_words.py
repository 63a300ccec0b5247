"""Messages and settings as a page shows them, to someone who has never seen a case file."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from markupsafe import Markup, escape

from ..diagnostics import listing
from ..inputs.case_file import toml_of
from ..inputs.headers import ROW_NUMBER
from ..language.program import Program

_PROSE = re.compile(r"(?m)^ *(?:\||paragraph ).*")
_CAPITALS = re.compile(r"\b[A-Z]{3,5}\b")
_SETTINGS = {
    "columns": "read {value} as {name}",
    "units": "take {name} to be in {value}",
    "values": "read {name} so: {value}",
    "fill": "where {name} is blank, use {value}",
    "keep": "read only the rows where {name} is {value}",
    "ignore": "leave out {value}",
    "fill_down": "where {value} is blank, repeat the cell above",
    "negative": "reverse the signs of {value}",
    "dates": "read dates in the order {value}",
    "decimal": "take {value} to be the decimal mark",
    "header": "take row {value} as the header",
    "range": "read only the cells {value}",
    "sheet": "read the sheet {value}",
    "epoch": "count dates from {value}",
    "hidden": "{value} the hidden cells",
    "periods": "take the dates as periods: {value}",
}


def within(root: Path, text: object) -> str:
    """Paths from the folder down, and a what-if by that name."""
    return str(text).replace(f"{root}/", "").replace(f"{root}\\", "").replace("--set ", "what-if ")


def sentence(root: Path, text: str) -> Markup:
    """With a capital and a full stop. A name keeps its small letter."""
    if not (text := within(root, text).strip()):
        return Markup()
    if re.match(r"[a-z]+(?![\w-]|\.\w)", text):
        text = text[0].upper() + text[1:]
    ended = escape(text if text[-1] in ".?:" else f"{text}.")
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(ended)))


def is_a_setting(cure: str) -> bool:
    """Whether it tells the user what to write in the case file. The page has its own ways to do that."""
    return bool(re.search(r"in the case file|`(columns|values|keep|ignore|units|fill|header|sheet)`", cure))


def labeller(program: Program | None) -> Callable[[str], str]:
    """Puts a name in words. What the rules' own prose writes in capitals keeps them."""
    texts = (each.text for each in (program.sources if program else ()))
    capitals = {
        it.lower(): it for text in texts for said in _PROSE.findall(text) for it in _CAPITALS.findall(said)
    }

    def labelled(name: str) -> str:
        said = " ".join(
            capitals.get(each, each) for each in name.replace(".", ": ").replace("_", " ").split()
        )
        return said[:1].upper() + said[1:]

    return labelled


def in_words(settings: Mapping[str, Any], table: str | None) -> str:
    """Some settings of a table's long form or, with no table, some tables of a case."""
    said = "; ".join(_settings(settings) if table else _tables(settings))
    return said[:1].upper() + said[1:]


def settings_of(form: object) -> Iterator[tuple[tuple[str, ...], dict[str, Any]]]:
    """Each that can be taken back alone, with its path in the long form."""
    for key, value in form.items() if isinstance(form, Mapping) else ():
        if isinstance(value, Mapping):
            yield from (((key, name), {key: {name: each}}) for name, each in value.items())
        elif key != "file":
            yield (key,), {key: value}


def _settings(settings: Mapping[str, Any]) -> Iterator[str]:
    for key, value in settings.items():
        for name, each in value.items() if isinstance(value, Mapping) else [("", value)]:
            if key == "columns" and each == ROW_NUMBER:
                yield f"number the rows, and use that as {name}"
                continue
            shown = each if key == "hidden" else _quoted(each)
            plain = f"set {key} to {toml_of(each)}"
            yield (
                _SETTINGS[key].format(name=name.replace("_", " "), value=shown) if key in _SETTINGS else plain
            )


def _tables(tables: Mapping[str, Any]) -> Iterator[str]:
    for name, value in tables.items():
        words = name.replace("_", " ")
        yield f"add those rows to {words}" if isinstance(value, list) else f"yes, read it as {words}"


def _quoted(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{_quoted(code)} is {_quoted(each)}" for code, each in value.items())
    return listing([_quoted(each) for each in value], most=8) if isinstance(value, list) else f"“{value}”"
