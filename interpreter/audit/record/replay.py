"""Checks a record's files against their hashes, and its results against a fresh run from those files."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...diagnostics import Code, Diagnostic, WellcitedError, refusal
from ...engine.runs import Run, run_case
from ...inputs.loading import read_case
from ...language import library
from ...language.checker import check
from ...language.program import Program
from ..explaining import result_data
from ..manifest import RESULT, Fate, Manifest, altered_files, read_manifest
from .mismatches import mismatches
from .sealing import reading_warnings
from .transcript import HeldFiles


@dataclass(frozen=True)
class Verdict:
    """`run` is the replay, if there could be one."""

    manifest: Manifest
    differences: list[str]
    run: Run | None = None


def verify(folder: Path) -> Verdict:
    """Reads nothing outside the folder. Raises InputError if this version cannot read it as a record."""
    manifest = read_manifest(folder)
    try:
        fates = dict(altered_files(folder, manifest))
        altered = [f"{name} {fate}" for name, fate in fates.items()]
        # A changed file is replayed, to show which figures it moves. An added one might lead anywhere.
        if any(fate is not Fate.CHANGED for fate in fates.values()):
            return Verdict(manifest, altered)
        stored = (folder / RESULT).read_bytes()
        contents = {name: (folder / path).read_bytes() for name, path in manifest.inputs.items()}
    except OSError as error:
        cure = "check that you may read the whole record"
        raise refusal(Code.RECORD, f"cannot read {error.filename}: {error.strerror}", cure=cure) from None
    try:
        programs = {case: _rules(folder, path, manifest) for case, path in manifest.rules.items()}
        files = HeldFiles(contents, programs)
        run = run_case(*read_case(files, manifest.case, programs.get(manifest.case)), manifest.what_if)
    except WellcitedError as error:
        return Verdict(
            manifest, [*altered, *(f"the run cannot be replayed: {_told(it)}" for it in error.diagnostics)]
        )
    try:
        recorded = json.loads(stored)
    except (ValueError, RecursionError):
        return Verdict(manifest, [*altered, f"{RESULT} is not JSON"], run)
    recorded = _without(recorded, manifest.reading_warnings)
    replayed = _without(result_data(run), reading_warnings(run))
    return Verdict(manifest, [*altered, *mismatches(recorded, replayed, run.program)], run)


def _rules(folder: Path, path: str, manifest: Manifest) -> Program:
    if not any(name.startswith(f"{path}/") for name in manifest.sha256):
        raise refusal(Code.RECORD, f"the record has no rules in {path}")
    rule_set = library.read_rule_set(folder / path)
    for each in rule_set.with_used():
        if not (each.folder and each.folder.resolve().is_relative_to((folder / path).resolve())):
            raise refusal(Code.RECORD, f"the record has no copy of the rules {each.header.name.text}")
    return check(rule_set)


def _without(result: Any, warnings: Iterable[str]) -> Any:
    if not isinstance(result, dict) or not isinstance(result.get("warnings"), list):
        return result
    left_out = list(warnings)
    result = {**result, "warnings": [each for each in result["warnings"] if each not in left_out]}
    # The same warnings as data: their places are under the record's own names when replayed.
    result.pop("diagnostics", None)
    # The first release told of a linked case again for each table that was taken from it.
    repeated = (key for key in ("warnings", "judgments", "linked") if isinstance(result.get(key), list))
    return result | {key: list({json.dumps(it): it for it in result[key]}.values()) for key in repeated}


def _told(fault: Diagnostic) -> str:
    place = fault.place or (str(fault.marks[0].span) if fault.marks else "")
    return f"{fault.message} ({place})" if place else fault.message
