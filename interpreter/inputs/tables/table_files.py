"""Opens the file that a table is in, and picks its sheet."""

import posixpath
from functools import partial

from ...diagnostics import Code, listing, nearest, refusal
from ..case_file import Request
from ..file_store import Files
from ..formats import Workbook, is_web_page, read_delimited, read_parquet, read_web_page, to_utf8
from ..grid import Sheet
from ..headers import find_heading, header_key
from ..layouts import part_of
from ..reading_log import quoted, some

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
SUFFIXES = (
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".xlsx",
    ".xlsm",
    ".xlsb",
    ".xls",
    ".ods",
    ".htm",
    ".html",
    ".parquet",
)


def open_sheet(files: Files, name: str, request: Request) -> Sheet:
    """The part of the file that the case asks for."""
    return part_of(_whole_sheet(files, name, request), request)


def sheets_of(files: Files, name: str, request: Request) -> list[Sheet]:
    """All that a file shows."""
    if name.lower().endswith(SUFFIXES) and files.read(name).startswith(_WORKBOOKS):
        book = Workbook(files.read(name), name)
        return [book.sheet(each) for each in book.visible]
    return [_whole_sheet(files, name, request)]


def _whole_sheet(files: Files, name: str, request: Request) -> Sheet:
    """What the file holds decides how it is read, since programs save text as .xls and the reverse."""
    form = request.form
    if not name.lower().endswith(SUFFIXES):
        cure = f"save it with a name that ends in {listing(SUFFIXES, 'or')}"
        raise refusal(
            Code.INPUT_FILE,
            f"{quoted(posixpath.basename(name))} is not a table's file",
            request.cell("file"),
            cure=cure,
        )
    raw = files.read(name)
    is_workbook = raw.startswith(_WORKBOOKS)
    is_text = not is_workbook and not (raw.startswith(b"PAR1") and name.lower().endswith(".parquet"))
    for key, applies in (("sheet", is_workbook), ("decimal", is_text or is_workbook), ("encoding", is_text)):
        if getattr(form, key) is not None and not applies:
            kind = "a workbook" if key == "sheet" else "a text file"
            raise refusal(
                Code.CASE_FILE,
                f"`{key}` is for {kind}, and {name} is not one",
                request.cell(key),
                cure="take it out",
            )
    if is_workbook:
        return _pick_sheet(raw, name, request)
    if not is_text:
        return read_parquet(raw, name)
    text = to_utf8(raw, name, request.log, form.encoding, partial(request.setting, "encoding"))
    return read_web_page(text, name) if is_web_page(text) else read_delimited(text, name)


def _pick_sheet(raw: bytes, file: str, request: Request) -> Sheet:
    """The one that the case names, or that has the table's name, or else the only one with its columns."""
    book, wanted = Workbook(raw, file), request.form.sheet
    if wanted is not None:
        named = [name for name in book.names if name == str(wanted)]
        named = named or [name for name in book.names if header_key(name) == header_key(str(wanted))]
        named = named or (book.names[wanted - 1 : wanted] if isinstance(wanted, int) and wanted > 0 else [])
        if not named:
            close = nearest(str(wanted), book.names)
            cure = f"did you mean {quoted(close)}?" if close else f"its sheets are {some(book.names, 25)}"
            raise refusal(
                Code.SHEET, f"{file} has no sheet {quoted(wanted)}", request.cell("sheet"), cure=cure
            )
        return book.sheet(named[0])
    if not book.visible:
        raise refusal(
            Code.SHEET,
            "this workbook shows no sheet",
            file,
            cure=request.setting("sheet", book.names[0]) if book.names else "",
        )
    own = [name for name in book.visible if header_key(name) == header_key(request.table)]
    ranks, best = {}, None
    for name in own or book.visible:
        sheet = book.sheet(name)
        heading = find_heading(part_of(sheet, request), request)
        ranks[name] = (heading.is_whole, len(heading.known), len(sheet))
        best = sheet if best is None or ranks[name] > ranks[best.name] else best
    fitting = [name for name, (is_whole, _, _) in ranks.items() if is_whole]
    if len(fitting) > 1:
        message = f"the sheets {some(fitting, 12)} could each be {request.table}"
        raise refusal(
            Code.SHEET,
            message,
            file,
            cure="; ".join(
                f"for {quoted(each)} alone, {request.setting('sheet', each)}" for each in fitting[:3]
            ),
        )
    assert best is not None
    if others := [name for name in book.names if name != best.name]:
        request.log.note(best.place(), f"this sheet is read as {request.table}, and not {some(others, 12)}")
    return best
