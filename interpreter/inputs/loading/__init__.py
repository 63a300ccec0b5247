"""A whole case, read against the rules' declarations.

1. `case_reader`: the driver, and the facts.
2. `table_entries`: each form in which a table is given.
3. `judgment_entries`: the departures from normal values.

`edition_choice` serves a case that asks for the edition in force on its date.
"""

from .case_reader import PartlyRead, open_case, read_case

__all__ = ["PartlyRead", "open_case", "read_case"]
