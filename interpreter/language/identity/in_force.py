"""Which shipped edition was in force on a day."""

from datetime import date

from .. import library
from ..syntax import Effective

# In a case's `criteria` line, after the @.
IN_FORCE = "in-force"


def shipped_periods(name: str) -> dict[str, Effective]:
    """By edition, oldest first, for those that say when they were in force."""
    headers = (library.read_rule_set(folder).header for folder in library.shipped().get(name, {}).values())
    return {each.edition: each.effective for each in headers if each.effective}


def edition_on(name: str, day: date) -> str | None:
    periods = shipped_periods(name)
    return next((edition for edition in reversed(periods) if periods[edition].covers(day)), None)
