"""Draws pages from the templates in `reports/`. Each is one file that needs no network."""

import marshal
import re
from collections.abc import Callable, MutableMapping
from functools import cache, lru_cache
from typing import Any

import jinja2
from jinja2.runtime import Context
from markupsafe import Markup, escape

from ...diagnostics import Span, counted, listing, printable
from ...language.identity import identify
from ...language.syntax import tokens
from ...storage import cached

_HIDDEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_SYNTAX: dict[str, Any] = {"autoescape": True, "trim_blocks": True, "lstrip_blocks": True}


def render(template: str, /, **context: object) -> str:
    """Text is escaped, and a name that the context lacks is an error."""
    page = _environment().get_template(template).render(context)
    return _HIDDEN.sub(lambda found: printable(found[0]), page)


def highlight(
    span: Span, link: Callable[[str], str | None] | None = None, worded: Callable[[str], str] = str
) -> Markup:
    """Rule text in colour, less its common indent.

    `link` gives the address for a name, if it has one, and `worded` fills in a line of a summary.
    """
    text = span.source.text
    line = span.source.line(span.source.position(span.start)[0])
    indent = "\n" + line[: len(line) - len(line.lstrip())]
    pieces, position = [], span.start
    for token, kind in tokens(span):
        pieces.append(text[position : token.start].replace(indent, "\n"))
        position = token.end
        word = worded(token.text) if kind == "summary" else token.text
        pieces.append(_marked_up(word, kind, link(word) if link and kind == "name" else None))
    return Markup("".join(pieces))


@lru_cache(maxsize=8192)
def _marked_up(word: str, kind: str, address: str | None) -> str:
    if address:
        return f'<a href="{escape(address)}">{escape(word)}</a>'
    return escape(word) if kind in ("name", "operator") else f'<span class="t-{kind}">{escape(word)}</span>'


def slug(text: str) -> str:
    """Text as part of an address: `13(f)` gives `13-f`."""
    return re.sub(r"[^\w.]+", "-", text).strip("-")


class _Templates(jinja2.PackageLoader):
    """Compiling the templates takes as long as drawing a small page, so it is kept between runs."""

    def load(
        self, environment: jinja2.Environment, name: str, globals: MutableMapping[str, Any] | None = None
    ) -> jinja2.Template:
        source, path, _ = self.get_source(environment, name)
        depends_on = f"{path} {source}"
        code = cached(name, depends_on, lambda: marshal.dumps(environment.compile(source, name, path)))
        return jinja2.Template.from_code(environment, marshal.loads(code), globals or {})


class _Context(Context):
    """No function of ours asks for jinja2's context, so a call need not find out whether it does."""

    def call(self, function: Any, /, *arguments: Any, **named: Any) -> Any:
        if named:
            named.pop("_block_vars", None)
            named.pop("_loop_vars", None)
        return function(*arguments, **named)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=_Templates("wellcited.reports", "."),
        undefined=jinja2.StrictUndefined,
        auto_reload=False,
        **_SYNTAX,
    )
    environment.context_class = _Context
    environment.filters.update(highlight=highlight, slug=slug, counted=counted, listing=listing)
    environment.filters.update(identify=identify)
    return environment
