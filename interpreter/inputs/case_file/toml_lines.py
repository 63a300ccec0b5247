"""A case file's content, with the line on which each key stands."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import field
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from ...diagnostics import Code, listing, refusal, suggest
from ...frozen import frozen
from ..formats import to_utf8
from ..grid import text_of
from ..loaded_case import Cell
from ..reading_log import ReadingLog, quoted

MAX_CASE_BYTES = 5_000_000

KeyPath = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

_TOKEN = re.compile(
    r"""#[^\n]*|\"{3}(?:\\.|[^\\])*?\"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'"""
    r"""|[\[\]{}=,.\n]|[^\s\[\]{}=,.#"']+""",
    re.DOTALL,
)
_SLIPS = [
    ("^```", "take out the lines of backticks, which only mark it as code on a page"),
    (
        r"[=\[,{]\s*[\u201c\u201d\u2018\u2019]|[\u201d\u2019]\s*$",
        'use straight quotation marks ("), not curly ones',
    ),
    (r'"[^"]*\\', "write a path with forward slashes, or between single quotation marks"),
    (r"(?i)=\s*(true|false|yes|no)\s*(#.*)?$", "write true or false, in small letters"),
    (r"=\s*(#.*)?$", "give it a value, or take the line out"),
    (r"=\s*\d\d?[/.-]\d\d?[/.-]\d", "write a date as 2027-01-31"),
    (
        r"""=\s*[^\s"'\[{]""",
        'put anything but a plain number or date in quotation marks, as in "$68/bbl" or "B+"',
    ),
    (r"^\s*[\w ]+:", "write = between a key and its value"),
]
_KINDS = {
    "string_type": "text in quotation marks",
    "dict_type": 'a list of pairs, as in { a = "b" }',
    "date_type": "a date with no quotation marks, as in 1904-01-01",
    "list_type": 'a list, as in ["a"]',
}


@frozen
class CaseFile:
    name: str
    content: Mapping[str, Any]
    lines: Mapping[KeyPath, int] = field(default_factory=dict)

    def line(self, *path: str | int) -> int | None:
        """That of the key, or else of what holds it."""
        return next(filter(None, (self.lines.get(path[:end]) for end in range(len(path), 0, -1))), None)

    def cell(self, *path: str | int, written: object = None) -> Cell:
        keys = ".".join(part for part in path if isinstance(part, str))
        return Cell(self.name, row=self.line(*path), column=keys, written=text_of(written))

    def validate(
        self,
        model: type[Model],
        content: object,
        path: KeyPath,
        log: ReadingLog,
        advise: Callable[[str], str | None] = lambda key: "",
    ) -> Model | None:
        """`advise` gives the cure for an unknown key if it has one, or None to let the key pass."""
        try:
            return model.model_validate(dict(content) if isinstance(content, Mapping) else content)
        except ValidationError as error:
            faults = error.errors()
        known = [each.alias or name for name, each in model.model_fields.items()]
        for fault in faults:
            key = str(fault["loc"][0]) if fault["loc"] else str(path[0])
            place = self.cell(*path, *fault["loc"][:1])
            if fault["type"] in ("extra_forbidden", "invalid_key"):
                if (cure := advise(key)) is not None:
                    cure = cure or suggest(key, known, f"the keys here are {listing(known)}")
                    log.error(Code.CASE_FILE, f"there is no key called {quoted(key)}", place, cure=cure)
            elif fault["type"] == "missing":
                log.error(
                    Code.CASE_FILE, f"this lacks the key `{key}`", self.cell(*path), cure=f"add {key} = ..."
                )
            else:
                wanted = _KINDS.get(fault["type"]) or fault.get("ctx", {}).get("expected")
                cure = f"write {wanted}" if wanted else "see docs/case-files.md for its form"
                log.error(
                    Code.CASE_FILE, f"{key} cannot be {quoted(text_of(fault['input']))}", place, cure=cure
                )
        return None


