"""An article's file to plain text. Headings keep a `#` in front, and a form feed ends each page."""

import codecs
import io
import logging
import re
from pathlib import Path

from ...diagnostics import Code, blame, refusal
from .web_page import text_of_html

MAX_FILE_BYTES = 20_000_000
MAX_CHARACTERS = 1_000_000
MAX_PAGES = 300

_SUFFIXES = (".txt", ".md", ".markdown", ".html", ".htm", ".pdf")
_SHORTEN = "save the criteria alone in a file of their own"
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    raw, suffix = _read(path), path.suffix.lower()
    if suffix == ".pdf" or raw.startswith(b"%PDF-"):
        text = _text_of_pdf(path, raw)
    else:
        text = re.sub("\r\n?", "\n", _decode(path, raw))
    if suffix in (".html", ".htm"):
        text = text_of_html(text)
    if len(text) > MAX_CHARACTERS:
        raise refusal(Code.ARTICLE, f"{path} holds more than {MAX_CHARACTERS:,} characters", cure=_SHORTEN)
    if not text.strip():
        raise refusal(Code.ARTICLE, f"{path} holds no text", cure="save the article again")
    return text


def _read(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise refusal(
                Code.ARTICLE, f"there is no file {path}", cure="name the file that holds the article"
            )
        if path.suffix.lower() not in _SUFFIXES:
            raise refusal(
                Code.ARTICLE,
                f"cannot tell how to read {path}",
                cure="save the article as .txt, .md, .html or .pdf",
            )
        if path.stat().st_size > MAX_FILE_BYTES:
            raise refusal(Code.ARTICLE, f"{path} is larger than {MAX_FILE_BYTES:,} bytes", cure=_SHORTEN)
        return path.read_bytes()
    except OSError as error:
        raise refusal(
            Code.ARTICLE, f"cannot read {path}: {error.strerror}", cure="check that you may open it"
        ) from None


def _decode(path: Path, raw: bytes) -> str:
    text = None
    for encoding in _likely_encodings(raw):
        try:
            text = raw.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    if text is None or re.search("[\x00-\x08]", text):
        raise refusal(Code.ARTICLE, f"{path} is not plain text", cure="save it as text, in UTF-8")
    return text


def _likely_encodings(raw: bytes) -> list[str]:
    for mark, encoding in _MARKED_ENCODINGS:
        if raw.startswith(mark):
            return [encoding]
    if raw.count(0) > len(raw) / 3:
        return ["utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"]
    # Old Mac text has its dashes and quotes where Windows has capitals that English never uses.
    is_mac = len(re.findall(rb"[\xd0-\xd5]", raw)) > len(re.findall(rb"[\x91-\x97]", raw))
    return ["utf-8-sig", "mac-roman" if is_mac else "cp1252", "latin-1"]


def _text_of_pdf(path: Path, raw: bytes) -> str:
    import pypdf  # Slow to load.

    # pypdf logs each flaw that it gets past, in words that mean nothing to our users.
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        reader = pypdf.PdfReader(io.BytesIO(raw))
        if reader.is_encrypted and not reader.decrypt(""):
            cure = "open it with its password, and save a copy without one"
            raise refusal(Code.ARTICLE, f"{path} is encrypted", cure=cure)
        if len(reader.pages) > MAX_PAGES:
            raise refusal(Code.ARTICLE, f"{path} has more than {MAX_PAGES} pages", cure=_SHORTEN)
        pages = [(page.extract_text(), bool(page.images)) for page in reader.pages]
    except pypdf.errors.DependencyError as error:
        raise ImportError(str(error)) from error
    except Exception as error:  # A damaged file can make pypdf raise nearly anything.
        cure = "fetch it again, or save it as text"
        damage = refusal(Code.ARTICLE, f"{path} is damaged, or is not a PDF", cure=cure)
        raise blame(error, path, damage) from None
    cure = "run text recognition (OCR) on it, or save the article as text"
    if not any(text.strip() for text, _ in pages):
        raise refusal(Code.ARTICLE, f"{path} has no text: it may be a scan", cure=cure)
    for number, (text, has_picture) in enumerate(pages[1:-1], 2):
        if has_picture and not text.strip():
            raise refusal(
                Code.ARTICLE,
                f"page {number} of {path} is a picture with no text: it may be a scan",
                cure=cure,
            )
    return "".join(f"{text}\f" for text, _ in pages)
