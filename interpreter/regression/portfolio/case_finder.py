"""Finds the cases in folders."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ...audit import MANIFEST, RESULT
from ...diagnostics import Code, listing, refusal
from ...frozen import frozen
from ...language import library
from ...storage import is_in_bounds
from .case_preview import criteria_of, dependence

Location = str | os.PathLike[str]

BASELINE_SUFFIX = ".baseline.json"


@frozen
class Portfolio:
    """`skipped` says why each file or folder was passed over. `orphans` are baselines whose case is gone."""

    cases: list[str]
    skipped: dict[str, str]
    orphans: list[str]


def find_cases(named: Iterable[Location], criteria: Collection[str] = ()) -> Portfolio:
    """A case must be for `criteria`, if given, or draw on them, unless its file is named."""
    found = Portfolio([], {}, [])
    places = list(map(Path, named))
    for place in places:
        if not os.path.exists(place):  # noqa: PTH110 - Path.exists raises on a name that is too long
            raise refusal(Code.USAGE, f"there is no file or folder {place}", cure="check its name")
    named_files = {place.resolve() for place in places if not place.is_dir()}
    walked = (
        path for place in places for path in (_walk(place, found, set()) if place.is_dir() else [place])
    )
    for resolved, path in {path.resolve(): path for path in walked}.items():
        name, is_named = criteria_of(path), resolved in named_files
        is_other = bool(name and criteria and name not in criteria)
        if is_other and not is_named and not dependence(path, criteria):
            found.skipped[str(path)] = f"it is a case for {name}"
        elif is_named or name is not None or path.name == "case.toml":
            found.cases.append(str(path))
    if places and not found.cases:
        wanted = f" for {listing(sorted(criteria), 'or')}" if criteria else ""
        problem = f"there is no case{wanted} in {listing(list(map(str, places)))}"
        raise refusal(Code.USAGE, problem, cure=_cure(found))
    return replace(found, skipped=dict(sorted(found.skipped.items())))


def _cure(found: Portfolio) -> str:
    if not found.skipped:
        return "a case is a case.toml, or another .toml file that has a `criteria` line"
    skipped = listing([f"{file} ({why})" for file, why in found.skipped.items()], most=5)
    return f"name a file to run it all the same; these were skipped: {skipped}"


def titles(cases: Iterable[tuple[str, str]]) -> dict[str, str]:
    """From (file, name) pairs, what to call each case: its name, with its file if another has that name."""
    names = dict(cases)
    counts = Counter(names.values())
    return {file: f"{name} ({file})" if counts[name] > 1 else name for file, name in names.items()}


def baseline_path(case: Location) -> Path:
    return Path(case).with_suffix(BASELINE_SUFFIX)


def _walk(folder: Path, found: Portfolio, seen: set[Path]) -> Iterator[Path]:
    """`seen` keeps a link back to a parent from going round for ever."""
    seen.add(folder.resolve())
    try:
        entries = sorted(each for each in folder.iterdir() if not each.name.startswith((".", "~")))
    except OSError as error:
        cure = "check that you may open it"
        raise refusal(Code.INPUT_FILE, f"cannot read {folder}: {error.strerror}", cure=cure) from None
    files = [entry for entry in entries if entry.suffix.lower() == ".toml" and not entry.is_dir()]
    yield from files
    expected = set(map(baseline_path, files))
    found.orphans.extend(
        str(entry) for entry in entries if entry.name.endswith(BASELINE_SUFFIX) and entry not in expected
    )
    for entry in entries:
        if not entry.is_dir() or entry.resolve() in seen:
            continue
        if not is_in_bounds(entry):
            found.skipped[str(entry)] = "it leads outside the folder"
        elif (entry / MANIFEST).is_file() and (entry / RESULT).is_file():
            found.skipped[str(entry)] = "it is a sealed record"
        elif entry.name.partition("-")[0] == "example" and library.rule_paths(folder):
            found.skipped[str(entry)] = "it is a rule set's example"
        else:
            yield from _walk(entry, found, seen)