def read_case_file(raw: bytes, name: str, log: ReadingLog) -> CaseFile:
    """Takes the encodings and line ends that Notepad saves, and the hard spaces of a web page."""
    if raw.startswith((b"PK", b"\xd0\xcf", b"PAR1")) or name.lower().endswith((".csv", ".tsv")):
        raise refusal(
            Code.CASE_FILE,
            "this is a table, not a case file",
            name,
            cure="name the .toml file that refers to it",
        )
    if len(raw) > MAX_CASE_BYTES:
        message = f"this case file has {len(raw):,} bytes, and the limit is {MAX_CASE_BYTES:,}"
        raise refusal(Code.INPUT_LIMIT, message, name, cure="move its rows to a CSV file")
    text = to_utf8(raw, name, log).decode(errors="replace")
    text = re.sub("\r\n?", "\n", text).replace("\xa0", " ")
    try:
        if re.search(r"""(?m)(?:^|[{,])[ \t\[]*+(?:[\w"' \t-]++\.){100}""", text):
            raise RecursionError  # tomllib's work grows with the square of a dotted key's length
        return CaseFile(name, tomllib.loads(text), _Lines(text).lines)
    except RecursionError:
        raise refusal(
            Code.CASE_FILE,
            "this file nests too deeply to be a case",
            name,
            cure="check that it is the one you meant",
        ) from None
    except ValueError as error:
        lines = text.rstrip("\n").split("\n")
        found = re.search(r"at line (\d+)", str(error))
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1][:500]
        reason = re.sub(r" \(at .*|: value has.*", "", str(error))
        if "overwrite" in reason or "twice" in reason or "immutable" in reason:
            reason, cure = (
                "it is given twice",
                "keep one, with the entries of both; the rows of a table each begin with [[its name]]",
            )
        else:
            cure = next(
                (cure for slip, cure in _SLIPS if re.search(slip, line)), "write each line as key = value"
            )
        message = f"cannot read {quoted(line)}: {reason[0].lower()}{reason[1:]}"
        raise refusal(Code.CASE_FILE, message, f"{name}, line {number}", cure=cure) from None


def toml_of(value: object) -> str:
    """A value as a case file would have it, on one line."""
    import tomlkit  # Only advice and drafts need it.

    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_of, value))}]"
    if not isinstance(value, Mapping):
        return str(tomlkit.item(value).as_string())
    pairs = (f"{key_of(key)} = {toml_of(each)}" for key, each in value.items() if each is not None)
    return f"{{ {', '.join(pairs)} }}"


def key_of(key: str) -> str:
    import tomlkit

    return tomlkit.key(key).as_string()


class _Lines:
    """Walks text that tomllib has accepted, which keeps no positions itself."""

    def __init__(self, text: str) -> None:
        self.lines: dict[KeyPath, int] = {}
        self.line = 1
        self.tokens = self._tokens(text)
        counts: dict[KeyPath, int] = {}
        table: KeyPath = ()
        for token in self.tokens:
            if token == "[":
                token = next(self.tokens)
                table = self._key((), next(self.tokens) if token == "[" else token)
                if token == "[":
                    counts[table] = counts.get(table, -1) + 1
                    table = (*table, counts[table])
                elif table[:1] in counts:
                    table = (table[0], counts[table[:1]], *table[1:])
                self.lines[table] = self.line
            elif token not in "\n]":
                self._value(self._key(table, token), next(self.tokens))

    def _tokens(self, text: str) -> Iterator[str]:
        for token in _TOKEN.findall(text + "\n"):
            if token[0] != "#":
                yield token
            self.line += token.count("\n")

    def _key(self, path: KeyPath, token: str) -> KeyPath:
        while token not in "=]":
            if token != ".":
                path = (*path, token[1:-1] if token[0] in "\"'" else token)
                self.lines.setdefault(path, self.line)
            token = next(self.tokens)
        return path

    def _value(self, path: KeyPath, token: str) -> str:
        """Gives the token that follows the value."""
        self.lines.setdefault(path, self.line)
        if token in "[{":
            close, index, token = "]" if token == "[" else "}", 0, next(self.tokens)
            while token != close:
                if token in ",\n":
                    token = next(self.tokens)
                elif close == "]":
                    token, index = self._value((*path, index), token), index + 1
                else:
                    token = self._value(self._key(path, token), next(self.tokens))
            return next(self.tokens)
        while token not in ",]}\n":
            token = next(self.tokens)
        return token
