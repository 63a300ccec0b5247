"""A whole case, read against the rules' declarations.

1. `case_reader`: the driver, and the facts.
2. `table_entries`: each form in which a table is given.
3. `judgment_entries`: the departures from normal values.
4. `company_facts`: facts from a saved copy of the SEC's company facts.

`edition_choice` serves a case that asks for the edition in force on its date.
"""

from .case_reader import PartlyRead, open_case, read_case, rules_of
from .table_entries import checked_form

__all__ = ["PartlyRead", "checked_form", "open_case", "read_case", "rules_of"]
