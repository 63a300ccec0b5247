"""Finds rule sets, shipped or in a folder, and reads them."""

import codecs
import os
import pickle
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from importlib import resources
from pathlib import Path, PurePath

from ..diagnostics import Code, Mark, RuleError, Source, Span, fault, listing, refusal, suggest
from ..storage import cached, refuse_out_of_bounds, refuse_unfinished
from . import syntax
from .checker import check
from .program import Program, RuleSet
from .syntax import with_continuations_joined

MAX_FILE_BYTES = 1_000_000
MAX_FILES = 200
MAX_RULE_SET_CHARACTERS = 2_000_000
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# A portfolio loads the same rules for every case. Files are read each time, and checked when they change.
_checked: dict[str, tuple[tuple[Source, ...], Program]] = {}


def load(criteria: str | os.PathLike[str], beside: Path | None = None) -> Program:
    """The checked program of a shipped name, `name@edition`, or a folder (relative to `beside`)."""
    folder = locate(criteria, beside)
    if any(folder in editions.values() for editions in shipped().values()):
        return _shipped_program(folder)
    rule_set = read_rule_set(folder)
    text = tuple(rule_set.sources)
    key = str(rule_set.folder and rule_set.folder.resolve())
    if key not in _checked or _checked[key][0] != text:
        _checked[key] = text, check(rule_set)
    return _checked[key][1]


@cache
def _shipped_program(folder: Path) -> Program:
    """Checking takes longer than a small case takes to run, so it is kept between runs."""

    def pickled() -> bytes:
        return pickle.dumps(check(read_rule_set(folder)))

    every = (f"{path} {path.read_bytes()!r}" for path in sorted(shipped_root().rglob("*.rules")))
    program: Program = pickle.loads(cached(f"program of {_shown(folder)}", "".join(every), pickled))
    return program


def shipped_root() -> Path:
    return Path(str(resources.files("wellcited.criteria")))


@cache
def shipped() -> dict[str, dict[str, Path]]:
    """Each shipped rule set's editions, oldest first."""
    found: dict[str, dict[str, Path]] = {}
    for folder in sorted({file.parent for file in shipped_root().glob("*/*/*.rules")}):
        found.setdefault(folder.parent.name, {})[folder.name] = folder
    return found


def locate(criteria: str | os.PathLike[str], beside: Path | None = None) -> Path:
    """A shipped name wins over a folder called the same, which `./name` reaches."""
    written = os.fspath(criteria)
    name, _, edition = written.partition("@")
    if isinstance(criteria, str) and name in shipped():
        editions = shipped()[name]
        if edition and edition not in editions:
            raise refusal(
                Code.EDITION,
                f"{name} has no edition {edition}",
                cure=f"its editions are {listing(list(editions))}",
            )
        return editions[edition or list(editions)[-1]]
    path = (beside or Path()) / written
    refuse_out_of_bounds(path, code=Code.RULE_FILE)
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        return path
    if is_rule_file(written):
        raise refusal(
            Code.RULE_FILE, f"{written} is not a folder", cure="name the folder that holds the .rules files"
        )
    cure = suggest(name, shipped(), f"name a folder of .rules files, or one of {listing(list(shipped()))}")
    raise refusal(Code.RULE_FILE, f"there is no rule set or folder called {written}", cure=cure)


def read_rule_set(
    folder: Path, unsaved: Mapping[Path, str] | None = None, users: tuple[Path, ...] = ()
) -> RuleSet:
    """`unsaved` holds an editor's text for some files, by resolved path."""
    sources = []
    for path in rule_files(folder, unsaved or ()):
        text = (unsaved or {}).get(path.resolve())
        sources.append(read_source(path) if text is None else Source(_shown(path), text))
        if sum(len(source.text) for source in sources) > MAX_RULE_SET_CHARACTERS:
            problem = f"{folder} holds more than {MAX_RULE_SET_CHARACTERS:,} characters of rules"
            raise refusal(Code.RULE_LIMIT, problem, cure="split it into several rule sets")
    files = [_parse(source, is_used=bool(users)) for source in sources]
    used: dict[Path, RuleSet] = {}
    try:
        for use in (each for file in files for each in file.declarations if isinstance(each, syntax.Use)):
            other = _locate_used(use, folder)
            if other.resolve() in (*users, folder.resolve()):
                raise refusal(
                    Code.CIRCLE,
                    f"{use.name.text} ends up using itself",
                    use.name.span,
                    cure="take this line out",
                )
            if other not in used:
                used[other] = read_rule_set(other, unsaved, (*users, folder.resolve()))
            _check_edition(use, used[other])
    except RuleError as error:
        raise RuleError(*error.diagnostics, *(each for file in files for each in file.errors)) from None
    return assemble(files, list(used.values()), folder)


def rule_files(folder: Path, unsaved: Iterable[Path] = ()) -> list[Path]:
    """The files of a rule set, those that so far are only in an editor included."""
    refuse_out_of_bounds(folder, code=Code.RULE_FILE)
    refuse_unfinished(folder)
    for path in folder.glob("*.rules.txt"):
        raise refusal(
            Code.RULE_FILE,
            f"{path} would not be read",
            cure=f"Notepad added .txt to its name; rename it {path.stem}",
        )
    unwritten = (folder / path.name for path in unsaved if path.parent == folder.resolve())
    paths = sorted({*rule_paths(folder), *filter(is_rule_file, unwritten)})
    if not paths or len(paths) > MAX_FILES:
        inner = sorted({str(path.parent) for path in folder.glob("*/*.rules")})
        cure = f"a rule set is 1 to {MAX_FILES} .rules files"
        cure = f"did you mean {listing(inner, 'or')}?" if inner else cure
        raise refusal(Code.RULE_FILE, f"{folder} holds {len(paths) or 'no'} .rules files", cure=cure)
    return paths


