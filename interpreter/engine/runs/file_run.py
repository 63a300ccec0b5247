"""From a case file to its run, or to as many of its faults as can be found at once."""

import os
from collections.abc import Mapping
from typing import Any

from ...diagnostics import Code, Diagnostic, InputError, WellcitedError
from ...inputs.loading import PartlyRead, open_case
from ...language.program import Program
from ..evaluator import Shared
from .case_run import Run, run_case


def run_file(
    case: str | os.PathLike[str] | Mapping[str, Any],
    criteria: str | os.PathLike[str] | Program | None = None,
    settings: Mapping[str, object] | None = None,
    tables: Mapping[str, Any] | None = None,
    shared: Shared | None = None,
) -> Run:
    try:
        program, read = open_case(case, criteria, tables=tables)
    except PartlyRead as error:
        raise InputError(*error.diagnostics, *_also_missing(error, settings)) from None
    return run_case(program, read, settings, shared)


def _also_missing(error: PartlyRead, settings: Mapping[str, object] | None) -> list[Diagnostic]:
    """The facts that the readable part of a case needs and lacks, and that no fault has named already."""
    try:
        run_case(error.program, error.case, settings)
    except WellcitedError as more:
        missing = (each for each in more.diagnostics if each.code is Code.MISSING_FACT)
        return [each for each in missing if each.subject not in str(error)]
    return []
