"""A case's accepted results, stored beside it with one value to a line."""

import hashlib
import json
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ...audit.explaining import criteria_data
from ...diagnostics import Code, refusal
from ...inputs import Case
from ...language.identity import Identity, released_with_text
from ...language.program import Program
from ...storage import refuse_out_of_bounds
from ...version import __version__
from ..movement import Ids, Place, Series, Snapshot, listed
from ..portfolio import digest_of

BASELINE_FORMAT = 1
MAX_BASELINE_BYTES = 1_000_000_000

_Value = Annotated[float, Field(allow_inf_nan=False)] | bool | str | None


class _Stored(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True)


class StoredFigure(_Stored):
    """A figure in a table has `rows`, by id. Any other has a `value`."""

    figure: str
    year: int | None = None
    unit: str | None = None
    rating: bool = False
    value: _Value = None
    rows: dict[str, _Value] | None = None

    @model_validator(mode="after")
    def _numbers_have_units(self) -> "StoredFigure":
        values = (each for each in [self.value, *(self.rows or {}).values()] if each is not None)
        if any(isinstance(each, float) != bool(self.unit) for each in values):
            raise ValueError(f"the values of {self.figure} do not fit its unit")
        return self

    @staticmethod
    def of(place: Place, series: Series) -> "StoredFigure":
        values = listed(series.values)
        cells = (
            {"value": values[0]}
            if series.ids == [None]
            else {"rows": dict(zip(series.ids, values, strict=True))}
        )
        said = {"figure": place[0], "year": place[1], "unit": series.unit, "rating": series.is_rating}
        return StoredFigure.model_validate({name: it for name, it in said.items() if it} | cells)

    def series(self) -> Series:
        ids: Ids = [None] if self.rows is None else list(self.rows)
        values = [self.value] if self.rows is None else list(self.rows.values())
        return Series(ids, np.array(values, float if self.unit else object), self.unit, self.rating)


class Origin(_Stored):
    """What the results came from: the tool's version, and SHA-256 hashes of the rules and of each input."""

    tool: str
    rules: str
    inputs: dict[str, str]

    @staticmethod
    def of(program: Program, case: Case) -> "Origin":
        files = case.files
        linked = linked_programs(case).values()
        # Line ends are left out of it, since version control changes them from machine to machine.
        inputs = {
            name: hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
            for name, content in sorted(files.contents.items())
        }
        return Origin(tool=__version__, rules=digest_of(program, *linked), inputs=inputs)


class StoredRules(BaseModel):
    """`criteria`, as a result has it. The first release stored only the name and the edition."""

    model_config = ConfigDict(strict=True, extra="allow", frozen=True)

    name: str = ""
    edition: str = ""
    fingerprint: str = ""
    revision: int | None = None
    modified: bool = False
    uses: list["StoredRules"] = []

    def identity(self) -> Identity:
        uses = tuple(each.identity() for each in self.uses)
        return Identity(self.name, self.edition, self.fingerprint, self.revision, self.modified, uses)


def linked_programs(case: Case) -> dict[str, Program]:
    """The rules of each case that this one took a table from, by its file."""
    return {name: each for name, each in sorted(case.files.programs.items()) if name != case.file}


class Baseline(_Stored):
    """The first release stored no `linked` and no `warnings`."""

    format: int
    name: str
    criteria: StoredRules
    linked: dict[str, StoredRules] = {}
    origin: Origin
    out_of_scope: str | None
    warnings: list[str] | None = None
    figures: list[StoredFigure]

    def identity(self) -> Identity:
        stored = self.criteria.identity()
        if stored.fingerprint:
            return stored
        return released_with_text(stored.name, stored.edition, self.origin.rules) or stored

    def snapshot(self) -> Snapshot:
        return {(each.figure, each.year): each.series() for each in self.figures}


def baseline_text(
    program: Program, case: Case, origin: Origin, snapshot: Snapshot, outside: str | None, warnings: list[str]
) -> bytes:
    baseline = Baseline(
        format=BASELINE_FORMAT,
        name=case.name,
        criteria=StoredRules(**criteria_data(program)),
        linked={name: StoredRules(**criteria_data(each)) for name, each in linked_programs(case).items()},
        origin=origin,
        out_of_scope=outside,
        warnings=warnings,
        figures=[StoredFigure.of(place, series) for place, series in snapshot.items()],
    )
    return baseline.model_dump_json(indent=2, exclude_unset=True).encode() + b"\n"


def read_baseline(path: Path) -> Baseline | None:
    """None if there is none yet. One that cannot be read is an error, so that it is never written over."""
    damaged = "restore it from version control, or delete it and accept the results again"
    try:
        if not path.exists():
            return None
        if not path.is_file() or path.stat().st_size > MAX_BASELINE_BYTES:
            raise refusal(
                Code.BASELINE,
                f"this baseline is not a file of at most {MAX_BASELINE_BYTES:,} bytes",
                path,
                cure=damaged,
            )
        refuse_out_of_bounds(path)
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise refusal(
            Code.BASELINE,
            f"cannot read this baseline: {error.strerror}",
            path,
            cure="check that you may open it",
        ) from None
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise refusal(
            Code.BASELINE, f"this baseline is damaged: it is not JSON{where}", path, cure=damaged
        ) from None
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > BASELINE_FORMAT:
        problem = f"this baseline is in format {version}, which is too new for wellcited {__version__}"
        raise refusal(Code.BASELINE, problem, path, cure="upgrade wellcited")
    if version != BASELINE_FORMAT:
        raise refusal(
            Code.BASELINE,
            "this baseline is damaged: it does not say which format it is in",
            path,
            cure=damaged,
        )
    try:
        return Baseline.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        problem = f"this baseline is damaged at {'.'.join(map(str, first['loc']))}: {first['msg'].lower()}"
        raise refusal(Code.BASELINE, problem, path, cure=damaged) from None
