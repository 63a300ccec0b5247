"""The shape of a case file, as pydantic models and JSON Schema made from the rules' declarations.

The models check keys and structure. Values are left to `cells`, which knows units and how people write.
"""

import datetime
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema, create_model

from ...language.program import Figure, Kind, Program
from ..cells import Order

COMPANY_FACTS = "company_facts"
RATES = "exchange_rates"

_STRICT = ConfigDict(extra="forbid", strict=True, defer_build=True)
_ONE = {"type": ["string", "number", "boolean"]}
One = Annotated[Any, WithJsonSchema(_ONE)]
Several = Annotated[Any, WithJsonSchema({"anyOf": [_ONE, {"type": "array", "items": _ONE}]})]


class LongForm(BaseModel):
    """A table in a file, and how to read it."""

    model_config = _STRICT

    file: str
    sheet: str | int | None = Field(default=None, description="The sheet's name, or its position from 1.")
    mapping: str | None = Field(default=None, description="A TOML file that says how to read this table.")
    range: str | None = Field(default=None, description="The cells that hold the table, such as B3:F40.")
    transposed: bool = Field(default=False, description="Whether the headers run down the page.")
    header: int | None = Field(default=None, ge=0, description="The header's row, or 0 if there is none.")
    columns: dict[str, str | Annotated[list[str], Field(min_length=1, max_length=20)]] = Field(
        default={}, description='Our name = their header, "column F", or a list of them to join.'
    )
    units: dict[str, str] = Field(default={}, description="Our name = the unit of their numbers.")
    values: dict[str, dict[str, One]] = Field(default={}, description="For each column, their code = ours.")
    fill: dict[str, One] = Field(default={}, description="A value for each blank or absent cell of a column.")
    fill_down: list[str] = Field(default=[], description="Columns in which a blank repeats the cell above.")
    negative: list[str] = Field(default=[], description="Columns whose signs are the reverse of ours.")
    hidden: Literal["read", "skip"] | None = Field(default=None, description="What to do with hidden cells.")
    keep: dict[str, Several] = Field(default={}, description="Column = the values whose rows are read.")
    ignore: list[str] = Field(default=[], description="Their headers that are not to be read.")
    dates: Order | None = Field(default=None, description="The order in a date such as 03/04/2027.")
    epoch: datetime.date | None = Field(default=None, description="Day 0, for dates saved as numbers.")
    periods: Literal["ending", "starting", "months"] | None = Field(
        default=None, description="Whether each date ends its row's period, starts it, or is a single month."
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark of numbers saved as text."
    )
    encoding: str | None = Field(default=None, description="The code page of a text file, such as cp1251.")

    def headers_for(self, name: str) -> list[str]:
        theirs = self.columns.get(name, [])
        return [theirs] if isinstance(theirs, str) else theirs


class LinkForm(BaseModel):
    """A table that another case works out."""

    model_config = _STRICT

    case: str
    table: str | None = Field(default=None, description="Its name in that case.")
    columns: dict[str, str] = Field(default={}, description="Our name = theirs.")


class CompanyFactsForm(BaseModel):
    """A saved copy of the SEC's company facts, from which the facts that have tags are taken."""

    model_config = _STRICT

    file: str
    period_end: One = Field(default=None, description="The date of the figures, such as 2019-12-31.")
    filing: str | None = Field(default=None, description="The accession number of the filing to read.")


class JudgmentForm(BaseModel):
    """A departure from a figure's normal value."""

    model_config = _STRICT

    name: str
    value: One
    because: str = Field(description="The reason, which the report prints.")
    id: Several = Field(default=None, description="The row or rows that it is for.")
    where: dict[str, Several] | None = Field(
        default=None, description="Column = the values that choose its rows."
    )


def tags_of(fact: Figure) -> list[str]:
    """A fact's other names that are XBRL tags, such as us-gaap:Assets."""
    return [each.header for each in fact.spellings if ":" in each.header]


def input_tables(program: Program) -> list[str]:
    return [name for name, table in program.tables.items() if not table.derived]


@lru_cache(maxsize=16)
def case_model(program: Program) -> type[BaseModel]:
    """A table's model is built only if a case gives its rows, so here any value stands for one."""
    return _case_model(program, dict.fromkeys([*input_tables(program), "judgment"], Any))


@lru_cache(maxsize=128)
def row_model(program: Program, table: str) -> type[BaseModel]:
    fields = {figure.short_name: _field(figure) for figure in program.facts(table)}
    return _model(table, fields, program.worded(program.tables[table].notes.summary))


def case_schema(program: Program) -> dict[str, Any]:
    """The JSON Schema of a case file for these rules."""
    tables: dict[str, Any] = {"judgment": list[JudgmentForm]}
    for name in input_tables(program):
        rows: Any = row_model(program, name)
        tables[name] = str | list[rows] | LongForm | LinkForm
    schema = _case_model(program, tables).model_json_schema()
    definitions = schema["$defs"]
    for name in input_tables(program):
        definitions[name]["required"] = [program.figures[key].short_name for key in program.tables[name].keys]
    judged = [figure for figure in program.figures.values() if figure.judgment]
    if names := sorted({name for figure in judged for name in (figure.name, figure.short_name)}):
        definitions[JudgmentForm.__name__]["properties"]["name"]["enum"] = names
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def describe(figure: Figure) -> str:
    """What a figure's value must be, and what it means."""
    kind = f"the id of a {figure.type.link}" if figure.type.link else str(figure.type)
    return f"{', '.join([kind, *map(str, figure.limits)])}. {figure.summary}".strip()


def _case_model(program: Program, tables: Mapping[str, Any]) -> type[BaseModel]:
    fields = {figure.name: _field(figure) for figure in program.facts()}
    fields = {RATES: dict[str, str], **fields, **tables, "criteria": str, "name": str}
    if any(map(tags_of, program.facts())):
        fields.setdefault(COMPANY_FACTS, Annotated[Any, WithJsonSchema(_company_facts_schema())])
    return _model("Case", fields, f"A case for {program.name}, edition {program.edition}.")


def _company_facts_schema() -> dict[str, Any]:
    return {"anyOf": [{"type": "string"}, CompanyFactsForm.model_json_schema()]}


def _model(name: str, fields: Mapping[str, Any], summary: str) -> type[BaseModel]:
    # Aliases, since a rule set may call a column anything, even `copy` or `model_config`.
    aliased: dict[str, Any] = {
        f"field_{index}": (type, Field(default_factory=lambda: None, alias=key, title=key))
        for index, (key, type) in enumerate(fields.items())
    }
    return create_model(name, __config__=_STRICT, __doc__=summary, **aliased)


def _field(figure: Figure) -> Any:
    types: Mapping[Kind, Sequence[str]] = {
        Kind.BOOLEAN: ["boolean", "string"],
        Kind.NUMBER: ["number", "string"],
    }
    schema: dict[str, Any] = {
        "type": types.get(figure.type.kind, ["string", "integer"]),
        "description": describe(figure),
    }
    if figure.type.choice:
        # Not an enum, because any case and the rules' other spellings are read too.
        schema["examples"] = list(figure.type.choice.as_written)
    bounds = {"<": "exclusiveMaximum", "<=": "maximum", ">": "exclusiveMinimum", ">=": "minimum"}
    if figure.type.kind is Kind.NUMBER:
        schema |= {bounds[limit.operator]: limit.bound / figure.type.unit.factor for limit in figure.limits}
    return Annotated[Any, WithJsonSchema(schema)]
