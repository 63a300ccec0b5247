"""A record's list of its files, and the folder held against that list."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path, PurePosixPath

from pydantic import BaseModel, ValidationError

from ..diagnostics import Code, WellcitedError, refusal
from ..language.program import Plain

RECORD_FORMAT = 1
MANIFEST, RESULT, PAGE, WORKBOOK = "manifest.json", "result.json", "report.html", "report.xlsx"
TOOL = "wellcited"

_MAX_BYTES = 20_000_000
# A name that every common file system takes has none of these.
_AWKWARD = re.compile(
    r'[\x00-\x1f<>:"\\|?*\ud800-\udfff]|[. ]$|^$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I
)


# What file browsers and spreadsheet programs leave in a folder that has only been looked at.
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini", f"~${WORKBOOK}", f".~lock.{WORKBOOK}#"}


class Fate(StrEnum):
    MISSING = "is missing"
    CHANGED = "has changed"
    ADDED = "has been added"
    REPLACED = "is no longer a plain file"


class Manifest(BaseModel):
    """`inputs` give the copy of each file, and `rules` the folder for each case file, by the run's names.

    `reading_warnings` are in the tool's own words, which a later version need not repeat.
    """

    format: int = RECORD_FORMAT
    tool: str = TOOL
    version: str
    case: str
    what_if: dict[str, Plain]
    inputs: dict[str, str]
    rules: dict[str, str]
    reading_warnings: list[str]
    sha256: dict[str, str]

    def to_bytes(self) -> bytes:
        return f"{json.dumps(self.model_dump(), indent=2)}\n".encode()


def is_plain(path: str) -> bool:
    return not any(_AWKWARD.search(part) for part in path.split("/"))


def hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_manifest(folder: Path) -> Manifest:
    """Raises InputError for a folder that is no record, is of a later format, or leads outside itself."""
    path = folder / MANIFEST
    try:
        is_file = path.is_file() and not path.is_symlink() and path.stat().st_size <= _MAX_BYTES
        content = json.loads(path.read_bytes()) if is_file else None
    except OSError:
        content = None
    except (ValueError, RecursionError):
        raise _damaged(path, "it is not JSON") from None
    if not isinstance(content, dict) or content.get("tool") != TOOL or type(content.get("format")) is not int:
        cure = f"name a folder that `wellcited run --out` wrote, with its {MANIFEST}"
        if folder.is_file() and (folder.parent / MANIFEST).is_file():
            cure = f"name its folder, {folder.parent}"
        raise refusal(Code.RECORD, f"{folder} is not a record", cure=cure)
    if content["format"] != RECORD_FORMAT:
        message = (
            f"this record is in format {content['format']}, and this version reads format {RECORD_FORMAT}"
        )
        raise refusal(Code.RECORD, message, path, cure="install a later version of wellcited")
    try:
        manifest = Manifest.model_validate(content)
    except ValidationError as error:
        raise _damaged(path, f"its `{error.errors()[0]['loc'][0]}` is missing or malformed") from None
    for name in (*manifest.sha256, *manifest.inputs.values(), *manifest.rules.values()):
        if not _stays_inside(name):
            raise _damaged(path, f"it names {name}, which is not a path inside the record")
    for name in (RESULT, *manifest.inputs.values()):
        if name not in manifest.sha256:
            raise _damaged(path, f"it has no hash for {name}")
    return manifest


def altered_files(folder: Path, manifest: Manifest) -> Iterator[tuple[str, Fate]]:
    """What has been changed, added or taken away. Links are not followed."""
    folders = {str(parent) for name in manifest.sha256 for parent in PurePosixPath(name).parents}
    found = dict(_entries(folder, folders))
    for name, expected in manifest.sha256.items():
        entry = found.pop(name, None)
        if entry is None:
            yield name, Fate.MISSING
        elif not entry.is_file(follow_symlinks=False):
            yield name, Fate.REPLACED
        elif hash_of(Path(entry.path)) != expected:
            yield name, Fate.CHANGED
    for name, entry in sorted(found.items()):
        if name != MANIFEST and not (entry.name in _LITTER and entry.is_file(follow_symlinks=False)):
            yield name, Fate.ADDED


def _entries(folder: Path, known: set[str], prefix: str = "") -> Iterator[tuple[str, os.DirEntry[str]]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            name = prefix + entry.name
            if name in known and entry.is_dir(follow_symlinks=False):
                yield from _entries(Path(entry.path), known, f"{name}/")
            else:
                yield name, entry


def _stays_inside(name: str) -> bool:
    return not re.search(r"[\\\x00]|^[A-Za-z]:", name) and not {"", ".", ".."} & set(name.split("/"))


def _damaged(path: Path, problem: str) -> WellcitedError:
    cure = "get the record again from whoever made it"
    return refusal(Code.RECORD, f"this manifest cannot be used: {problem}", path, cure=cure)
