"""A web page to the text that a browser shows, with the numbers that it gives to lists."""

import re
from dataclasses import dataclass
from html.parser import HTMLParser

_UNSEEN = {"script", "style", "title", "nav", "footer", "aside", "noscript", "template", "svg", "button"}
_BLOCKS = {"p", "div", "section", "article", "main", "header", "blockquote", "pre", "table", "dl", "ol", "ul"}
_AROUND = {"b": "**", "strong": "**", "br": "\n", "tr": "\n", "dd": "\n", "td": "\t", "th": "\t"}


def text_of_html(html: str) -> str:
    page = _Page()
    page.feed(html)
    page.close()
    text = re.sub(r"(?<![ \t])[ \t]*\n[ \t]*", "\n", "".join(page.pieces))
    return re.sub(r"\n{3,}", "\n\n", text)


@dataclass
class _List:
    style: str  # 1, a, or - for bullets
    next_number: int

    def marker(self) -> str:
        number, self.next_number = self.next_number, self.next_number + 1
        if self.style == "a" and 1 <= number <= 26:
            return f"{chr(ord('a') + number - 1)})"
        return f"{number}." if self.style == "1" else "-"


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._lists: list[_List] = []
        self._unseen: list[str] = []
        self._keeps_lines = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        said = {name: value or "" for name, value in attrs}
        if tag in _UNSEEN:
            self._unseen.append(tag)
        if self._unseen:
            return
        self._keeps_lines |= tag == "pre"
        if tag in ("ol", "ul"):
            self._lists.append(_List(self._style(tag, said), _whole(said.get("start", ""), 1)))
        if tag == "li" and self._lists:
            current = self._lists[-1]
            current.next_number = _whole(said.get("value", ""), current.next_number)
            self.pieces.append(f"\n{current.marker()} ")
        elif re.fullmatch("h[1-6]|dt", tag):
            self.pieces.append(f"\n\n{'#' * _whole(tag[1], 6)} ")
        else:
            self.pieces.append("\n\n" if tag in _BLOCKS else _AROUND.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        if self._unseen:
            if tag in self._unseen:
                del self._unseen[self._unseen.index(tag) :]
            return
        self._keeps_lines &= tag != "pre"
        if tag in ("ol", "ul") and self._lists:
            self._lists.pop()
        if tag in _BLOCKS or re.fullmatch("h[1-6]|dt", tag):
            self.pieces.append("\n\n")
        elif tag in ("b", "strong"):
            self.pieces.append("**")

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self.pieces.append(data if self._keeps_lines else re.sub(r"\s+", " ", data))

    def _style(self, tag: str, said: dict[str, str]) -> str:
        style = said.get("style", "")
        if tag == "ul" or re.search(r"list-style[-\w]*: *none", style):
            return "-"
        if said.get("type", "").lower() == "a" or re.search("-(alpha|latin)", style):
            return "a"
        return "-" if self._lists or said.get("type", "1") != "1" else "1"


def _whole(text: str, otherwise: int) -> int:
    return int(text) if re.fullmatch("[0-9]{1,4}", text) else otherwise
