"""The files that a run reads. Each is read once and kept, so a record holds exactly what was used."""

import os
import posixpath
import re
import stat
from pathlib import Path, PureWindowsPath

from ..diagnostics import Code, refusal, suggest
from ..language import library
from ..language.program import Program
from ..storage import refuse_out_of_bounds
from .inferences import Inference

MAX_FILE_BYTES = 1_000_000_000


class Files:
    """Files go by their path from `folder`, which holds the case file, with forward slashes.

    `inferences` are those that were drawn in reading them, even if a case was then refused. `hold_all` says
    that nothing of the case came from elsewhere.
    """

    def __init__(self, folder: Path = Path()) -> None:
        self.folder = folder
        self.contents: dict[str, bytes] = {}
        self.programs: dict[str, Program] = {}
        self.inferences: set[Inference] = set()
        self.hold_all = False

    def read(self, name: str) -> bytes:
        if name not in self.contents:
            self.contents[name] = self.fetch(name)
        return self.contents[name]

    def rules(self, case: str, criteria: str) -> Program:
        """The rules that the case file of that name asks for."""
        if case not in self.programs:
            self.programs[case] = library.load(criteria, (self.folder / case).parent)
        return self.programs[case]

    def other_editions(self, case: str) -> list[Program]:
        """Those that the case file of that name serves too, when editions are compared."""
        return []

    def fetch(self, name: str) -> bytes:
        """Regular files only: a device or a pipe might never end."""
        path = self.folder / name
        refuse_out_of_bounds(path)
        try:
            about = path.stat()
            if not stat.S_ISREG(about.st_mode):
                raise refusal(Code.INPUT_FILE, f"{name} is not a regular file", cure="name a file")
            if about.st_size > MAX_FILE_BYTES:
                message = f"{name} has {about.st_size:,} bytes, and the limit is {MAX_FILE_BYTES:,}"
                raise refusal(Code.INPUT_LIMIT, message, cure="split it")
            return path.read_bytes()
        except (FileNotFoundError, NotADirectoryError, ValueError):
            raise refusal(Code.INPUT_FILE, f"there is no file {name}", cure=_where_to_look(path)) from None
        except OSError as error:
            cure = "close any program that has it open, and check that you may read it"
            raise refusal(Code.INPUT_FILE, f"cannot read {name[:200]}: {error.strerror}", cure=cure) from None


def name_from(case: str, written: str | os.PathLike[str]) -> str:
    """The name of a file that the case file `case` refers to."""
    path = os.fspath(written).strip(" ").replace("\\", "/")
    if re.match(r"[A-Za-z][\w+.-]+://", path):
        cure = "save it beside the case file, and name that file"
        raise refusal(Code.INPUT_FILE, f"{path} is an address, and nothing is fetched", cure=cure)
    return posixpath.normpath(
        path if PureWindowsPath(path).drive else posixpath.join(posixpath.dirname(case), path)
    )


def _where_to_look(path: Path) -> str:
    if not str(path).isprintable():
        return "write the path with forward slashes: a backslash means something else in a case file"
    beside = [each.name for each in path.parent.glob("*")] if os.path.isdir(path.parent) else []  # noqa: PTH112
    return suggest(path.name, beside[:1000], "check its name and its folder")
