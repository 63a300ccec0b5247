"""Folders to start from: an example case, a draft from the user's files, and a copy of the rules."""

import json
import os
import re
import shutil
import tomllib
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .diagnostics import Code, WellcitedError, listing, refusal
from .language import library
from .language.program import Program, portable_files
from .signing import approval_files
from .storage import refuse_out_of_bounds, saving_folder

if TYPE_CHECKING:
    from .inputs.drafting import Draft

EXAMPLE = "example"


def other_examples(criteria: str | os.PathLike[str]) -> dict[str, Path]:
    """Beside `example`, a rule set may have folders called `example-NAME`."""
    cases = sorted(library.locate(criteria).glob(f"{EXAMPLE}-*/case.toml"))
    return {case.parent.name.removeprefix(f"{EXAMPLE}-"): case.parent for case in cases}


def new_case(
    criteria: str | os.PathLike[str], folder: Path, *, xlsx: bool = False, example: str = ""
) -> Path:
    """Writes the example case for some criteria, and gives the path of its case file."""
    source = library.locate(criteria)
    program = library.load(criteria)
    others = other_examples(criteria)
    if example and example not in others:
        cure = f"name {listing([*others], 'or')}, or leave --example out" if others else "leave --example out"
        raise refusal(Code.USAGE, f"{program.name} has no example called {example}", cure=cure)
    if not example and not (source / EXAMPLE / "case.toml").is_file():
        cure = f"write one in {source / EXAMPLE / 'case.toml'}"
        raise refusal(Code.USAGE, f"{program.name} has no example case", cure=cure)
    with saving_folder(folder) as draft:
        _copy(others.get(example, source / EXAMPLE), draft)
        _point_at(_name_from(folder, source, program), draft / "case.toml")
        if xlsx:
            _to_workbooks(program, draft / "case.toml")
    return folder / "case.toml"


def case_from(
    criteria: str | os.PathLike[str], folder: Path, sources: Sequence[Path], mappings: Sequence[Path] = ()
) -> "Draft":
    """Copies the user's files to a folder, and drafts a case for them there."""
    # Slow to load: numpy and pydantic.
    from .inputs import Files
    from .inputs.drafting import draft_case
    from .inputs.loading import open_case

    source, program = library.locate(criteria), library.load(criteria)
    example = (
        open_case(source / EXAMPLE / "case.toml", program)[1]
        if (source / EXAMPLE / "case.toml").is_file()
        else None
    )
    names = [path.name for path in sources]
    if twice := [name for name in names if [each.casefold() for each in names].count(name.casefold()) > 1]:
        raise refusal(Code.USAGE, f"two of the files are called {twice[0]}", cure="rename one")
    with saving_folder(folder) as draft:
        for path in sources:
            (draft / path.name).write_bytes(Files().read(os.fspath(path)))
        named = _name_from(folder, source, program)
        drafted = draft_case(
            Files(draft),
            names,
            program,
            named,
            mappings=mappings,
            example=example,
            needs=partial(_lacking, program),
        )
        (draft / "case.toml").write_text(drafted.text, "utf-8")
    return drafted


def sample_folders() -> dict[str, Path]:
    """The made-up portfolio and policies, which stand beside the shipped rules."""
    root = library.shipped_root().parent / "examples"
    return {each.name: each for each in sorted(root.glob("*")) if any(each.glob("**/case.toml"))}


def copy_sample(source: Path, folder: Path) -> None:
    """A table that it borrows from the shipped rules comes with it."""
    with saving_folder(folder) as draft:
        _copy(source, draft)
        for case in draft.glob("case.toml"):
            text = case.read_text("utf-8")
            for borrowed in re.findall(r'"(\.\./\.\./criteria/[^"]+)"', text):
                shutil.copyfile(source / borrowed, draft / Path(borrowed).name)
                text = text.replace(borrowed, Path(borrowed).name)
            case.write_text(text, "utf-8")


def blank_case(criteria: str | os.PathLike[str], folder: Path) -> Path:
    """Writes a case that only names its rules, and gives its path."""
    named = criteria_from(folder, criteria)
    with saving_folder(folder) as draft:
        (draft / "case.toml").write_text(f"criteria = {json.dumps(named, ensure_ascii=False)}\n", "utf-8")
    return folder / "case.toml"


def criteria_from(folder: Path, criteria: str | os.PathLike[str]) -> str:
    """What a case in that folder calls these rules."""
    return _name_from(folder, library.locate(criteria), library.load(criteria))


def _lacking(program: Program, case: Mapping[str, Any]) -> list[str]:
    from .engine.runs import run_file

    try:
        run_file(case, program)
    except WellcitedError as error:
        # The rules' own refusals name in their cure the facts that would meet them.
        cures = " ".join(each.cure for each in error.diagnostics if each.code is Code.REFUSED)
        named = {*re.findall(r"\w+", cures)} - {*case}
        return [
            *(each.subject for each in error.diagnostics if each.code is Code.MISSING_FACT),
            *(fact.name for fact in program.facts() if fact.name in named),
        ]
    return []


def _name_from(folder: Path, source: Path, program: Program) -> str:
    """What a case in that folder calls the rules."""
    is_shipped = source in library.shipped().get(program.name, {}).values()
    return f"{program.name}@{program.edition}" if is_shipped else _path_from(folder, source)


def copy_criteria(criteria: str | os.PathLike[str], folder: Path) -> None:
    source = library.locate(criteria)
    with saving_folder(folder) as draft:
        rule_set = library.read_rule_set(source)
        for path, text in (*portable_files(rule_set), *approval_files(rule_set)):
            (draft / path).parent.mkdir(parents=True, exist_ok=True)
            (draft / path).write_bytes(text)
        for example in (source / EXAMPLE, *other_examples(criteria).values()):
            if (example / "case.toml").is_file():
                _copy(example, draft / example.name)
                _point_at("..", draft / example.name / "case.toml")


def _point_at(criteria: str, case: Path) -> None:
    line = f"criteria = {json.dumps(criteria, ensure_ascii=False)}"
    text = library.read_source(case).text
    case.write_text(re.sub(r"(?m)^criteria\s*=.*$", lambda _: line, text, count=1), "utf-8")


def _copy(source: Path, target: Path) -> None:
    """Without the permissions, since an installed package may be read-only."""
    for path in source.rglob("*"):
        if path.is_file():
            refuse_out_of_bounds(path)
            (target / path.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target / path.relative_to(source))


def _path_from(folder: Path, rules: Path) -> str:
    try:
        relative = Path(os.path.relpath(rules.resolve(), folder.resolve()))
    except ValueError:  # On another drive.
        return rules.resolve().as_posix()
    return relative.as_posix()


def _to_workbooks(program: Program, path: Path) -> None:
    """Turns each table that the case keeps in a CSV file into a workbook."""
    # Slow to load: numpy and pydantic.
    from .inputs import InputTable
    from .inputs.drafting import workbook_template
    from .inputs.loading import open_case

    (_, case), text, draft = open_case(path, program), path.read_text("utf-8"), path.parent
    for table, file in tomllib.loads(text).items():
        rows = case.tables.get(table)
        if isinstance(rows, InputTable) and isinstance(file, str) and file.endswith(".csv"):
            workbook = f"{file.removesuffix('.csv')}.xlsx"
            (draft / workbook).write_bytes(workbook_template(program, table, rows))
            (draft / file).unlink()
            text = text.replace(f'"{file}"', f'"{workbook}"')
    path.write_text(text, "utf-8")
