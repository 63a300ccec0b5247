"""The steps that leave one row of data for each of ours. Every cell keeps its own address through them.

1. `cell_ranges`: the part of the sheet that is the table, turned if its headers run down the page.
2. `shared_cells`: a value that is written once for several rows, as a merged cell or a section heading.
3. `data_rows`: sets aside blanks, notes, and the rows that are hidden or not kept.
4. `across`: periods across the page, to a row for each.
5. `products`: a row for each product, to a column for each. `futures` does so for an exchange's contracts.
6. `totals`: sets aside the rows that add others up, and `tie_out` holds the table against them.
7. `periods`: once the values are read, spreads a quarter, a year or a `remainder` over its months.
"""

from .across import is_across, periods_in, unpivoted, with_values_named
from .cell_ranges import blocks_of, part_of
from .data_rows import check_hidden, check_widths, drop_empty, keep_by_headers, keep_rows, without_hidden
from .futures import pivot_contracts
from .periods import Terms, spread, terms_of
from .products import pivoted, product_column
from .shared_cells import filled_down, unmerged, with_sections
from .tie_out import written_numbers
from .totals import check_for_summaries, drop_totals

__all__ = [
    "Terms",
    "blocks_of",
    "check_for_summaries",
    "check_hidden",
    "check_widths",
    "drop_empty",
    "drop_totals",
    "filled_down",
    "is_across",
    "keep_by_headers",
    "keep_rows",
    "part_of",
    "periods_in",
    "pivot_contracts",
    "pivoted",
    "product_column",
    "spread",
    "terms_of",
    "unmerged",
    "unpivoted",
    "with_sections",
    "with_values_named",
    "without_hidden",
    "written_numbers",
]
