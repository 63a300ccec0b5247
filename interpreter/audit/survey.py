"""A record's folder, held against its manifest. What honest handling does to a folder is no change."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path, PurePosixPath

from ..signing import is_signature, with_lf
from .manifest import MANIFEST, PAGE, SIGNATURES, WORKBOOK, Manifest, hash_of

# What file browsers and spreadsheet programs leave in a folder that has only been looked at or copied.
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini", f"~${WORKBOOK}", f".~lock.{WORKBOOK}#"}
# What stands beside a record that is a repository of its own, or was unzipped. None of it is ever read.
_BESIDE = {".git", ".gitattributes", ".gitignore", "__MACOSX"}


class Fate(StrEnum):
    MISSING = "is missing"
    CHANGED = "has changed"
    ADDED = "has been added"
    REPLACED = "is no longer a plain file"


@dataclass
class Survey:
    """`relined` match their hashes but for their line ends. `signatures` and `beside` have no hashes."""

    folder: Path
    manifest: Manifest
    altered: dict[str, Fate] = field(default_factory=dict)
    relined: list[str] = field(default_factory=list)
    signatures: list[str] = field(default_factory=list)
    beside: list[str] = field(default_factory=list)
    paths: dict[str, Path] = field(default_factory=dict)

    def read(self, name: str) -> bytes:
        """With the line ends that it was sealed with, where they can be put back."""
        content = self.paths[name].read_bytes()
        return (name in self.relined and _as_sealed(content, self.manifest.sha256[name])) or content


def survey_of(folder: Path, manifest: Manifest) -> Survey:
    """Links are not followed."""
    survey = Survey(folder, manifest)
    folders = {_composed(str(parent)) for name in manifest.sha256 for parent in PurePosixPath(name).parents}
    found = dict(_entries(folder, folders | {SIGNATURES}))
    respelt = {_composed(name): name for name in found if name not in manifest.sha256}
    for name, expected in manifest.sha256.items():
        entry = found.pop(name, None) or found.pop(respelt.get(_composed(name), ""), None)
        if entry is None:
            survey.altered[name] = Fate.MISSING
        elif not entry.is_file(follow_symlinks=False):
            survey.altered[name] = Fate.REPLACED
        elif hash_of(survey.paths.setdefault(name, Path(entry.path))) != expected:
            content = survey.paths[name].read_bytes()
            if _as_sealed(content, expected) or _hash(with_lf(content)) == manifest.sha256_with_lf.get(name):
                survey.relined.append(name)
            else:
                survey.altered[name] = Fate.CHANGED
    # Every record has had these, whatever its manifest now lists.
    survey.altered |= {name: Fate.MISSING for name in (PAGE, WORKBOOK) if name not in manifest.sha256}
    for name, entry in sorted(found.items()):
        is_file = entry.is_file(follow_symlinks=False)
        if name in _BESIDE:
            survey.beside.append(name)
        elif is_file and name == f"{SIGNATURES}/{entry.name}" and is_signature(entry.name):
            survey.signatures.append(name)
        elif name != MANIFEST and not (is_file and (entry.name in _LITTER or entry.name.startswith("._"))):
            survey.altered[name] = Fate.ADDED
    return survey


def hashes_with_lf(copies: dict[str, bytes]) -> dict[str, str]:
    """For text files with both kinds of line end, which cannot be put back once git has made them alike."""
    return {
        name: _hash(with_lf(content))
        for name, content in copies.items()
        if 0 < content.count(b"\r\n") < content.count(b"\n") and b"\0" not in content
    }


def _as_sealed(content: bytes, expected: str) -> bytes | None:
    """The text with whichever line ends give the expected hash."""
    if b"\0" in content:  # As git tells a binary file.
        return None
    return next((each for each in _with_other_line_ends(content) if _hash(each) == expected), None)


def _with_other_line_ends(content: bytes) -> Iterator[bytes]:
    yield (plain := with_lf(content))
    yield plain.replace(b"\n", b"\r\n")
    # Excel ends a row with CRLF, and a line within a quoted cell with LF.
    yield re.sub(rb'("[^"]*")|\n', lambda found: found[1] or b"\r\n", plain)


def _entries(folder: Path, known: set[str], prefix: str = "") -> Iterator[tuple[str, os.DirEntry[str]]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            name = prefix + entry.name
            if _composed(name) in known and entry.is_dir(follow_symlinks=False):
                yield from _entries(Path(entry.path), known, f"{name}/")
            else:
                yield name, entry


def _composed(name: str) -> str:
    """Some of macOS's disks and archives keep an accent apart from its letter."""
    return unicodedata.normalize("NFC", name)


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
