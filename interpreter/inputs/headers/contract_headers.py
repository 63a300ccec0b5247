"""The headers of a list of futures contracts, as exchanges publish one."""

from ..case_file import Request
from ..grid import Sheet
from .header_spellings import header_key, without_unit

_HEADERS = {
    "product": ("productsymbol", "productcode", "symbol", "sym", "ticker", "product"),
    "contract": ("contract", "contractcode", "contractsymbol"),
    "month": ("contractmonth", "deliverymonth", "month"),
    "year": ("contractyear", "deliveryyear", "year"),
    "price": ("settle", "settlement", "settleprice", "settlementprice"),
}


def lists_contracts(headers: list[str], request: Request) -> bool:
    """Whether these head a list with one row for each contract, which the case does not map itself."""
    if not request.is_monthly:
        return False
    found = contract_columns(headers)
    mapped = {header_key(each) for ours in request.form.columns for each in request.form.headers_for(ours)}
    return (
        "price" in found
        and bool({"product", "contract"} & {*found})
        and header_key(headers[found["price"]]) not in mapped
    )


def heads_months(header: str) -> bool:
    return header_key(without_unit(header)) in ("date", "period", *_HEADERS["month"], *_HEADERS["contract"])


def price_column(sheet: Sheet) -> int:
    return contract_columns([column.header for column in sheet.columns])["price"]


def contract_columns(headers: list[str]) -> dict[str, int]:
    keys = [header_key(without_unit(header)) for header in headers]
    found = {role: [keys.index(name) for name in names if name in keys] for role, names in _HEADERS.items()}
    return {role: positions[0] for role, positions in found.items() if positions}


def heads_terms(header: str) -> bool:
    return header_key(header) in (
        "period",
        "term",
        "tenor",
        "contractperiod",
        "hedgeperiod",
        "settlementperiod",
    )
