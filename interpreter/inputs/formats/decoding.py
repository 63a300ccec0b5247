"""Text in whatever encoding it was saved, as UTF-8."""

import codecs
import re
from collections.abc import Callable

from ...diagnostics import Code, refusal
from ..reading_log import ReadingLog, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{page}" for page in (1252, 1251, 1250, 1253, 1254, 1255, 1256, 1257, 932, 949, 950, 874)]
_SAMPLE = 100_000


def to_utf8(
    raw: bytes,
    file: str,
    log: ReadingLog,
    encoding: str | None = None,
    to_state: Callable[[str], str] | None = None,
) -> bytes:
    """A code page is not marked in a file, so reading one that `encoding` does not name gives a warning."""
    wide = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None) or _unmarked_utf16(raw)
    if encoding := wide or encoding:
        try:
            raw = raw.decode(encoding).encode()
        except (LookupError, ValueError):
            raise refusal(
                Code.INPUT_FILE, f"this is not text in {encoding}", file, cure="save it as UTF-8"
            ) from None
    elif not raw.isascii() and not _is_utf8(raw):
        raw = _from_code_page(raw, file, log, to_state)
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", raw[:4096])) > 8:
        raise refusal(
            Code.INPUT_FILE, "this is not a text file", file, cure="check that it is the file you meant"
        )
    return raw.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # the end mark of older programs


def _unmarked_utf16(raw: bytes) -> str | None:
    for name, zeros, letters in (
        ("utf-16-le", raw[1:80:2], raw[:80:2]),
        ("utf-16-be", raw[:80:2], raw[1:80:2]),
    ):
        if zeros.count(0) > len(zeros) * 0.7 and 0 not in letters:
            return name
    return None


def _is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError:
        return False
    return True


def _from_code_page(raw: bytes, file: str, log: ReadingLog, to_state: Callable[[str], str] | None) -> bytes:
    if re.search(rb"[\x01-\x08]", raw[:4096]):
        return raw
    start = re.search(rb"[\x80-\xff]", raw)
    first = max(0, start.start() - 30 if start else 0)
    page = _code_page(raw[first : first + _SAMPLE])
    if page == "cp1252":
        # Stray bytes only, so that UTF-8 with one letter pasted in from elsewhere is read too.
        escaped = raw.decode(errors="surrogateescape")
        strays = {0xDC00 + byte: bytes([byte]).decode(page, "replace") for byte in range(0x80, 0x100)}
        text = escaped.translate(strays)
    else:
        text = raw.decode(page, "replace")
    example = re.search(r"[\w ]{0,20}[^\0-\x7f][\w ]{0,20}", text[first : first + 200])
    message = (
        f"this is not UTF-8, so it was read as {page}, which gives {quoted(example[0] if example else '')}"
    )
    cure = "if that is wrong, save it as UTF-8" + (f"; if it is right, {to_state(page)}" if to_state else "")
    log.warn(Code.INPUT_FILE, message, file, cure=cure)
    return text.encode()


def _code_page(sample: bytes) -> str:
    """Western letters stand alone among plain ones. Runs of them mean another script."""
    runs = re.findall("[\udc80-\udcff]+", sample.decode(errors="surrogateescape"))
    rare = re.search("[\udc81-\udc83\udc86-\udc89\udc8d\udc8f\udc90\udc9d]", "".join(runs))
    if not rare and sum(map(len, runs)) <= 1.4 * len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    fields = b" ".join(each for each in re.split(rb'[\r\n,;\t"]', sample) if not each.isascii())
    best = from_bytes(fields, cp_isolation=[*_CODE_PAGES, "gb18030"]).best()
    return best.encoding if best else "cp1252"
