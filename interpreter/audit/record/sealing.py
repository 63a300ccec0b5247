"""Writes the audit trail: the report, the results, and a sealed copy of all that they were made from."""

import hashlib
import posixpath
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

from ...diagnostics import Code, InputError, listing, refusal
from ...engine.runs import Run
from ...language.program import Program, portable_files
from ...signing import approval_files
from ...storage import saving_folder
from ...version import __version__
from ..analyses import analyse_run
from ..explaining import result_json, warning_text
from ..manifest import (
    MANIFEST,
    PAGE,
    RESULT,
    SIGNATURES,
    WORKBOOK,
    Manifest,
    hash_of,
    is_plain,
    read_manifest,
)
from ..rendering import slug
from ..report import report_page, write_spreadsheet
from ..survey import Fate, hashes_with_lf, survey_of
from .environment import library_versions, unit_definitions
from .shown_figures import marked_in
from .transcript import as_files, written


def write_record(run: Run, folder: Path, article: Path | None = None) -> None:
    """`article` is quoted in the page, and not copied. Only an untouched, unsigned record is replaced."""
    quotes = _quotes(run.program, article) if article else {}
    with saving_folder(folder, _is_record) as draft:
        with (draft / RESULT).open("w", encoding="ascii", newline="") as file:
            file.writelines(result_json(run))
        found = analyse_run(run)  # Before the copies, since another reading may need a linked case's files.
        manifest, copies = _copies(run)
        for name, content in copies.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
            manifest.sha256[name] = hashlib.sha256(content).hexdigest()
        page = report_page(found, quotes, manifest).encode(errors="backslashreplace")
        (draft / PAGE).write_bytes(page)
        manifest.marked = marked_in(page, write_spreadsheet(found, draft / WORKBOOK))
        manifest.sha256_with_lf = hashes_with_lf({**copies, PAGE: page})
        manifest.sha256 |= {name: hash_of(draft / name) for name in (RESULT, PAGE, WORKBOOK)}
        (draft / MANIFEST).write_bytes(manifest.to_bytes())


def reading_warnings(run: Run) -> list[str]:
    """Those in the tool's own words, and not the rules'."""
    return [warning_text(it) for each in run.with_linked for it in (*each.case.warnings, *each.doubts)]


def _quotes(program: Program, article: Path) -> dict[str, str]:
    from ...articles import quotations, read_article  # Slow to load, and seldom needed.

    if not (quotes := quotations(program, read_article(article))):
        cure = f"give the article that these rules cite: {program.rule_set.header.title}"
        raise refusal(Code.ARTICLE, f"{article} has none of the paragraphs of {program.name}", cure=cure)
    return quotes


def _is_record(folder: Path) -> bool:
    """Raises InputError for a record in which someone has left work of their own."""
    try:
        manifest = read_manifest(folder)
    except InputError:
        return False
    survey = survey_of(folder, manifest)
    if survey.signatures:
        lost = listing(survey.signatures, most=3)
        message = f"{folder} already holds a signed record, and a new one would lose {lost}"
        cure = f"name a new or empty folder; or to give up the signatures, delete {folder / SIGNATURES} first"
        raise refusal(Code.OUTPUT, message, cure=cure)
    fates = survey.altered | dict.fromkeys(survey.beside, Fate.ADDED)
    if altered := [f"{name} {fate}" for name, fate in fates.items() if fate is not Fate.MISSING]:
        message = f"{folder} already holds a record in which {listing(altered, most=5)}"
        raise refusal(Code.OUTPUT, message, cure="name a new or empty folder, so that nothing is lost")
    return True


def _copies(run: Run) -> tuple[Manifest, dict[str, bytes]]:
    """The manifest, as yet without its hashes, and each copy by its path in the record."""
    case, contents = as_files(run.program, run.case)
    inputs = _input_paths(contents)
    programs = {name: each for name, each in run.case.files.programs.items() if name != run.case.file}
    rules = _rule_folders({case: run.program, **programs})
    copies = {inputs[name]: content for name, content in contents.items()}
    for name, program in {case: run.program, **programs}.items():
        files = (*portable_files(program.rule_set), *approval_files(program.rule_set))
        copies |= {f"{rules[name]}/{path}": text for path, text in files}
    manifest = Manifest(
        version=__version__,
        libraries=library_versions(),
        units=unit_definitions(),
        case=case,
        what_if={each.figure.name: written(each.value, each.figure) for each in run.what_ifs},
        inputs=inputs,
        rules=rules,
        reading_warnings=reading_warnings(run),
        sha256={},
    )
    return manifest, copies


def _input_paths(names: Iterable[str]) -> dict[str, str]:
    """Files keep their places beside the case. One from above it, or with an awkward name, is set apart."""
    paths: dict[str, str] = {}
    spellings: dict[str, str] = {}  # To Windows and macOS, names that differ only in case are one.
    for number, name in enumerate(names, 1):
        path = f"inputs/{name}"
        places = (path, *map(str, PurePosixPath(path).parents))
        if not is_plain(name) or any(spellings.setdefault(it.casefold(), it) != it for it in places):
            path = f"inputs-elsewhere/{number}-{slug(posixpath.basename(name))[-60:].strip('.')}"
        paths[name] = path
    return paths


def _rule_folders(programs: Mapping[str, Program]) -> dict[str, str]:
    folders: dict[Program, str] = {}
    for program in programs.values():
        if program not in folders:
            folder = f"rules/{slug(program.name).strip('.')}"
            is_taken = folder.casefold() in map(str.casefold, folders.values())
            folders[program] = f"{folder}~{len(folders) + 1}" if is_taken else folder
    return {name: folders[program] for name, program in programs.items()}
