"""The warnings that come and go between two runs of a case."""

import re
from collections.abc import Sequence

from ...audit.explaining import warning_text
from ...diagnostics import Code
from ...engine.runs import Run

# A warning is the same one though its amounts move, or its paragraph is renumbered.
_PASSING = re.compile(r" \(paragraph .*\)$|-?\$[\d,.]*\d( million)?|-?[\d,.]*\d%|-?\b[\d,]+\.\d+")


def warnings_of(run: Run) -> list[str]:
    """Of any two editions one is out of force on the day, so that is no news."""
    return [warning_text(each) for each in run.warnings if each.code is not Code.NOT_IN_FORCE]


def remarks_of(run: Run) -> list[str]:
    """Those of its warnings that need no tracing."""
    return [warning_text(it) for each in run.with_linked for it in each.remarks]


def changed_warnings(old: Sequence[str], new: Sequence[str]) -> dict[str, list[str]]:
    """Under `added` and `removed`, if there are any."""

    def beyond(these: Sequence[str], those: Sequence[str]) -> list[str]:
        known = {_PASSING.sub("", each) for each in those}
        return [each for each in these if _PASSING.sub("", each) not in known]

    return {
        how: found for how, found in (("added", beyond(new, old)), ("removed", beyond(old, new))) if found
    }
