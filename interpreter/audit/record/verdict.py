"""Checks a record: its files, its signatures, the figures that it shows, and its replay."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from ...diagnostics import Code, refusal
from ...engine.runs import Run
from ...signing import AllowedSigners, Approval, Signature
from ...version import __version__
from ..explaining import approvals
from ..manifest import MANIFEST, PAGE, RESULT, SIGNATURES, WORKBOOK, Manifest, read_manifest
from ..survey import Fate, Survey, survey_of
from .corrections import Correction, bearing_on, release_of
from .record_signatures import signatures_on
from .replay import Replay, replay
from .shown_figures import page_faults, result_columns, workbook_faults, working_columns


class Finding(StrEnum):
    CHANGED = "changed"
    SAME = "same"
    CALCULATED_DIFFERENTLY = "calculated differently"


@dataclass
class Verdict:
    """`changes` show that the record is not as it was written. `differences` are the replay's.

    `relined` are the files that match their hashes but for their line ends.
    """

    manifest: Manifest
    changes: list[str]
    relined: list[str]
    signatures: list[Signature]
    differences: list[str] = field(default_factory=list)
    corrections: list[Correction] = field(default_factory=list)
    approvals: list[Approval] = field(default_factory=list)
    run: Run | None = None

    @property
    def is_this_version(self) -> bool:
        return release_of(self.manifest.version) == release_of(__version__)

    @property
    def finding(self) -> Finding:
        if self.changes or (self.differences and self.is_this_version):
            return Finding.CHANGED
        return Finding.CALCULATED_DIFFERENTLY if self.differences else Finding.SAME


def verify(folder: Path, signers: AllowedSigners | None = None) -> Verdict:
    """Reads nothing outside the folder. Raises InputError if this version cannot read it as a record."""
    manifest = read_manifest(folder)
    try:
        survey = survey_of(folder, manifest)
        changes = [f"{name} {fate}" for name, fate in survey.altered.items()]
        verdict = Verdict(manifest, changes, survey.relined, signatures_on(folder, manifest, signers))
        verdict.changes += [
            f"{SIGNATURES}/{each.file.name} is not a signature of {MANIFEST} as it now is"
            for each in verdict.signatures
            if each.is_broken
        ]
        # A changed file is replayed, to show which figures it moves. An added one might lead anywhere.
        if all(fate is Fate.CHANGED for fate in survey.altered.values()):
            _check_contents(survey, verdict, signers)
    except OSError as error:
        cure = "check that you may read the whole record"
        raise refusal(Code.RECORD, f"cannot read {error.filename}: {error.strerror}", cure=cure) from None
    return verdict


def _check_contents(survey: Survey, verdict: Verdict, signers: AllowedSigners | None) -> None:
    try:
        recorded = json.loads(survey.read(RESULT))
    except (ValueError, RecursionError):
        verdict.changes.append(f"{RESULT} is not JSON")
        return
    replayed = replay(survey, recorded)
    codes = {each.code for each in replayed.errors}
    # No version writes a record that lacks a copy of something.
    (verdict.changes if Code.RECORD in codes else verdict.differences).extend(replayed.differences)
    verdict.changes += [*replayed.misstated, *_wrongly_shown(survey, recorded, replayed)]
    if run := replayed.run:
        verdict.run, verdict.approvals = run, approvals(run, signers)
    if verdict.finding is Finding.CALCULATED_DIFFERENTLY:
        verdict.corrections = bearing_on(
            survey.manifest.version, replayed.figures_behind(), codes, replayed.inferences
        )


def _wrongly_shown(survey: Survey, recorded: Any, replayed: Replay) -> Iterator[str]:
    """Held against the kept results, which a version that calculates differently still can do."""
    manifest, columns = survey.manifest, result_columns(recorded)
    if not columns or RESULT in survey.altered:
        return
    if PAGE not in survey.altered:
        yield from page_faults(survey.read(PAGE), manifest.marked, columns)
    if manifest.marked and WORKBOOK not in survey.altered:
        if replayed.run and not replayed.differences and manifest.version == __version__:
            columns |= working_columns(
                replayed.run, (it for it in manifest.marked.workbook if it not in columns)
            )
        yield from workbook_faults(survey.folder / WORKBOOK, manifest.marked, columns)
