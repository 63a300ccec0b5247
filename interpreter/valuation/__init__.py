"""The valuation core: arrays in, arrays out, and no policy. docs/arithmetic.md gives the conventions.

1. `wells`, `events`, `timeline` and `decline`: the wells, what befalls them, when, and how they decline.
2. `leases`: a block of wells as `phases` of volume and as margins, on the `grids` of periods x wells.
3. `payout` dates their reversions. `stepwise` values them period by period, `gentle` year by year and
   `steady` in closed form, all by `discounting`. `quadrature` adds up the months of a hyperbolic stretch.
4. `projection` takes every block through these, and adds the `outlays`.
   `statement` gives the same flows line by line.
5. `claims` pays the value out by rank.

A per-row argument is a 1-D array of length n, or of length 1 if all rows share it. A schedule is 2-D,
(n or 1, k): column j is the j-th calendar year from the valuation month's, and the last holds from then on.
Units are USD, bbl, mcf and years. Months are offsets from the valuation month, which is 0.
"""

from .claims import pay_claims
from .decline import DECLINE_BASES, Curve
from .discounting import Discounted, LevelFlow, discount_entries, level_flow
from .events import Capital, Reversions, Segments
from .grids import BLANK, BoolArray, FloatArray, IntArray
from .projection import Projection, project
from .statement import Rates, rates, statements
from .timeline import NEVER, Calendar, Spread
from .wells import Forecast, Wells

__all__ = [
    "BLANK",
    "DECLINE_BASES",
    "NEVER",
    "BoolArray",
    "Calendar",
    "Capital",
    "Curve",
    "Discounted",
    "FloatArray",
    "Forecast",
    "IntArray",
    "LevelFlow",
    "Projection",
    "Rates",
    "Reversions",
    "Segments",
    "Spread",
    "Wells",
    "discount_entries",
    "level_flow",
    "pay_claims",
    "project",
    "rates",
    "statements",
]
