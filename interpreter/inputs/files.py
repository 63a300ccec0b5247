"""The files that a run reads. Each is read once and kept, so a record holds exactly what was used."""

import os
import posixpath
from pathlib import Path

from ..language import library
from ..language.diagnostics import Diagnostic, InputError
from ..language.program import Program

MAX_FILE_BYTES = 1_000_000_000


class Files:
    """Files go by their path from `folder`, which holds the case file, with forward slashes."""

    def __init__(self, folder: Path = Path()) -> None:
        self.folder = folder
        self.contents: dict[str, bytes] = {}
        self.programs: dict[str, Program] = {}

    def read(self, name: str) -> bytes:
        if name not in self.contents:
            self.contents[name] = self.fetch(name)
        return self.contents[name]

    def rules(self, case: str, criteria: str) -> Program:
        """The rules that the case file of that name asks for."""
        if case not in self.programs:
            self.programs[case] = library.load(criteria, (self.folder / case).parent)
        return self.programs[case]

    def fetch(self, name: str) -> bytes:
        path = self.folder / name
        try:
            if not path.is_file():
                raise InputError(Diagnostic(f"there is no file {path}", cure="check its name and its folder"))
            if path.stat().st_size > MAX_FILE_BYTES:
                raise InputError(
                    Diagnostic(f"{path} is larger than {MAX_FILE_BYTES:,} bytes", cure="split it")
                )
            return path.read_bytes()
        except OSError as error:
            cure = "close any program that has it open, and check that you may read it"
            raise InputError(Diagnostic(f"cannot read {path}: {error.strerror}", cure=cure)) from None


def name_from(case: str, written: str | os.PathLike[str]) -> str:
    """The name of a file that the case file `case` refers to."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(case), os.fspath(written).replace("\\", "/")))
