"""The XML inside a zipped workbook, read as it streams past."""

import posixpath
from collections.abc import Callable
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

Attributes = dict[str, str]


class XmlScan:
    """Tags come as they are written, with any prefix. Text costs time, so it comes only while `listening`."""

    def read(self, stream: IO[bytes]) -> None:
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.StartDoctypeDeclHandler = _refuse
        self.parser.ParseFile(stream)

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def listening(self, listener: Callable[[str], None] | None) -> None:
        self.parser.CharacterDataHandler = listener


class _Elements(XmlScan):
    def __init__(self) -> None:
        self.found: list[tuple[str, Attributes]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self.found.append((local(tag), {local(key): value for key, value in attributes.items()}))


def elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    """Those of a small part, in order and without their prefixes. There are none if it is absent."""
    scan = _Elements()
    if name := part_named(archive, part):
        scan.read(archive.open(name))
    return scan.found


def part_named(archive: ZipFile, part: str) -> str | None:
    return next((name for name in archive.namelist() if name.lower() == part.lower()), None)


def related_parts(archive: ZipFile, workbook: str) -> dict[str, str]:
    """The parts that the workbook's own refers to, by their ids."""
    return {
        each["Id"]: posixpath.normpath(posixpath.join("/xl", each["Target"]))[1:]
        for tag, each in elements(archive, f"xl/_rels/{workbook}.rels")
        if tag == "Relationship"
    }


def local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _refuse(*declared: object) -> None:
    raise ValueError("no workbook has a DTD, whose entities could grow without end")
