"""What a request is, and the table of the functions that answer it."""

import sys
import traceback
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from ..audit.rendering import render
from ..diagnostics import Code, Diagnostic, WellcitedError, excerpt, fault
from ..frozen import frozen
from .desk import Desk
from .plain_words import is_a_setting, sentence, within

# The page's script knows these keys: `html` to show, `problem`, `go` to an address, `reload` the page,
# `refresh` the panel, and `then` to ask for more.
Reply = dict[str, Any]


class Cancelled(BaseException):
    """No one waits for the answer any more."""


@frozen
class Ask:
    """`tell` sends something ahead of the reply, and raises Cancelled if the page has stopped listening."""

    desk: Desk
    values: Mapping[str, Any]
    tell: Callable[[Reply], None] = lambda reply: None

    def __getitem__(self, name: str) -> str:
        value = self.values.get(name)
        return "" if value is None else str(value)

    def stage(self, doing: str) -> Callable[[int, int], None]:
        """Says what is being done, and gives the way to say how far it has come."""
        self.tell({"doing": doing})
        return lambda done, total: self.tell({"doing": doing, "done": done, "total": total})

    def draw(self, template: str, **context: object) -> Markup:
        root = self.desk.root
        words = {"within": partial(within, root), "sentence": partial(sentence, root), "excerpt": excerpt}
        words |= {"is_a_setting": is_a_setting}
        return Markup(render(f"workbench/{template}.html.j2", root=root, link=link, **words, **context))

    def html(self, template: str, **context: object) -> Reply:
        return {"html": self.draw(template, **context)}


@frozen
class Handler:
    """A page is fetched by its address, and all else is posted. With a `lane`, it runs in that process."""

    answer: Callable[[Ask], Reply]
    is_page: bool
    lane: str


HANDLERS: dict[str, Handler] = {}
Answer = Callable[[Ask], Reply]


def handles(name: str, *, is_page: bool = False, lane: str = "") -> Callable[[Answer], Answer]:
    def add(answer: Answer) -> Answer:
        assert name not in HANDLERS
        HANDLERS[name] = Handler(answer, is_page, lane)
        return answer

    return add


def link(page: str, **values: object) -> str:
    query = urlencode({name: value for name, value in values.items() if value not in ("", None)})
    return f"./{page}?{query}" if query else f"./{page}"


def reply_to(name: str, ask: Ask) -> Reply:
    """Whatever goes wrong is put in words."""
    try:
        return HANDLERS[name].answer(ask)
    except WellcitedError as error:
        told = error.diagnostics
    except MemoryError:
        told = (fault(Code.MACHINE, "there is not enough memory to finish", cure="close other programs"),)
    except OSError as error:
        cure = "check that the disk has room, and that you may write in the folder"
        told = (fault(Code.MACHINE, error.strerror or str(error), error.filename or "", cure=cure),)
    except Exception:
        traceback.print_exc(file=sys.stderr)
        cure = "reload the page; if it comes again, report it, with what the terminal shows"
        told = (fault(Code.INTERNAL, "this is a fault in wellcited itself", cure=cure),)
    return problem(ask, *told, is_page=HANDLERS[name].is_page)


def problem(ask: Ask, *diagnostics: Diagnostic, is_page: bool = False) -> Reply:
    if is_page:
        return ask.html("trouble", diagnostics=diagnostics)
    return {"problem": ask.draw("problems", diagnostics=diagnostics)}
