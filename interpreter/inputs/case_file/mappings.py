"""How to read a kind of file, saved to be used again. Its sections are long forms that need name no file.

Any case file is one, so last quarter's case serves for this quarter's export.
"""

from collections.abc import Mapping
from typing import Any

from ...diagnostics import Code, refusal
from ..file_store import Files
from ..reading_log import ReadingLog, quoted
from .schema import LongForm
from .table_request import Request, merged
from .toml_lines import read_case_file

Settings = dict[str, Any]


def read_mapping(files: Files, name: str, log: ReadingLog) -> dict[str, Settings]:
    """By table."""
    if not name.lower().endswith(".toml"):
        raise refusal(Code.CASE_FILE, f"{quoted(name)} is not a mapping", cure="name a .toml file")
    saved, mapping = read_case_file(files.read(name), name, log), {}
    for table, section in saved.content.items():
        if isinstance(section, Mapping) and {*section} & {*LongForm.model_fields} and "case" not in section:
            form = saved.validate(LongForm, {"file": "", **section}, (table,), log)
            mapping[table] = form.model_dump(exclude_unset=True, exclude={"file", "mapping"}) if form else {}
    return mapping


def with_mapping(form: LongForm, settings: Settings | None, name: str, request: Request) -> LongForm:
    """What the case itself says wins."""
    if settings is None:
        cure = f"give it a [{request.table}] section, with the keys of the long form"
        raise refusal(
            Code.CASE_FILE,
            f"{name} does not say how to read {request.table}",
            request.cell("mapping"),
            cure=cure,
        )
    request.log.note(request.cell("mapping"), f"{request.table} is read as {name} says")
    return LongForm.model_validate(merged(settings, form.model_dump(exclude_unset=True)))
