"""Which column holds which input.

1. `header_spellings`: what one header may stand for. `contract_headers` are an exchange's, and
   `period_headers` are years or months.
2. `header_row`: finds the header among the titles, with the `header_groups` above it.
3. `column_matching`: gives each input its column, and `column_units` its unit.
4. `qualifiers`: takes in what stands outside the header, above it or in a second column.
5. `conventions`: holds what a header says against what the case says.
6. `unused_columns`: accounts for the rest, by their `likeness` to the inputs that have none.
"""

from .column_matching import Match, columns_named, free_columns, is_ignored, match_columns, name_of
from .column_units import check_currency, check_titles
from .contract_headers import contract_columns, heads_months, lists_contracts, price_column
from .conventions import check_conventions, stated_option
from .header_row import MAX_TITLE_ROWS, Heading, below, find_heading
from .header_spellings import (
    ROW_NUMBER,
    Names,
    Vocabulary,
    fits,
    header_key,
    is_named,
    letter_in,
    without_unit,
    words_of,
)
from .likeness import likely_columns, usual_words
from .period_headers import PeriodHeader, periods_across
from .qualifiers import check_qualifiers, leading_words, with_qualifiers
from .unused_columns import account_for_unused, check_keys_are_there

__all__ = [
    "MAX_TITLE_ROWS",
    "ROW_NUMBER",
    "Heading",
    "Match",
    "Names",
    "PeriodHeader",
    "Vocabulary",
    "account_for_unused",
    "below",
    "check_conventions",
    "check_currency",
    "check_keys_are_there",
    "check_qualifiers",
    "check_titles",
    "columns_named",
    "contract_columns",
    "find_heading",
    "fits",
    "free_columns",
    "header_key",
    "heads_months",
    "is_ignored",
    "is_named",
    "leading_words",
    "letter_in",
    "likely_columns",
    "lists_contracts",
    "match_columns",
    "name_of",
    "periods_across",
    "price_column",
    "stated_option",
    "usual_words",
    "with_qualifiers",
    "without_unit",
    "words_of",
]
