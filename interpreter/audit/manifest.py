"""A record's list of its files, and of what else it takes to replay and to check them."""

import hashlib
import json
import re
from pathlib import Path

from pydantic import BaseModel, PrivateAttr, ValidationError

from ..diagnostics import Code, WellcitedError, refusal
from ..language.program import Plain

RECORD_FORMAT = 1
MANIFEST, RESULT, PAGE, WORKBOOK = "manifest.json", "result.json", "report.html", "report.xlsx"
SIGNATURES = "signatures"
TOOL = "wellcited"

_MAX_BYTES = 20_000_000
# A name that every common file system takes has none of these.
_AWKWARD = re.compile(
    r'[\x00-\x1f<>:"\\|?*\ud800-\udfff]|[. ]$|^$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I
)


class Marked(BaseModel):
    """Where the results are shown: a hash of the page's marks in order, and each figure's first cells."""

    page: str
    workbook: dict[str, list[str]]


class Manifest(BaseModel):
    """`inputs` give the copy of each file, and `rules` the folder for each case file, by the run's names.

    `reading_warnings` are in the tool's own words, which a later version need not repeat.
    The first release wrote none of the keys that may be absent.
    """

    format: int = RECORD_FORMAT
    tool: str = TOOL
    version: str
    libraries: dict[str, str] | None = None
    units: dict[str, str] | None = None
    case: str
    what_if: dict[str, Plain]
    inputs: dict[str, str]
    rules: dict[str, str]
    reading_warnings: list[str]
    sha256: dict[str, str]
    sha256_with_lf: dict[str, str] = {}
    marked: Marked | None = None
    _as_read: bytes = PrivateAttr(b"")

    @property
    def is_old_kind(self) -> bool:
        return self.marked is None

    @property
    def as_read(self) -> bytes:
        return self._as_read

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
        content = json.loads(raw := path.read_bytes()) if is_file else None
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
    manifest._as_read = raw
    return manifest


def _stays_inside(name: str) -> bool:
    return not re.search(r"[\\\x00]|^[A-Za-z]:", name) and not {"", ".", ".."} & set(name.split("/"))


def _damaged(path: Path, problem: str) -> WellcitedError:
    cure = "get the record again from whoever made it"
    return refusal(Code.RECORD, f"this manifest cannot be used: {problem}", path, cure=cure)
