"""The built-ins that rules can `calculate`: what each takes and gives. The engine carries them out."""

from dataclasses import dataclass
from enum import StrEnum

from .types import Scalar


class Extent(StrEnum):
    """The most that an argument may vary by."""

    ONE = "one value"
    ROW = "a value for each row"
    SCHEDULE = "a value for each row and year"
    ENTRY = "a column of a related table"


@dataclass(frozen=True)
class Slot:
    """`type` is written as in a rule; `id` refers to the calculation's table. No default means required.

    Each `amount` of one call is in the same unit, whichever that is.
    """

    type: str
    extent: Extent = Extent.ROW
    default: Scalar | None = None


@dataclass(frozen=True)
class Signature:
    """The ENTRY arguments are given together, or not at all."""

    arguments: dict[str, Slot]
    outputs: dict[str, Slot]
    needs_timeline: bool = True


_END_DATE = Slot("date", default=2_932_896.0)  # the last day of 9999

_CASH_FLOW_OUTPUTS = {
    "pv": Slot("USD"),
    "undiscounted": Slot("USD"),
    "cash_flow": Slot("USD", Extent.SCHEDULE),
}

SIGNATURES = {
    "well_cash_flows": Signature(
        {
            "valuation_date": Slot("date", Extent.ONE),
            "horizon": Slot("years", Extent.ONE),
            "period": Slot("years", Extent.ONE),
            "discount_rate": Slot("percent"),
            "start_date": Slot("date"),
            "end_date": _END_DATE,
            "decline_basis": Slot("option"),
            "terminal_decline": Slot("percent", default=0.0),
            "oil_rate": Slot("bbl/day", default=0.0),
            "oil_decline": Slot("percent", default=0.0),
            "oil_b": Slot("number", default=0.0),
            "gas_rate": Slot("mcf/day", default=0.0),
            "gas_decline": Slot("percent", default=0.0),
            "gas_b": Slot("number", default=0.0),
            "forecast_for": Slot("id", Extent.ENTRY, ""),
            "forecast_date": Slot("period", Extent.ENTRY, 0.0),
            "forecast_oil": Slot("bbl", Extent.ENTRY, 0.0),
            "forecast_gas": Slot("mcf", Extent.ENTRY, 0.0),
            "working_interest": Slot("percent"),
            "net_revenue_interest": Slot("percent"),
            "lease_nri": Slot("percent"),
            "net_profits_share": Slot("percent", default=0.0),
            "shrink": Slot("percent", default=0.0),
            "ngl_yield": Slot("bbl/mmcf", default=0.0),
            "oil_price": Slot("USD/bbl", Extent.SCHEDULE, 0.0),
            "gas_price": Slot("USD/mcf", Extent.SCHEDULE, 0.0),
            "ngl_price": Slot("USD/bbl", Extent.SCHEDULE, 0.0),
            "oil_severance": Slot("percent", Extent.SCHEDULE, 0.0),
            "gas_severance": Slot("percent", Extent.SCHEDULE, 0.0),
            "ad_valorem": Slot("percent", Extent.SCHEDULE, 0.0),
            "fixed_cost": Slot("USD/month", Extent.SCHEDULE, 0.0),
            "oil_cost": Slot("USD/bbl", Extent.SCHEDULE, 0.0),
            "gas_cost": Slot("USD/mcf", Extent.SCHEDULE, 0.0),
            "capex": Slot("USD", default=0.0),
            "abandonment_cost": Slot("USD", default=0.0),
            "salvage": Slot("USD", default=0.0),
        },
        {**_CASH_FLOW_OUTPUTS, "gross_oil": Slot("bbl"), "gross_gas": Slot("mcf"), "life": Slot("years")},
    ),
    "dated_cash_flows": Signature(
        {
            "valuation_date": Slot("date", Extent.ONE),
            "discount_rate": Slot("percent"),
            "end_date": _END_DATE,
            "amount_for": Slot("id", Extent.ENTRY),
            "date": Slot("period", Extent.ENTRY),
            "amount": Slot("USD", Extent.ENTRY),
        },
        _CASH_FLOW_OUTPUTS,
    ),
    "level_flow": Signature(
        {
            "valuation_date": Slot("date", Extent.ONE),
            "discount_rate": Slot("percent"),
            "first_month": Slot("date"),
            "last_month": Slot("date"),
        },
        {"time": Slot("years", Extent.SCHEDULE), "discounted_time": Slot("years", Extent.SCHEDULE)},
    ),
    "waterfall": Signature(
        {
            "available": Slot("amount"),
            "claim": Slot("amount"),
            "seniority": Slot("rank", default=0.0),
            "group": Slot("key", default=0.0),
        },
        {"paid": Slot("amount")},
        needs_timeline=False,
    ),
}
