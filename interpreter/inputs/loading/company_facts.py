"""Facts taken from a saved copy of the SEC's company facts JSON. The rules give each fact's tags."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import date

from pydantic import BaseModel, FiniteFloat, TypeAdapter, ValidationError

from ...diagnostics import Code, listing, refusal
from ...frozen import frozen
from ...language.program import Figure, Program
from ..case_file import COMPANY_FACTS, CaseFile, CompanyFactsForm, tags_of
from ..file_store import Files, name_from
from ..loaded_case import Cell, Column
from ..reading_log import ReadingLog, quoted
from ..tables import single
from .judgment_entries import value_of

MAX_COMPANY_FACTS_BYTES = 100_000_000


class _Entry(BaseModel):
    """One figure as one filing gave it. `accn` is the filing's accession number."""

    end: date
    val: FiniteFloat
    accn: str
    filed: date


_BY_UNIT = TypeAdapter(dict[str, list[_Entry]])


@frozen
class _Tagged:
    figure: Figure
    tag: str
    unit: str
    entry: _Entry

    @property
    def written(self) -> str:
        return f"{self.entry.val:.15g} {self.unit}"


def read_company_facts(files: Files, case: CaseFile, program: Program, log: ReadingLog) -> dict[str, Column]:
    """All come from one filing, since a later one may restate a line. The case's own facts come first."""
    tagged = [figure for figure in program.facts() if tags_of(figure)]
    written = case.content.get(COMPANY_FACTS)
    if written is None or not tagged or COMPANY_FACTS in (*program.figures, *program.tables):
        return {}
    content = {"file": written} if isinstance(written, str) else written
    if not (form := case.validate(CompanyFactsForm, content, (COMPANY_FACTS,), log)):
        return {}
    facts: dict[str, Column] = {}
    with log.catching(case.cell(COMPANY_FACTS)):
        name = name_from(case.name, form.file)
        company, taxonomies = _opened(files.read(name), name)
        found = _of_period([it for each in tagged for it in _entries(taxonomies, each, name)], form, name)
        filing = _filing(found, form, name)
        log.note(name, f"read for {quoted(company)} at {found[0].entry.end}, from filing {quoted(filing)}")
        for figure in tagged:
            with log.catching(name):
                ours = [each for each in found if each.figure is figure]
                facts |= _fact(ours, filing, name, case, log, warn=not form.filing)
    return facts


def _opened(raw: bytes, name: str) -> tuple[object, dict[str, object]]:
    if len(raw) > MAX_COMPANY_FACTS_BYTES:
        message = f"{name} has {len(raw):,} bytes, and the limit is {MAX_COMPANY_FACTS_BYTES:,}"
        raise refusal(Code.INPUT_LIMIT, message, cure="save one company's facts")
    cure = "save the whole of the SEC's company facts for the issuer, as JSON"
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError):
        raise refusal(Code.INPUT_FILE, f"{name} is not JSON, or is cut short", cure=cure) from None
    if not isinstance(content, dict) or not isinstance(content.get("facts"), dict):
        raise refusal(Code.INPUT_FILE, f"{name} is not a file of company facts", cure=cure)
    return content.get("entityName", "a company with no name"), content["facts"]


def _entries(taxonomies: dict[str, object], figure: Figure, name: str) -> Iterator[_Tagged]:
    for tag in tags_of(figure):
        taxonomy, _, concept = tag.partition(":")
        concepts = taxonomies.get(taxonomy)
        if not isinstance(concepts, dict) or concept not in concepts:
            continue
        held = concepts[concept]
        try:
            by_unit = _BY_UNIT.validate_python(held.get("units") if isinstance(held, dict) else None)
        except ValidationError:
            message = f"{tag} is not laid out as company facts are"
            raise refusal(Code.INPUT_FILE, message, name, cure="save the file again, unedited") from None
        yield from (_Tagged(figure, tag, unit, it) for unit, entries in by_unit.items() for it in entries)


def _of_period(found: list[_Tagged], form: CompanyFactsForm, name: str) -> list[_Tagged]:
    if not found:
        cure = "copy the figures from the filing into the case"
        raise refusal(Code.INPUT_FILE, f"{name} has none of the tags that the rules name", cure=cure)
    ends = sorted({str(each.entry.end) for each in found}, reverse=True)
    wanted = str(form.period_end) if form.period_end else ends[0] if len(ends) == 1 else None
    if wanted not in ends:
        problem = f"has no figures at {quoted(wanted)}" if wanted else "has figures at several dates"
        cure = f'write {COMPANY_FACTS} = {{ file = "...", period_end = DATE }}, with {listing(ends, "or")}'
        raise refusal(Code.CASE_FILE, f"{name} {problem}", cure=cure)
    return [each for each in found if str(each.entry.end) == wanted]


def _filing(found: list[_Tagged], form: CompanyFactsForm, name: str) -> str:
    """Unless the case names one, the first of those that give the most figures."""
    by_date = sorted(found, key=lambda each: each.entry.filed)
    counts = Counter(filing for filing, _ in dict.fromkeys((it.entry.accn, it.figure.name) for it in by_date))
    if form.filing and form.filing not in counts:
        message = f"{name} has no figures for that date from filing {quoted(form.filing)}"
        raise refusal(Code.CASE_FILE, message, cure=f"name {listing([*map(quoted, counts)], 'or')}")
    return form.filing or counts.most_common(1)[0][0]


def _fact(
    found: list[_Tagged], filing: str, name: str, case: CaseFile, log: ReadingLog, *, warn: bool
) -> dict[str, Column]:
    ours = next((each for each in found if each.entry.accn == filing), None)
    if not ours:
        return {}
    figure, cell = ours.figure, Cell(name, column=f"{ours.tag} at {ours.entry.end}", written=ours.written)
    if case.content.get(figure.name) is not None:
        log.note(cell, f"passed over, since the case gives {figure.name} itself")
        return {}
    for other in (each for each in found if each.written != ours.written):
        if other.entry.accn == filing:
            message = f"one filing gives {figure.name} as {quoted(ours.written)} and {quoted(other.written)}"
            raise refusal(Code.BAD_CELL, message, cell, cure=f"give {figure.name} in the case")
    if warn and (other_value := next((each for each in found if each.written != ours.written), None)):
        message = (
            f"{figure.name} is read as {quoted(ours.written)} from filing {quoted(filing)}, "
            f"but is {quoted(other_value.written)} in {quoted(other_value.entry.accn)}"
        )
        log.warn(Code.BAD_CELL, message, cell, cure=f'choose one, with filing = "..." under {COMPANY_FACTS}')
    return {figure.name: single(value_of(ours.written, figure, cell), figure, cell)}
