"""Finds the cases in folders."""

import os
import re
import tomllib
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..audit.manifest import MANIFEST, RESULT
from ..language import library
from ..language.diagnostics import Diagnostic, InputError, RuleError, listing

Location = str | os.PathLike[str]

BASELINE_SUFFIX = ".baseline.json"
_MOST_BYTES_READ = 100_000
_FIRST_TABLE = re.compile(r"^[ \t]*\[\[?[\w.\"' -]+\]\]?[ \t]*(#.*)?$", re.MULTILINE)
_CRITERIA_KEY = re.compile(r"""^[ \t]*["']?criteria["']?[ \t]*=.*$""", re.MULTILINE)


@dataclass(frozen=True)
class Portfolio:
    """`skipped` says why each file or folder was passed over. `orphans` are baselines whose case is gone."""

    cases: list[str]
    skipped: dict[str, str]
    orphans: list[str]


def find_cases(named: Iterable[Location], criteria: Collection[str] = ()) -> Portfolio:
    """A file that is named is always a case. One found in a folder must be for `criteria`, if given."""
    found = Portfolio([], {}, [])
    places = list(map(Path, named))
    for place in places:
        if not os.path.exists(place):  # noqa: PTH110 - Path.exists raises on a name that is too long
            raise InputError(Diagnostic(f"there is no file or folder {place}", cure="check its name"))
    cases = {place.resolve() for place in places if not place.is_dir()}
    in_order: list[Path] = []
    for place in places:
        if not place.is_dir():
            in_order.append(place)
            continue
        for path in _walk(place, found, set()):
            name = _criteria_of(path)
            if name is None and path.name != "case.toml":
                continue
            if name and criteria and name not in criteria and path.resolve() not in cases:
                found.skipped[str(path)] = f"it is a case for {name}"
            else:
                in_order.append(path)
    found.cases.extend(str(path) for path in {path.resolve(): path for path in in_order}.values())
    if places and not found.cases:
        skipped = [f"{path} ({reason})" for path, reason in found.skipped.items()]
        wanted = f" for {listing(sorted(criteria), 'or')}" if criteria else ""
        cure = (
            f"name a file to run it all the same; these were skipped: {listing(skipped, most=5)}"
            if skipped
            else "a case is a case.toml, or another .toml file that has a `criteria` line"
        )
        raise InputError(
            Diagnostic(f"there is no case{wanted} in {listing(list(map(str, places)))}", cure=cure)
        )
    return found


def baseline_path(case: Location) -> Path:
    return Path(case).with_suffix(BASELINE_SUFFIX)


def _walk(folder: Path, found: Portfolio, seen: set[Path]) -> Iterator[Path]:
    """`seen` keeps a link back to a parent from going round for ever."""
    seen.add(folder.resolve())
    try:
        entries = sorted(each for each in folder.iterdir() if not each.name.startswith((".", "~")))
    except OSError as error:
        cure = "check that you may open it"
        raise InputError(Diagnostic(f"cannot read {folder}: {error.strerror}", cure=cure)) from None
    files = [entry for entry in entries if entry.suffix.lower() == ".toml" and not entry.is_dir()]
    yield from files
    expected = set(map(baseline_path, files))
    found.orphans.extend(
        str(entry) for entry in entries if entry.name.endswith(BASELINE_SUFFIX) and entry not in expected
    )
    for entry in entries:
        if not entry.is_dir() or entry.resolve() in seen:
            continue
        if (entry / MANIFEST).is_file() and (entry / RESULT).is_file():
            found.skipped[str(entry)] = "it is a sealed record"
        elif entry.name == "example" and library.rule_paths(folder):
            found.skipped[str(entry)] = "it is a rule set's example"
        else:
            yield from _walk(entry, found, seen)


def _criteria_of(path: Path) -> str | None:
    """The name of the rule set that a file asks for: None if it asks for none, and empty if that is unclear.

    Only that line is parsed, so that a case with a slip elsewhere is still found, and its fault told.
    """
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            start = file.read(_MOST_BYTES_READ)
        # Dropping the zero bytes reads the UTF-16 that Notepad saves well enough.
        text = start.replace(b"\0", b"").decode(errors="ignore").lstrip("\ufeff").replace("\r", "")
        line = _CRITERIA_KEY.search(_FIRST_TABLE.split(text, 1)[0])
        if not line:
            return None
        written = tomllib.loads(line[0]).get("criteria")
        if not isinstance(written, str):
            return ""
        name = written.partition("@")[0]
        return name if name in library.shipped() else library.load(written, path.parent).name
    except (OSError, tomllib.TOMLDecodeError, RuleError):
        return ""