def rule_paths(folder: Path) -> list[Path]:
    # An editor's lock and backup files begin with a dot or a tilde.
    paths = (path for path in folder.glob("*") if not path.name.startswith((".", "~")))
    return sorted(filter(is_rule_file, paths))


def is_rule_file(path: str | PurePath) -> bool:
    """By its ending, in any case, as on Windows."""
    return os.fspath(path).lower().endswith(".rules")


def assemble(files: list[syntax.RuleFile], used: list[RuleSet], folder: Path | None = None) -> RuleSet:
    files = with_continuations_joined(files)
    declarations = tuple(each for file in files for each in file.declarations)
    headers = [each for each in declarations if isinstance(each, syntax.Header)]
    # A header with no name stands in for a line that could not be read.
    named = [header for header in headers if header.name.text]
    if headers and len(named) < 2:
        return RuleSet(folder, tuple(files), declarations, tuple(used))
    errors = [error for file in files for error in file.errors]
    if headers:
        marks = tuple(Mark(header.name.span) for header in named)
        cure = "keep one `criteria` line, or move the other rule set to a folder of its own"
        errors.append(
            fault(Code.DUPLICATE, "a folder holds one rule set, but these are two", *marks, cure=cure)
        )
    elif not any("criteria" in file.unread for file in files):
        cure = 'begin one file with `criteria NAME "Title"`, and `edition 2026-01-31` indented under it'
        errors.append(
            fault(
                Code.INCOMPLETE,
                "no file says which criteria these are",
                Mark(Span(files[0].source, 0, 0)),
                cure=cure,
            )
        )
    raise RuleError(*errors)


def read_source(path: Path) -> Source:
    """Takes the encodings and line ends that Notepad saves."""
    return Source(_shown(path), with_plain_line_ends(read_text(path)[0]))


def read_text(path: Path) -> tuple[str, str]:
    """A rule file's text, with its own line ends, and the encoding that it was saved in."""
    refuse_out_of_bounds(path, code=Code.RULE_FILE)
    try:
        if not path.is_file() or path.stat().st_size > MAX_FILE_BYTES:
            raise refusal(
                Code.RULE_LIMIT,
                f"{path} is not a file of at most {MAX_FILE_BYTES:,} bytes",
                cure="split it into several",
            )
        raw = path.read_bytes()
    except OSError as error:
        raise refusal(
            Code.RULE_FILE, f"cannot read {path}: {error.strerror}", cure="check that you may open it"
        ) from None
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS.items() if raw.startswith(mark)]
    for encoding in marked or ("utf-8", "cp1252"):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text and not text.startswith("{\\rtf"):
            return text, encoding
    raise refusal(
        Code.RULE_FILE,
        f"{path} is not plain text",
        cure="save it as plain text, in UTF-8, not as a Word document",
    )


def with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


@lru_cache(maxsize=2 * MAX_FILES)
def _parse(source: Source, *, is_used: bool) -> syntax.RuleFile:
    """Trees are kept between runs, so after an edit only that file is parsed again."""

    @cache
    def parsed() -> syntax.RuleFile:
        from .parser import parse

        return parse(source)

    def pickled() -> bytes:
        return b"" if parsed().errors else pickle.dumps(parsed())

    # Users' files share a place by name, so that the cache does not grow with every copy of the rules.
    # A used rule set's go by their folder too, or they would push out their user's files of the same names.
    parts = Path(source.path).parts
    name = "/".join(parts if parts[0] == "criteria" else parts[-1 - is_used :])
    kept = cached(f"tree of {name}", f"{source.path} {source.text}", pickled)
    return pickle.loads(kept) if kept and not parsed.cache_info().currsize else parsed()


def _locate_used(use: syntax.Use, folder: Path) -> Path:
    """A subfolder of that name comes first, so that a copy stands on its own."""
    own = folder / use.name.text.partition("@")[0]
    if os.path.isdir(own):  # noqa: PTH112 - as in locate
        return own
    if own.name not in shipped():
        cure = suggest(own.name, shipped(), "name a shipped rule set, or a subfolder of this one")
        raise refusal(Code.UNKNOWN_NAME, f"there is no rule set called {own.name}", use.name.span, cure=cure)
    try:
        return locate(use.name.text)
    except RuleError as error:
        raise refusal(
            Code.RULE_FILE, error.diagnostics[0].message, use.name.span, cure=error.diagnostics[0].cure
        ) from None


def _check_edition(use: syntax.Use, used: RuleSet) -> None:
    name, _, pinned = use.name.text.partition("@")
    if pinned and used.header.edition not in (pinned, ""):
        raise refusal(
            Code.EDITION,
            f"this asks for edition {pinned}, but the subfolder {name} holds edition {used.header.edition}",
            use.name.span,
            cure=f"put edition {pinned} in that subfolder, or write: use {name}@{used.header.edition}",
        )


def _shown(path: Path) -> str:
    """Shipped files go by the same name on every machine."""
    root = shipped_root()
    return f"criteria/{path.relative_to(root).as_posix()}" if path.is_relative_to(root) else str(path)
