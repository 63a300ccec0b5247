"""A case as files that read back to it, where some of it came from a mapping or a data frame."""

import io
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...diagnostics import Code, WellcitedError, refusal
from ...inputs import Case, Files, InputTable, Judgment, LinkedTable
from ...inputs.case_file import toml_of
from ...inputs.loading import read_case
from ...language.program import Figure, Plain, Program, Scalar, plain


class HeldFiles(Files):
    """Reads only what it was given."""

    def __init__(self, contents: Mapping[str, bytes], programs: Mapping[str, Program]) -> None:
        super().__init__(Path())
        self.contents, self.programs = dict(contents), dict(programs)

    def fetch(self, name: str) -> bytes:
        raise refusal(Code.RECORD, f"the record has no copy of {name}")

    def rules(self, case: str, criteria: str) -> Program:
        if case not in self.programs:
            raise refusal(Code.RECORD, f"the record has no rules for {case}")
        return self.programs[case]


def as_files(program: Program, case: Case) -> tuple[str, dict[str, bytes]]:
    """The name of a case file that gives this case, and the files to keep, by name."""
    contents = dict(case.files.contents)
    if case.files.hold_all or _reads_back(program, case):
        return case.file, contents
    stem = "as-run"
    while any(name.casefold().startswith(stem) for name in contents):
        stem = f"_{stem}"
    content: dict[str, object] = {"criteria": f"{program.name}@{program.edition}", "name": case.name}
    for name, column in case.facts.items():
        if column.given[0]:
            content[name] = written(column.values[0], program.figures[name])
    for name, table in case.tables.items():
        if isinstance(table, LinkedTable):
            content[name] = {"case": table.case, "table": table.table, "columns": table.columns}
        elif table.count:
            content[name] = file = f"{stem}-{name}.parquet"
            contents[file] = _parquet(program, table)
        else:
            content[name] = []
    lines = ["# Written out by wellcited, since some of this case was not in files.", *_pairs(content)]
    for judgment in case.judgments:
        lines += ["", "[[judgment]]", *_pairs(_judgment(program, judgment))]
    contents[f"{stem}.toml"] = "\n".join([*lines, ""]).encode()
    return f"{stem}.toml", contents


def written(value: Scalar, figure: Figure) -> Plain:
    """A held value as a case would give it. A bare share is taken as a fraction only below 1."""
    text = plain(value, figure.type)
    if isinstance(text, float) and figure.type.unit.is_percent and abs(text) >= 1:
        return f"{text * 100:.15g}%"
    return text


def _reads_back(program: Program, case: Case) -> bool:
    """A caller may have put other tables in place of the case file's own, and only reading it again shows."""
    try:
        _, again = read_case(HeldFiles(case.files.contents, {}), case.file, program)
    except WellcitedError:
        return False
    return again.tables.keys() == case.tables.keys() and all(
        _same_table(table, again.tables[name]) for name, table in case.tables.items()
    )


def _same_table(ours: InputTable | LinkedTable, theirs: InputTable | LinkedTable) -> bool:
    if isinstance(ours, LinkedTable) or isinstance(theirs, LinkedTable):
        return ours == theirs
    return (ours.count, ours.columns.keys()) == (theirs.count, theirs.columns.keys()) and all(
        np.array_equal(column.values, theirs.columns[name].values)
        and np.array_equal(column.given, theirs.columns[name].given)
        for name, column in ours.columns.items()
    )


def _parquet(program: Program, table: InputTable) -> bytes:
    """Parquet has no quoting and no encoding to be guessed at, so each cell reads back as it was."""
    import pyarrow  # Slow to load.
    import pyarrow.parquet

    columns = {}
    for name, column in table.columns.items():
        figure, values = program.figures[name], column.values.tolist()
        cells = {each: written(each, figure) for each in set(column.values[column.given].tolist())}
        if len({type(each) for each in cells.values()}) > 1:
            cells = {each: str(cell) for each, cell in cells.items()}
        given = zip(values, column.given.tolist(), strict=True)
        columns[figure.short_name] = [cells[value] if is_given else None for value, is_given in given]
    file = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), file)
    return file.getvalue()


def _judgment(program: Program, judgment: Judgment) -> dict[str, object]:
    where = {
        program.figures[name].short_name: [written(each, program.figures[name]) for each in values]
        for name, values in judgment.where.items()
    }
    return {
        "name": judgment.figure,
        "value": written(judgment.value, program.figures[judgment.figure]),
        "id": list(judgment.ids) or None,
        "where": where or None,
        "because": judgment.because,
    }


def _pairs(content: Mapping[str, object]) -> list[str]:
    return [f"{key} = {toml_of(value)}" for key, value in content.items() if value is not None]
