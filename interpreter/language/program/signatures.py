"""The built-ins that rules can `calculate`: what each takes and gives. The engine carries them out."""

import math
from dataclasses import replace
from enum import StrEnum

from ...frozen import frozen
from .types import Scalar

_NONE = math.inf  # how `none` travels to a built-in and back


class Extent(StrEnum):
    """The most that an argument may vary by."""

    ONE = "one value"
    ROW = "a value for each row"
    SCHEDULE = "a value for each row and year"
    ENTRY = "a column of a related table"


@frozen
class Slot:
    """`type` is written as in a rule; `id` refers to the calculation's table. No default means required.

    Each `amount` of one call is in the same unit, whichever that is. `related` names the table of an ENTRY.
    A slot that is `optional` may be left out, and may be `none`.
    """

    type: str
    extent: Extent = Extent.ROW
    default: Scalar | None = None
    related: str = ""

    @property
    def optional(self) -> bool:
        return self.default == _NONE


@frozen
class Signature:
    """The arguments from one related table are given together, or not at all. One of them is an `id`."""

    arguments: dict[str, Slot]
    outputs: dict[str, Slot]
    needs_timeline: bool = True

    @property
    def relations(self) -> dict[str, list[str]]:
        """The arguments that each related table gives."""
        found: dict[str, list[str]] = {}
        for name, slot in self.arguments.items():
            if slot.related:
                found.setdefault(slot.related, []).append(name)
        return found


def _entries(related: str, **slots: Slot) -> dict[str, Slot]:
    return {name: replace(slot, extent=Extent.ENTRY, related=related) for name, slot in slots.items()}


def _optional(type: str) -> Slot:
    return Slot(type, default=_NONE)


_OWNER = Slot("id", default="")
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
            "oil_terminal_decline": _optional("percent"),
            "gas_terminal_decline": _optional("percent"),
            "oil_rate": Slot("bbl/day", default=0.0),
            "oil_decline": Slot("percent", default=0.0),
            "oil_b": Slot("number", default=0.0),
            "gas_rate": Slot("mcf/day", default=0.0),
            "gas_decline": Slot("percent", default=0.0),
            "gas_b": Slot("number", default=0.0),
            **_entries(
                "forecast",
                forecast_for=_OWNER,
                forecast_date=Slot("period", default=0.0),
                forecast_oil=Slot("bbl", default=0.0),
                forecast_gas=Slot("mcf", default=0.0),
            ),
            "keeps_oil_curve": Slot("yes/no", default=False),
            "keeps_gas_curve": Slot("yes/no", default=False),
            **_entries(
                "segment",
                segment_for=_OWNER,
                segment_start=Slot("date", default=0.0),
                segment_oil_rate=_optional("bbl/day"),
                segment_oil_decline=_optional("percent"),
                segment_oil_b=_optional("number"),
                segment_gas_rate=_optional("mcf/day"),
                segment_gas_decline=_optional("percent"),
                segment_gas_b=_optional("number"),
            ),
            "volume_factor": Slot("percent", default=1.0),
            **_entries(
                "reversion",
                reversion_for=_OWNER,
                reversion_date=_optional("date"),
                reversion_balance=_optional("USD"),
                reversion_working_interest=Slot("percent", default=0.0),
                reversion_net_revenue_interest=Slot("percent", default=0.0),
            ),
            **_entries(
                "capital",
                capital_for=_OWNER,
                capital_date=Slot("date", default=0.0),
                capital_amount=Slot("USD", default=0.0),
            ),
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
        {
            **_CASH_FLOW_OUTPUTS,
            "gross_oil": Slot("bbl"),
            "gross_gas": Slot("mcf"),
            "life": Slot("years"),
            "last_production": _optional("date"),
            "oil_switch": _optional("date"),
            "gas_switch": _optional("date"),
            "first_reversion": _optional("date"),
        },
    ),
    "dated_cash_flows": Signature(
        {
            "valuation_date": Slot("date", Extent.ONE),
            "discount_rate": Slot("percent"),
            "end_date": _END_DATE,
            **_entries(
                "amount",
                amount_for=Slot("id"),
                date=Slot("period"),
                first_month=_optional("date"),
                amount=Slot("USD"),
            ),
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
