"""Which column holds which input.

1. `header_spellings`: what one header may stand for. `contract_headers` are an exchange's.
2. `header_row`: finds the header among the titles.
3. `column_matching`: gives each input its column, and asks about a `misspelling`.
4. `conventions`: holds what a header says against what the case says.
"""

from .column_matching import Match, match_columns
from .contract_headers import contract_columns, lists_contracts, price_column
from .conventions import check_conventions
from .header_row import below, find_heading, is_named
from .header_spellings import Vocabulary, header_key, without_unit

__all__ = [
    "Match",
    "Vocabulary",
    "below",
    "check_conventions",
    "contract_columns",
    "find_heading",
    "header_key",
    "is_named",
    "lists_contracts",
    "match_columns",
    "price_column",
    "without_unit",
]
