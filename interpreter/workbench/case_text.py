"""A case file as the workbench changes it: only if it still says what the page showed."""

import codecs
import hashlib
from functools import cached_property

from ..diagnostics import Code, refusal
from ..inputs import Files, ReadingLog
from ..inputs.case_file import CaseFile, read_case_file
from ..inputs.formats import to_utf8
from ..inputs.loading import rules_of
from ..language import with_plain_line_ends
from ..language.program import Program
from ..storage import save_file
from .desk import WRITING, Desk


class CaseText:
    def __init__(self, desk: Desk, file: str) -> None:
        self.desk, self.path = desk, desk.path(file)
        if self.path.suffix.lower() != ".toml":
            raise refusal(Code.CASE_FILE, f"{file} is not a case file", cure="choose one, under Cases")
        self.file, self.files = desk.name_of(self.path), Files(self.path.parent)
        self.raw = self.files.read(self.path.name)

    @property
    def version(self) -> str:
        return hashlib.sha256(self.raw).hexdigest()[:16]

    @cached_property
    def text(self) -> str:
        decoded = to_utf8(self.raw, self.path.name, ReadingLog()).decode(errors="replace")
        return with_plain_line_ends(decoded).removeprefix("\ufeff").replace("\xa0", " ")

    @cached_property
    def written(self) -> CaseFile:
        return read_case_file(self.raw, self.path.name, ReadingLog())

    @cached_property
    def program(self) -> Program:
        return rules_of(self.files, self.written)

    @property
    def name(self) -> str:
        return self.desk.listed(self.path).name

    def refuse_if_changed(self, version: str, cure: str = "reload the page: what you typed is kept") -> None:
        if {self.version, CaseText(self.desk, self.file).version} != {version}:
            problem = f"{self.file} changed on disk after this page was drawn, so nothing was saved"
            raise refusal(Code.OUTPUT, problem, cure=cure)

    def save(self, text: str, version: str) -> None:
        with WRITING:
            self.refuse_if_changed(version)
            mark = codecs.BOM_UTF8 if self.raw.startswith(codecs.BOM_UTF8) else b""
            ended = text.replace("\n", "\r\n") if b"\r\n" in self.raw else text
            save_file(self.path, mark + ended.encode(errors="replace"))
