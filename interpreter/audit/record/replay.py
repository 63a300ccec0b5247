"""Runs a record's case again from its copies, and holds the results against those that it kept."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ...diagnostics import Code, Diagnostic, WellcitedError, refusal
from ...engine.runs import Run, run_case
from ...inputs import Inference
from ...inputs.loading import read_case
from ...language import library
from ...language.checker import check
from ...language.program import Figure, Program
from ..explaining import result_data
from ..manifest import RESULT
from ..survey import Survey
from .agreement import canonical
from .mismatches import Mismatch, mismatches
from .sealing import reading_warnings
from .transcript import HeldFiles


@dataclass
class Replay:
    """There is a `run` or there are `errors`. `programs` are those that could be loaded, by case file."""

    programs: dict[str, Program] = field(default_factory=dict)
    run: Run | None = None
    errors: tuple[Diagnostic, ...] = ()
    mismatches: list[Mismatch] = field(default_factory=list)
    misstated: list[str] = field(default_factory=list)
    inferences: set[Inference] = field(default_factory=set)

    @property
    def differences(self) -> list[str]:
        refused = (f"the run cannot be replayed: {_told(each)}" for each in self.errors)
        return [*refused, *(each.text for each in self.mismatches)]

    def figures_behind(self) -> list[Figure]:
        """All that the differences may rest on."""
        names, main = {each.figure for each in self.mismatches}, self.run and self.run.program
        needed = main.needed_by(filter(None, names)) if main and None not in names else None
        return [
            figure
            for case, program in self.programs.items()
            for name, figure in program.figures.items()
            if needed is None or name in needed or (self.run and case != self.run.case.file)
        ]


def replay(survey: Survey, recorded: Any) -> Replay:
    manifest, found = survey.manifest, Replay()
    contents = {name: survey.read(path) for name, path in manifest.inputs.items()}
    try:
        for case, path in manifest.rules.items():
            found.programs[case] = _rules(survey, path)
        files, program = HeldFiles(contents, found.programs), found.programs.get(manifest.case)
        found.inferences = files.inferences
        found.run = run = run_case(*read_case(files, manifest.case, program), manifest.what_if)
    except WellcitedError as error:
        if any(each.code is Code.MACHINE for each in error.diagnostics):
            raise  # It says nothing about the record.
        found.errors = tuple(error.diagnostics)
        return found
    replayed = result_data(run)
    found.misstated = list(_misstated_approvals(recorded, replayed["approvals"]))
    recorded = _comparable(recorded, manifest.reading_warnings)
    found.mismatches = list(mismatches(recorded, _comparable(replayed, reading_warnings(run)), run.program))
    return found


def _rules(survey: Survey, path: str) -> Program:
    if not any(name.startswith(f"{path}/") for name in survey.manifest.sha256):
        raise refusal(Code.RECORD, f"the record has no rules in {path}")
    folder = survey.folder / path
    rule_set = library.read_rule_set(folder)
    for each in rule_set.with_used():
        if not (each.folder and each.folder.resolve().is_relative_to(folder.resolve())):
            raise refusal(Code.RECORD, f"the record has no copy of the rules {each.header.name.text}")
    return check(rule_set)


def _misstated_approvals(recorded: Any, found: list[dict[str, Any]]) -> Iterator[str]:
    """Only a claim that an approval holds is tried, since either machine may have had no ssh-keygen."""
    claims = recorded.get("approvals") if isinstance(recorded, dict) else None
    for claim in claims if isinstance(claims, list) else ():
        if isinstance(claim, dict) and claim.get("status") == "holds":
            named = (it for it in found if all(it[k] == claim.get(k) for k in ("criteria", "claimed_name")))
            sound = (it for it in named if it["status"] != "void" and it["key"] in (None, claim.get("key")))
            if claim.get("allowed_as") or not any(sound):
                yield f"{RESULT} claims an approval by {claim.get('claimed_name')} that its rules lack"


def _comparable(result: Any, warnings: Iterable[str]) -> Any:
    if not isinstance(result, dict) or not isinstance(result.get("warnings"), list):
        return result
    left_out = set(map(canonical, warnings))
    kept = [
        each for each in result["warnings"] if not isinstance(each, str) or canonical(each) not in left_out
    ]
    # The diagnostics are the warnings again, and their places are under the record's own names when replayed.
    result = {key: it for key, it in result.items() if key not in ("diagnostics", "approvals")}
    result["warnings"] = kept
    # The first release told of a linked case again for each table that was taken from it.
    repeated = (key for key in ("warnings", "judgments", "linked") if isinstance(result.get(key), list))
    return result | {key: list({json.dumps(it): it for it in result[key]}.values()) for key in repeated}


def _told(fault: Diagnostic) -> str:
    return f"{fault.message} ({fault.location})" if fault.location else fault.message
